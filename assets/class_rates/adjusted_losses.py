"""From limited unit losses to losses at ultimate, on the proposed level."""

from functools import partial

from assets.class_rates import matching
from assets.class_rates.inputs import CLASS, PARTITION
from assets.class_rates.targets import GROUPS
from assets.class_rates.underlying import LOSS_SHARE
from assets.evidence import Evidence
from assets.excess_losses.claims import GROUP as INJURY_GROUP
from assets.excess_losses.factors import ON_THE_CURVE
from assets.hazard_groups.inputs import GROUP as HAZARD_GROUP
from assets.indication.inputs import GROUP
from assets.rules import INCURRED_TAILS_ARE_CHOSEN
from assets.unit_development.triangles import REPORT
from ratebureau.columns import DOLLARS, FACTOR, POLICY_YEAR, RATIO, SHARE
from ratebureau.exhibits.rows import Row, each, found_by
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Line, Rule

# Built for the class losses that it leads to, or else to be set beside supplied ones.
_Step = partial(Evidence, beside="class_losses")
_IS_LINK = "report < max(this(report=ANY).report)"

limited_development = _Step(
    title="Development of limited losses",
    description="Link ratios by starting report, and the tail at the last.",
    keys=[PARTITION, REPORT],
    across="report",
    rows=each("limited_triangles", "partition", "report"),
    uses=["unit_triangles", "unit_development", "development_factors"],
    printed=False,
    lines=[
        Line("", "earlier", "Losses at the report", DOLLARS, {
            _IS_LINK: "sum(year.losses for year in limited_triangles"
                      " if given(limited_triangles(policy_year=year.policy_year, report=report + 1).report))",
            "otherwise": "sum(part.medical if partition == 'medical' else part.indemnity for part in unit_triangles"
                         " if partition in ('indemnity', 'medical') or (partition == 'serious')"
                         " == (part.injury_type in ('death', 'permanent_total', 'major')))",
        },
             footnote=("the losses of the years that also have the next report", "the unit triangles' losses")),
        Line("", "later", "Losses a report later, or at ultimate", DOLLARS, {
            _IS_LINK: "sum(limited_triangles(report=report + 1).losses)",
            "otherwise": "sum((part.medical if partition == 'medical' else part.indemnity)"
                         " * first(unit_development(injury_type=part.injury_type,"
                         " measure='medical' if partition == 'medical' else 'indemnity').to_ultimate, 1)"
                         " for part in unit_triangles"
                         " if partition in ('indemnity', 'medical') or (partition == 'serious')"
                         " == (part.injury_type in ('death', 'permanent_total', 'major')))",
        },
             footnote=("the same years' losses at the next report", "each injury type's losses × its tail")),
        Line("1", "ratio", "Link ratio or tail", FACTOR, {
            _IS_LINK: "later / earlier if earlier > 0 and later > 0 else 1",
            "otherwise": "later / earlier if earlier > 0 else first(development_factors(age=12 * report + 12,"
                         " measure='incurred_medical' if partition == 'medical' else 'incurred_indemnity')"
                         ".to_ultimate, 1)",
        },
             footnote=("the average over the years with both reports, weighted by volume",
                       "1, as there are no losses",
                       "the tail of the partition's injury types (Exhibit U-3)",
                       "the call's factor to ultimate",
                       "1")),
        Line("2", "to_ultimate", "Factor to ultimate", FACTOR, {
            _IS_LINK: "ratio * this(report=report + 1).to_ultimate",
            "otherwise": "ratio",
        }),
    ],
    rules=[
        Rule("report < max(this(report=ANY).report)"
             " or count(unit_development.to_ultimate) + count(development_factors.age) > 0",
             "There is no call and no selected tail, to develop class losses past the last report",
             "The tail is taken as 1. Select tails in inputs/selected_unit_ratios.", "warning", once=True),
    ],
)  # fmt: skip

class_loss_factors = _Step(
    title="Factors on limited losses",
    description="What brings a policy year's limited losses to ultimate, and to the proposed benefit and trend level.",
    exhibit="Exhibit C-3",
    keys=[PARTITION, POLICY_YEAR],
    across="policy_year",
    rows=each("limited_group_losses", "partition") * each("limited_group_losses", "policy_year"),
    uses=["unit_projections", "unit_benefit_factors"],
    lines=[
        Line("1", "development", "Development", FACTOR,
             "limited_development(report=min(triangle_years.due_report, max(limited_development.report))).to_ultimate",
             footnote="the factor to ultimate from the year's latest report (Exhibit C-2)"),
        Line("2", "law", "Law multiplier", FACTOR, {
            "partition == 'medical'": "first(unit_projections(measure='medical').law, unit_benefit_factors.medical, 1)",
            "otherwise": "first(unit_projections(measure='indemnity').law, unit_benefit_factors.indemnity, 1)",
        },
             footnote=("benefit levels, reforms and the benefit change (Exhibit U-5)",
                       "today's benefits against the policy year's",
                       "",
                       "benefit levels, reforms and the benefit change (Exhibit U-5)",
                       "today's benefits against the policy year's",
                       "")),
        Line("3", "trend", "Trend factor", FACTOR,
             "first(unit_projections(measure='medical' if partition == 'medical' else 'indemnity').trend, 1)",
             footnote=("frequency and severity, to a year after the effective date (Exhibit U-5)", "")),
        Line("4", "factor", "Combined factor", FACTOR, "development * law * trend"),
    ],
    rules=[
        Rule("given(unit_projections(measure='medical').trend)",
             "The rate indication gives no trend for this year's class losses",
             "It is taken as 1. The test correction restores each group's level, but not the weight of each year.",
             "warning", once=True),
    ],
)  # fmt: skip


