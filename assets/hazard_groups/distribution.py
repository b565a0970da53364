"""Table I to Exhibit H-3: how countrywide experience spreads the state's losses over hazard groups."""

from assets.hazard_groups.inputs import GROUP, INJURY, SERIOUS
from ratebureau.columns import AMOUNT, DOLLARS, INJURY_TYPE, RATIO, SHARE, WHOLE, Column
from ratebureau.exhibits.rows import each, listed
from ratebureau.exhibits.tables import SAME, Exhibit, Input, Line, Rule

GROUPS = each("premium_by_hazard_group")

countrywide_differentials = Exhibit(
    title="Countrywide differentials",
    description="Each hazard group's average cost per serious case, against the countrywide average.",
    exhibit="Table I",
    keys=[INJURY, GROUP],
    across="hazard_group",
    rows=(listed(injury_type=SERIOUS) * GROUPS).with_total("hazard_group"),
    lines=[
        Line("1", "average_cost", "Average cost per case", AMOUNT, "countrywide_costs.average_cost",
             total=SAME),
        Line("2", "differential", "Countrywide differential", RATIO.places(3),
             "average_cost / countrywide_costs(hazard_group='total').average_cost"),
    ],
)  # fmt: skip

countrywide_premium_ratios = Exhibit(
    title="Countrywide premium",
    description="The smallest hazard group's countrywide premium, against each group's.",
    exhibit="Table I-A",
    keys=[GROUP],
    rows=(GROUPS + each("countrywide_premium")).with_total("hazard_group"),
    lines=[
        Line("1", "standard_premium", "Standard premium", DOLLARS, "countrywide_premium.standard_premium",
             total="sum(standard_premium)"),
        Line("2", "smallest_to_group", "Smallest premium to the group's", SHARE.places(3),
             "min(countrywide_premium(hazard_group=ANY).standard_premium) / standard_premium"),
    ],
)  # fmt: skip

countrywide_loss_distribution = Input(
    title="Countrywide loss distribution",
    description="Each hazard group's countrywide share of the losses of each injury type.",
    exhibit="Table II",
    keys=[GROUP, INJURY],
    across="injury_type",
    columns=[Column("share", "Countrywide loss share", SHARE.places(3))],
    rules=[
        Rule(
            "abs(sum(countrywide_loss_distribution(hazard_group=ANY).share) - 1) < 0.02"
            " if hazard_group == min(countrywide_loss_distribution(hazard_group=ANY).hazard_group) else True",
            "An injury type's countrywide shares don't add up to 1",
            "Only their proportions are used.",
            severity="warning",
        )
    ],
    carried=True,
)

hazard_premium_shares = Exhibit(
    title="State premium by hazard group",
    description="Each hazard group's share of the state's standard premium. The shares stay as rounded.",
    exhibit="Exhibit H-1",
    keys=[GROUP],
    # A group that only the countrywide tables name must not drop out unseen.
    rows=(
        GROUPS
        + each("countrywide_costs", "hazard_group")
        + each("countrywide_loss_distribution", "hazard_group")
        + each("countrywide_severities")
    ).with_total("hazard_group"),
    lines=[
        Line("1", "standard_premium", "Standard premium", DOLLARS, "premium_by_hazard_group.standard_premium",
             total="sum(standard_premium)",
             advice="Give a hazard group with no premium a row of 0, or correct its name."),
        Line("3", "share", "Premium share", SHARE.places(3),
             "standard_premium / hazard_premium_shares(hazard_group='total').standard_premium"),
    ],
    rules=[
        Rule("abs(sum(share) - 1) <= 0.00051 * count(share)", "The shares don't add up to 1", on="totals"),
    ],
)  # fmt: skip

injury_loss_shares = Exhibit(
    title="Distribution of losses over hazard groups",
    description="Countrywide loss shares weighted by the state's premium. Each injury type's shares are "
    "forced to add up to 1: the largest takes the difference.",
    exhibit="Exhibit H-2",
    keys=[INJURY, GROUP],
    across="hazard_group",
    rows=listed(injury_type=INJURY_TYPE.choices) * GROUPS,
    lines=[
        Line("1", "weighted_share", "Countrywide share × premium share", SHARE.places(6),
             "round(countrywide_loss_distribution.share * hazard_premium_shares.share, 12)"),
        Line("2", "unforced_share", "Share before forcing", SHARE.places(3),
             "weighted_share / sum(injury_loss_shares(hazard_group=ANY).weighted_share)"),
        Line("", "larger_groups", "Groups ahead of this one", WHOLE,
             "sum(1 if group.weighted_share > weighted_share"
             " or (group.hazard_group < hazard_group and group.weighted_share == weighted_share) else 0"
             " for group in injury_loss_shares(hazard_group=ANY) if group.hazard_group != hazard_group)",
             printed=False),
        Line("3", "share", "Loss share", SHARE.places(3),
             "unforced_share if larger_groups > 0"
             " else unforced_share + 1 - sum(injury_loss_shares(hazard_group=ANY).unforced_share)",
             footnote="(2), with the rounding taken up by one hazard group so that each injury type sums to 1"),
    ],
    rules=[
        Rule("abs(sum(injury_loss_shares(hazard_group=ANY).share) - 1) < 0.0001",
             "The shares don't add up to 1"),
    ],
)  # fmt: skip

state_adjustment_factors = Exhibit(
    title="State adjustment factors",
    description="The countrywide differentials, averaged over the state's own premium.",
    exhibit="Exhibit H-3A",
    keys=[INJURY],
    rows=listed(injury_type=SERIOUS),
    lines=[
        Line("A", "factor", "State adjustment factor", RATIO.places(5),
             "sum(group.differential * hazard_premium_shares(hazard_group=group.hazard_group).share"
             " for group in countrywide_differentials)"),
    ],
)  # fmt: skip

state_differentials = Exhibit(
    title="State differentials",
    description="The countrywide differentials, rebalanced to average 1 on the state's premium.",
    exhibit="Exhibit H-3B",
    keys=[INJURY, GROUP],
    across="hazard_group",
    rows=listed(injury_type=SERIOUS) * GROUPS,
    lines=[
        Line("B", "differential", "State differential", RATIO.places(3),
             "countrywide_differentials.differential / state_adjustment_factors.factor"),
    ],
)  # fmt: skip

combined_differentials = Exhibit(
    title="Combined differentials",
    description="State differentials averaged over injury types, by the injury weights of Exhibit H-7.",
    exhibit="Exhibit H-3C",
    keys=[GROUP],
    across="hazard_group",
    rows=GROUPS,
    lines=[
        Line("C1", "permanent_total_major", "Permanent total and major differential", RATIO.places(3),
             "sum(injury.differential * injury_weights(injury_type=injury.injury_type).weight"
             " for injury in state_differentials if injury.injury_type != 'death') / combined_weight"
             " if combined_weight > 0 else None", optional=True),
        Line("C2", "serious", "Serious injury differential", RATIO.places(3),
             "sum(injury.differential * injury_weights(injury_type=injury.injury_type).weight"
             " for injury in state_differentials) / serious_weight if serious_weight > 0 else None",
             optional=True),
        Line("", "combined_weight", "Permanent total and major weight", RATIO.places(3),
             "injury_weights(injury_type='permanent_total').weight"
             " + injury_weights(injury_type='major').weight"),
        Line("", "serious_weight", "Serious injury weight", RATIO.places(3),
             "combined_weight + injury_weights(injury_type='death').weight"),
    ],
)  # fmt: skip
