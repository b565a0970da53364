"""The adjustments behind Table A, from the unit records and the rate indication."""

from assets.evidence import Derivation, far_apart, side_by_side
from assets.experience_rating.expected_losses import GROUP
from assets.experience_rating.table_a_years import Step
from assets.records.summing import RECONCILED, reconciled
from assets.rules import INCURRED_TAILS_ARE_CHOSEN
from ratebureau.columns import COUNT, DOLLARS, FACTOR, POLICY_YEAR, RATIO, TEXT, WHOLE, Column
from ratebureau.exhibits.rows import Row, each, found_by
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Line, Rule, Summary

_REPORT = Column("report", "Report", WHOLE)
_LOSSES = ["claim_totals.indemnity", "claim_totals.medical", "classes.experience_rated"]

industry_links = Summary(
    title="Losses by industry group and report",
    description="Rated classes' losses at a report and at the next, in the policy years that have both.",
    keys=[GROUP, _REPORT],
    columns=[
        Column("claim_count", "Indemnity claims at the report", COUNT),
        Column("earlier", "Losses at the report", DOLLARS),
        Column("later", "Losses at the next report", DOLLARS),
    ],
    needs=["claim_totals", "triangle_years", "classes"],
    sql="experience_rating/industry_links",
    build=reconciled,
    checks=RECONCILED,
    lineage={
        "industry_group": ["classes.industry_group"],
        "report": ["claim_totals.report", "claim_totals.through_report"],
        "claim_count": ["claim_totals.claim_count", "claim_totals.injury_type"],
        "earlier": _LOSSES,
        "later": _LOSSES,
    },
)

industry_development = Exhibit(
    title="Development by industry group",
    description="Each group's link ratios against those of all groups. A group with under 30 indemnity claims in its "
    "base develops as all groups do.",
    exhibit="Exhibit R-2A",
    keys=[GROUP, _REPORT],
    across="report",
    rows=each("industry_links"),
    optional=True,
    omitted_when_empty=True,
    lines=[
        Line("1", "claims", "Indemnity claims in the base", COUNT, "industry_links.claim_count"),
        Line("2", "average", "Average link ratio", RATIO,
             "industry_links.later / industry_links.earlier if industry_links.earlier > 0 else None", optional=True,
             footnote="Of losses, weighted by volume, over all the policy years that have both reports."),
        Line("3", "overall", "That of all groups", RATIO,
             "sum(industry_links(industry_group=ANY).later) / sum(industry_links(industry_group=ANY).earlier)"
             " if sum(industry_links(industry_group=ANY).earlier) > 0 else None", optional=True,
             footnote="The same, of all industry groups together."),
        Line("4", "relativity", "Relative development", FACTOR,
             "average / overall if claims >= 30 and first(average, 0) > 0 else 1",
             footnote=("", "1, as the basis is all groups")),
        Line("", "basis", "Basis", TEXT, "'average' if claims >= 30 and first(average, 0) > 0 else 'all groups'"),
    ],
)  # fmt: skip


def _unit_years(table_a_years: Sheet) -> list[Row]:
    return [{"policy_year": year} for year in table_a_years.distinct("unit_year")]


_GROUPS = each("premium_by_industry_group", "industry_group")
_LAW = Line(
    "1", "law_multiplier", "Average law multiplier", FACTOR,
    "(indemnity * level(measure='indemnity').law + medical * level(measure='medical').law) / ultimate"
    " if given(ultimate) else None", optional=True,
    footnote="That of indemnity and of medical, weighted by the unit data's ultimate losses at the same report.",
)  # fmt: skip
_COMPROMISE = Line(
    "2", "adjustment_factor", "Adjustment factor", FACTOR, "rate_level_changes.compromise_factor",
    footnote="The compromise factor. It is in (5), and changes no one's losses, so this takes it out again.",
)  # fmt: skip
_TREND = Line(
    "4", "trend_factor", "Trend factor", FACTOR,
    "(indemnity * level(measure='indemnity').law * level(measure='indemnity').trend"
    " + medical * level(measure='medical').law * level(measure='medical').trend) / (ultimate * law_multiplier)"
    " if given(ultimate) else None", optional=True,
    footnote="Severity and frequency trend, weighted by those losses after the law multiplier.",
)  # fmt: skip
_RATE_LEVEL = Line(
    "5", "rate_level_factor", "Approved rate level factor", FACTOR,
    "first(industry_group_changes.residual, rate_level_changes.residual_compromise, industry_group_changes.voluntary,"
    " rate_level_changes.voluntary_compromise)",
)  # fmt: skip
_DEVELOPMENT = (
    "The state's ultimate / reported losses at the year's report (Exhibit U-4), × the group's relative development "
    "from that report on (Exhibit R-2A)."
)