def _limited_injuries(class_period: Sheet, excess_severities: Sheet) -> list[Row]:
    return list(map(excess_severities.keyed, excess_severities.body)) if class_period.value("claim_limit") else []


class_excess_by_injury = _Step(
    title="Excess at the claim limit, by injury group",
    description="The limit as a multiple of the average claim, and the curve there.",
    keys=[HAZARD_GROUP, INJURY_GROUP],
    across="hazard_group",
    rows=found_by(_limited_injuries),
    printed=False,
    omitted_when_empty=True,
    lines=[
        Line("1", "entry_ratio", "Entry ratio", RATIO,
             "class_period.claim_limit / excess_severities.severity"
             " if excess_severities.weight > 0 and first(excess_severities.severity, 0) > 0 else None",
             rounded=False, optional=True, footnote="the limit on a claim / the average claim"),
        ON_THE_CURVE,
    ],
    rules=[
        Rule("given(excess_ratio) or not given(entry_ratio)", "The excess curve doesn't reach class_rates.claim_limit",
             "Add rows to excess_curves that reach this entry ratio, or change the limit.", once=True),
    ],
)  # fmt: skip

class_excess_ratios = _Step(
    title="Excess at the claim limit",
    description="The share of each hazard group's losses that the limit on a claim takes off.",
    exhibit="Exhibit C-4",
    keys=[HAZARD_GROUP],
    across="hazard_group",
    rows=each("limited_group_losses", "hazard_group"),
    uses=["class_excess_by_injury", "excess_severities"],
    lines=[
        Line("1", "excess_ratio", "Excess ratio", SHARE,
             "sum(excess_severities(injury_group=part.injury_group).weight * first(part.excess_ratio, 0)"
             " for part in class_excess_by_injury)",
             footnote="each injury group's weight (Exhibit X-2) × its curve (Exhibit X-4) at the limit / its average "
                      "claim, summed"),
    ],
    rules=[
        Rule("count(class_excess_by_injury.injury_group) > 0 or not given(class_period.claim_limit)",
             "Claims are held to class_rates.claim_limit, and this hazard group has no excess ratio to make up for it",
             "Add [excess_losses], with every hazard group in its severities, or leave the limit out.", once=True),
    ],
)  # fmt: skip

unit_loss_shares = _Step(
    title="Adjusted losses by industry group",
    description="Limited losses at ultimate and on the proposed level, with the excess put back.",
    exhibit="Exhibit C-5",
    keys=[GROUP, PARTITION],
    across="partition",
    rows=(GROUPS * found_by(matching.unit_partitions)).with_total("partition").with_total("industry_group"),
    lines=[
        Line("1", "losses", "Adjusted losses", DOLLARS,
             "sum(part.losses * class_loss_factors(policy_year=part.policy_year).factor"
             " / (1 - class_excess_ratios(hazard_group=part.hazard_group).excess_ratio)"
             " for part in limited_group_losses)", total="sum(losses)",
             footnote="limited losses × combined factor (Exhibit C-3) / [1 − excess ratio (Exhibit C-4)], "
                      "summed over years and hazard groups"),
        LOSS_SHARE,
    ],
)  # fmt: skip

class_test_corrections = _Step(
    beside="class_test_corrections",  # Which no one supplies: supplied losses are not corrected.
    title="Test corrections",
    description="What brings each industry group's adjusted losses to those that its underlying pure premiums expect.",
    exhibit="Exhibit C-6",
    keys=[GROUP],
    across="industry_group",
    rows=found_by(matching.groups_with_underlying_levels),
    uses=["underlying_pure_premiums", "current_pure_premiums", "selected_tails", "unit_development"],
    aliases={"listed": "underlying_pure_premiums", "carried": "current_pure_premiums"},
    lines=[
        Line("1", "losses", "Adjusted losses", DOLLARS, "unit_loss_shares(partition='total').losses"),
        Line("2", "expected", "Losses on the underlying level", DOLLARS,
             "sum(own.payroll * (sum(listed(class_code=own.class_code).pure_premium)"
             " if count(listed(class_code=own.class_code).partition) > 0"
             " else sum(carried(class_code=own.class_code).pure_premium) * class_rate_targets.level"
             " if count(carried(class_code=own.class_code).partition) > 0"
             " else classes(class_code=own.class_code).rate * class_rate_targets.loss_part)"
             " for own in class_exposures) / 100",
             footnote="payroll of the period / 100 × underlying pure premiums, summed over the classes"),
        Line("3", "correction", "Test correction", FACTOR, "expected / losses if losses > 0 and expected > 0 else 1",
             footnote=("", "1, as the group has no losses")),
    ],
    rules=[
        Rule("abs(ln((expected + 5000000) / (losses + 5000000))) < ln(3)",
             "The test correction more than triples the losses, or takes off two thirds",
             "Check that the claims and the payroll are both whole, and that rates are per $100.", "warning"),
        INCURRED_TAILS_ARE_CHOSEN,
    ],
)  # fmt: skip

class_losses = Exhibit(
    title="Losses by class",
    description="Limited losses at ultimate and on the proposed level, with the excess put back, and corrected.",
    keys=[CLASS, POLICY_YEAR, PARTITION],
    across="partition",
    rows=each("limited_class_losses"),
    optional=True,
    printed=False,
    lines=[
        Line("", "losses", "Adjusted losses", DOLLARS,
             "limited_class_losses.losses * class_loss_factors.factor"
             " / (1 - class_excess_ratios(hazard_group=classes.hazard_group).excess_ratio)"
             " * class_test_corrections(industry_group=classes.industry_group).correction",
             footnote="limited losses × combined factor (Exhibit C-3) / [1 − excess ratio (Exhibit C-4)] × test "
                      "correction (Exhibit C-6)"),
    ],
)  # fmt: skip
