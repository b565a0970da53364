"""Spreads each injury group's average claim and losses over the hazard groups, as the hazard group study does."""

from dataclasses import replace

from assets.evidence import Derivation, far_apart, side_by_side
from assets.excess_losses.claims import GROUPS, OWN_GROUP
from assets.hazard_groups.inputs import GROUP as HAZARD_GROUP
from ratebureau.columns import AMOUNT, DOLLARS, RATIO, SHARE
from ratebureau.exhibits.rows import each, listed
from ratebureau.exhibits.tables import Exhibit, Line, Rule

excess_severities = Derivation(
    title="Severities and weights",
    description="Each injury group's developed average claim and share of the losses, by hazard group.",
    exhibit="Exhibit X-2",
    keys=[HAZARD_GROUP, OWN_GROUP],
    across="hazard_group",
    rows=each("hazard_severities", "hazard_group") * listed(injury_group=GROUPS),
    lines=[
        Line("", "share", "Share of the injury group's losses", SHARE.places(6), {
            "injury_group == 'permanent_total_major'":
                "hazard_severities.losses / sum(hazard_severities(hazard_group=ANY).losses)"
                " if sum(hazard_severities(hazard_group=ANY).losses) > 0"
                " else injury_loss_shares(injury_type='major').share",
            "injury_group == 'minor_temporary_total'":
                "hazard_severities.losses / sum(hazard_severities(hazard_group=ANY).losses)"
                " if sum(hazard_severities(hazard_group=ANY).losses) > 0"
                " else injury_loss_shares(injury_type='minor').share",
            "otherwise": "injury_loss_shares(injury_type=injury_group).share",
        }, printed=False),
        Line("", "differential", "Differential", RATIO.places(3), {
            "injury_group == 'medical_only'": "1",
            "otherwise": "first(hazard_severities.differential, state_differentials(injury_type='major').differential)",
        }, printed=False),
        # The curves already spread over all the hazard groups' claims, so the total must stay at the state's average.
        Line("1", "severity", "Average claim", AMOUNT,
             "weighted_severities.severity * differential"
             " / weighted_average(this(hazard_group=ANY).differential, this(hazard_group=ANY).share)"
             " if given(weighted_severities.severity) else None", optional=True,
             footnote="The state's (Exhibit X-2B) × the differential (Exhibit H-6), balanced to 1 on losses."),
        Line("2", "losses", "Developed losses", DOLLARS, "weighted_severities.losses * share",
             footnote="The state's (Exhibit X-2B), spread over the hazard groups as in Exhibit H-7."),
        Line("3", "weight", "Share of the hazard group's losses", SHARE.places(3), {
            "injury_group == 'medical_only'":
                "max(0, 1 - sum(part.weight for part in this(injury_group=ANY) if part.injury_group != 'medical_only'))"
                " if sum(this(injury_group=ANY).losses) > 0 else 0",
            "otherwise": "losses / sum(this(injury_group=ANY).losses) if losses > 0 else 0",
        },
             footnote=("the weight that the other groups leave", "", "", "")),
    ],
    rules=[
        Rule("given(severity) or losses == 0",
             "Medical-only claims are not counted, so they are taken to have no excess",
             "Give their claim_count in losses_by_injury.", "warning", once=True),
    ],
)  # fmt: skip

excess_severities_compared = side_by_side(
    replace(excess_severities, exhibit="Exhibit X-2A"),
    "excess_severities",
    [
        Line("4", "supplied_severity", "Supplied average claim", AMOUNT, "first(excess_severities.severity, None)",
             optional=True),
        Line("5", "supplied_weight", "Supplied share", SHARE.places(3), "first(excess_severities.weight, None)",
             optional=True),
    ],
    far_apart("abs(ln(supplied_severity / severity)) < 0.4"
              " if first(supplied_severity, 0) > 0 and first(severity, 0) > 0 else True", "average claim"),
    far_apart("abs(first(supplied_weight, weight) - weight) < 0.15", "injury weight"),
)  # fmt: skip

excess_weights = Exhibit(
    title="Weights of the hazard groups",
    description="Each hazard group's share of the developed losses. They are blank unless every group has its losses.",
    keys=[HAZARD_GROUP],
    rows=each("excess_severities", "hazard_group"),
    uses=["injury_weights"],
    printed=False,
    lines=[
        Line("", "losses", "Developed losses", DOLLARS,
             "sum(excess_severities.losses) if count(excess_severities.losses) > 0"
             " else first(injury_weights(injury_type='total').losses, None)", optional=True),
        Line("", "share", "Share of the state's losses", SHARE.places(6), {
            "count(this(hazard_group=ANY).hazard_group) == 1": "1",
            "otherwise":
                "losses / sum(this(hazard_group=ANY).losses) if sum(this(hazard_group=ANY).losses) > 0"
                " and count(this(hazard_group=ANY).losses) == sum(1 for group in this(hazard_group=ANY)) else None",
        }, rounded=False, optional=True, footnote="The group's losses over those of all groups."),
    ],
    rules=[
        Rule("given(share)", "The hazard groups have no losses to be weighted by, so there is no total",
             "Add the column losses to inputs/excess_severities.", "note", once=True),
    ],
)  # fmt: skip