unit_loss_adjustments = Step(
    title="Expected loss adjustments of the unit years",
    description="They take a rate back to the losses that each year of the unit data has at its report.",
    keys=[GROUP, POLICY_YEAR],
    rows=_GROUPS * found_by(_unit_years),
    aliases={"level": "unit_projections", "state": "unit_ultimates"},
    printed=False,
    lines=[
        Line("", "indemnity", "The state's ultimate indemnity", DOLLARS,
             "first(state(injury_type='total').ultimate_indemnity, None)", optional=True),
        Line("", "medical", "The state's ultimate medical", DOLLARS,
             "first(state(injury_type='total').ultimate_medical, None)", optional=True),
        Line("", "ultimate", "The state's ultimate losses", DOLLARS,
             "state(injury_type='total').ultimate_losses"
             " if first(state(injury_type='total').ultimate_losses, 0) > 0 else None", optional=True),
        _LAW,
        _COMPROMISE,
        Line("3", "development_factor", "Loss ratio development factor", FACTOR,
             "ultimate / (state(injury_type='total').indemnity + state(injury_type='total').medical)"
             " * product(link.relativity for link in industry_development if link.report >= triangle_years.last_report)"
             " if given(ultimate) else None", optional=True, footnote=_DEVELOPMENT),
        _TREND,
        _RATE_LEVEL,
    ],
)  # fmt: skip

expected_loss_adjustments = Derivation(
    title="Expected loss adjustments",
    description="They take a rate back to the losses of the policy years that begin 4, 3 and 2 years before the "
    "effective date, at third, second and first report. Exhibit R-2C has the law and the trend. Table A stays on "
    "current rates, so the rate change is here, and counts once.",
    exhibit="Exhibit R-2B",
    keys=[GROUP, POLICY_YEAR],
    rows=_GROUPS * each("table_a_years"),
    aliases={"level": "table_a_projections", "unit": "unit_loss_adjustments"},
    uses=["selected_tails", "unit_development"],
    lines=[
        Line("", "indemnity", "The state's ultimate indemnity", DOLLARS,
             "unit(policy_year=table_a_years.unit_year).indemnity", optional=True, printed=False),
        Line("", "medical", "The state's ultimate medical", DOLLARS,
             "unit(policy_year=table_a_years.unit_year).medical", optional=True, printed=False),
        Line("", "ultimate", "The state's ultimate losses", DOLLARS,
             "unit(policy_year=table_a_years.unit_year).ultimate", optional=True, printed=False),
        _LAW,
        _COMPROMISE,
        Line("3", "development_factor", "Loss ratio development factor", FACTOR,
             "unit(policy_year=table_a_years.unit_year).development_factor", optional=True, footnote=_DEVELOPMENT),
        _TREND,
        _RATE_LEVEL,
    ],
    rules=[
        Rule("given(ultimate)", "The records give no ultimate losses for the unit year at this year's report",
             "Check that it has claims and a major threshold, and that Exhibit U-3 has every link ratio and tail. "
             "Or supply this table.", once=True, quotes=("table_a_years.unit_year",)),
        Rule("count(table_a_years(policy_year=ANY).report) == 3",
             "The unit data has under three years, so Table A lacks the earliest",
             "Raise unit_statistical.years, or supply this table.", "warning", once=True),
        INCURRED_TAILS_ARE_CHOSEN,
    ],
)  # fmt: skip

loss_adjustments_compared = side_by_side(
    expected_loss_adjustments,
    "expected_loss_adjustments",
    [
        Line("6", "product", "Derived product", FACTOR,
             "law_multiplier * adjustment_factor * development_factor * trend_factor / rate_level_factor"
             " if given(ultimate) else None", optional=True),
        # A supplied table's years match the derived ones, latest to latest.
        Line("7", "supplied", "Supplied product", FACTOR,
             "sum(row.law_multiplier * row.adjustment_factor * row.development_factor * row.trend_factor"
             " / row.rate_level_factor for row in expected_loss_adjustments(policy_year=policy_year"
             " + max(expected_loss_adjustments(industry_group=ANY, policy_year=ANY).policy_year)"
             " - max(this(policy_year=ANY).policy_year)))"
             " if given(expected_loss_adjustments(policy_year=policy_year"
             " + max(expected_loss_adjustments(industry_group=ANY, policy_year=ANY).policy_year)"
             " - max(this(policy_year=ANY).policy_year)).policy_year) else None", optional=True,
             footnote="The same, of the factors in Exhibit R-2. Their years are matched latest to latest."),
    ],
    far_apart("abs(ln(supplied / product)) < 0.3 + 2 / sqrt(1 + sum(industry_links(report=1).claim_count))"
              " if given(supplied) and given(product) else True", "product of the expected loss adjustments"),
)  # fmt: skip
