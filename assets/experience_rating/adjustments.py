"""The adjustments behind Table A, from the unit records and the rate indication."""

from assets.evidence import Derivation, far_apart, side_by_side
from assets.experience_rating.expected_losses import GROUP
from assets.records.summing import RECONCILED, reconciled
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


def _rated_years(unit_periods: Sheet) -> list[Row]:
    row = unit_periods.index["experience_rating",]
    first, latest = (unit_periods.value(column, row) for column in ("first_year", "latest_year"))
    return [{"policy_year": year} for year in range(first, latest + 1)]


expected_loss_adjustments = Derivation(
    title="Expected loss adjustments",
    description="They take a rate back to the losses that a policy year has at its report. Table A stays on current "
    "rates, so the rate change is here, and counts once.",
    exhibit="Exhibit R-2B",
    keys=[GROUP, POLICY_YEAR],
    rows=each("premium_by_industry_group", "industry_group") * found_by(_rated_years),
    lines=[
        Line("", "ultimate", "The state's ultimate losses", DOLLARS,
             "unit_ultimates(injury_type='total').ultimate_losses"
             " if first(unit_ultimates(injury_type='total').ultimate_losses, 0) > 0 else None",
             optional=True, printed=False),
        Line("1", "law_multiplier", "Average law multiplier", FACTOR,
             "(unit_ultimates(injury_type='total').ultimate_indemnity * unit_projections(measure='indemnity').law"
             " + unit_ultimates(injury_type='total').ultimate_medical * unit_projections(measure='medical').law)"
             " / ultimate if given(ultimate) else None", optional=True,
             footnote="That of indemnity and of medical (Exhibit U-5), weighted by ultimate losses."),
        Line("2", "adjustment_factor", "Adjustment factor", FACTOR, "rate_level_changes.compromise_factor",
             footnote="The compromise factor. It is in (5), and changes no one's losses, so this takes it out again."),
        Line("3", "development_factor", "Loss ratio development factor", FACTOR,
             "ultimate / (unit_ultimates(injury_type='total').indemnity + unit_ultimates(injury_type='total').medical)"
             " * product(link.relativity for link in industry_development if link.report >= triangle_years.last_report)"
             " if given(ultimate) else None", optional=True,
             footnote="The state's ultimate / reported losses (Exhibit U-4), × the group's relative "
                      "development from the year's report on (Exhibit R-2A)."),
        Line("4", "trend_factor", "Trend factor", FACTOR,
             "(unit_ultimates(injury_type='total').ultimate_indemnity * unit_projections(measure='indemnity').law"
             " * unit_projections(measure='indemnity').trend"
             " + unit_ultimates(injury_type='total').ultimate_medical * unit_projections(measure='medical').law"
             " * unit_projections(measure='medical').trend) / (ultimate * law_multiplier) if given(ultimate) else None",
             optional=True,
             footnote="Severity and frequency trend (Exhibit U-5), weighted by ultimate losses "
                      "after the law multiplier."),
        Line("5", "rate_level_factor", "Approved rate level factor", FACTOR,
             "first(industry_group_changes.residual, rate_level_changes.residual_compromise)"),
    ],
    rules=[
        Rule("given(ultimate)", "The records give no ultimate losses for this year",
             "Check that it has claims and a major threshold, and that Exhibit U-3 has every link ratio and tail. "
             "Or supply this table.", once=True),
    ],
)  # fmt: skip

loss_adjustments_compared = side_by_side(
    expected_loss_adjustments,
    "expected_loss_adjustments",
    [
        Line("6", "product", "Derived product", FACTOR,
             "law_multiplier * adjustment_factor * development_factor * trend_factor / rate_level_factor"
             " if given(ultimate) else None", optional=True),
        # A supplied table's years match the unit data's latest to latest.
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
