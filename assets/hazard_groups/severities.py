"""Exhibits IV and V: the state's losses and costs per case, trended and developed."""

from dataclasses import replace

from assets.evidence import far_apart
from assets.hazard_groups.inputs import COMBINED_GROUPS, INJURY, SEVERITY_GROUP, SEVERITY_GROUPS
from assets.indication import projection
from ratebureau.columns import AMOUNT, CHANGE, COUNT, DATE, DOLLARS, FACTOR, INJURY_TYPE, NUMBER, POLICY_YEAR
from ratebureau.exhibits.rows import each, listed
from ratebureau.exhibits.tables import Exhibit, Line, Rule

YEARS = each("losses_by_injury", "policy_year")

cost_trend_periods = replace(
    projection.trend_periods,
    title="Trend in cost per case, by period",
    exhibit="",
    rows=projection.PERIODS.where(lambda series, period: series != "frequency") * YEARS,
    optional=True,
    printed=False,
    rules=(),
)

cost_trend_factors = Exhibit(
    title="Trend in cost per case",
    description="Trend from each policy year's average accident date to a year after the effective date.",
    exhibit="Exhibit H-4",
    keys=[POLICY_YEAR],
    across="policy_year",
    rows=YEARS,
    aliases={"periods": "cost_trend_periods"},
    uses=["trend_fits", "cost_trend_periods"],
    lines=[
        Line("2a", "trend_to", "Trend to", DATE, "year_later(filing_dates.effective_date)"),
        Line("2b", "trend_from", "Average accident date", DATE, "new_year(policy_year + 1)"),
        Line("3", "benefit_level_date", "Benefit level", DATE, "assumed.benefit_level_date", optional=True),
        Line("4a", "years", "Years of trend", NUMBER, "years_between(trend_from, trend_to)"),
        Line("", "derived_indemnity_trend", "Indemnity trend of the rate indication", CHANGE,
             "first(trend_fits(series='indemnity').selected, None)", optional=True,
             footnote="The selected severity trend, before any change."),
        Line("4b", "indemnity_trend", "Annual indemnity trend", CHANGE,
             "first(assumed.indemnity_trend, derived_indemnity_trend)"),
        Line("5", "indemnity", "Indemnity trend factor", FACTOR, {
            "count(periods(series='indemnity').period) > 1":
                "(1 + indemnity_trend) ** years if given(assumed.indemnity_trend)"
                " else product(periods(series='indemnity').factor)",
            "otherwise": "(1 + indemnity_trend) ** years",
        }, footnote=("", "the rate indication's severity trend, with its changes (Exhibit 6)", "")),
        Line("", "derived_medical_trend", "Medical trend of the rate indication", CHANGE,
             "first(trend_fits(series='medical').selected, None)", optional=True,
             footnote="The selected severity trend, before any change."),
        Line("9b", "medical_trend", "Annual medical trend", CHANGE,
             "first(assumed.medical_trend, derived_medical_trend)"),
        Line("10", "medical", "Medical trend factor", FACTOR, {
            "count(periods(series='medical').period) > 1":
                "(1 + medical_trend) ** years if given(assumed.medical_trend)"
                " else product(periods(series='medical').factor)",
            "otherwise": "(1 + medical_trend) ** years",
        }, footnote=("", "the rate indication's severity trend, with its changes (Exhibit 6)", "")),
    ],
    rules=[
        Rule("years > 0", "The policy year comes after the filing", "Check effective_date.", "warning"),
        far_apart("abs(indemnity_trend - first(derived_indemnity_trend, indemnity_trend)) <= 0.03", "indemnity trend"),
        far_apart("abs(medical_trend - first(derived_medical_trend, medical_trend)) <= 0.03", "medical trend"),
    ],
)  # fmt: skip

developed_losses = Exhibit(
    title="Trended and developed losses",
    description="Reported losses at the current benefit level, trended, and developed to ultimate.",
    exhibit="Exhibit H-5A",
    keys=[POLICY_YEAR, INJURY],
    across="injury_type",
    rows=(YEARS * listed(injury_type=INJURY_TYPE.choices)).with_total("injury_type"),
    lines=[
        Line("1", "indemnity", "Indemnity losses", DOLLARS, "first(losses_by_injury.indemnity, 0)",
             total="sum(indemnity)"),
        Line("2", "indemnity_amendment", "Indemnity amendment factor", FACTOR,
             "injury_factors.indemnity_amendment"),
        Line("3", "indemnity_trend", "Indemnity trend factor", FACTOR, "cost_trend_factors.indemnity"),
        Line("4", "trended_indemnity", "Trended indemnity", DOLLARS,
             "indemnity * indemnity_amendment * indemnity_trend", total="sum(trended_indemnity)"),
        Line("5", "medical", "Medical losses", DOLLARS, "first(losses_by_injury.medical, 0)",
             total="sum(medical)"),
        Line("6", "medical_amendment", "Medical amendment factor", FACTOR, "injury_factors.medical_amendment"),
        Line("7", "medical_trend", "Medical trend factor", FACTOR, "cost_trend_factors.medical"),
        Line("8", "trended_medical", "Trended medical", DOLLARS,
             "medical * medical_amendment * medical_trend", total="sum(trended_medical)"),
        Line("9", "trended_losses", "Trended losses", DOLLARS, "trended_indemnity + trended_medical",
             total="sum(trended_losses)"),
        Line("10", "claim_count", "Claims", COUNT, {
            "injury_type == 'medical_only'": "first(losses_by_injury.claim_count, None)",
            "otherwise": "first(losses_by_injury.claim_count, 0)",
        }, optional=True),
        Line("14", "claim_development", "Claim development", FACTOR, "injury_factors.claim_development"),
        Line("15", "indemnity_development", "Indemnity development", FACTOR,
             "injury_factors.indemnity_development"),
        Line("16", "medical_development", "Medical development", FACTOR.places(3),
             "claim_development * medical_tail_factors.factor"),
        Line("17", "developed_losses", "Developed losses", DOLLARS,
             "trended_indemnity * indemnity_development + trended_medical * medical_development",
             total="sum(developed_losses)"),
    ],
    rules=[
        Rule("given(losses_by_injury.medical) or injury_type in ('death', 'permanent_total')",
             "losses_by_injury has no row for this year and injury type",
             "Add it, with zeros if there were no claims."),
        Rule("given(losses_by_injury.medical) or not injury_type in ('death', 'permanent_total')",
             "losses_by_injury has no row for this year and injury type",
             "It is taken to have no claims. A row of zeros says so.", "warning"),
        Rule("trended_losses == trended_indemnity + trended_medical", "The totals don't add across",
             on="totals"),
    ],
)  # fmt: skip

average_severities = Exhibit(
    title="Average cost per case",
    description="Trended losses per reported claim. A year with no claims of a type has no severity.",
    exhibit="Exhibit H-5B",
    keys=[POLICY_YEAR, SEVERITY_GROUP],
    across="injury_group",
    rows=YEARS * listed(injury_group=SEVERITY_GROUPS),
    lines=[
        Line("9", "losses", "Trended losses", DOLLARS, {
            "injury_group == 'permanent_total_major'":
                "developed_losses(injury_type='permanent_total').trended_losses"
                " + developed_losses(injury_type='major').trended_losses",
            "otherwise": "developed_losses(injury_type=injury_group).trended_losses",
        }),
        Line("10", "claim_count", "Claims", COUNT, {
            "injury_group == 'permanent_total_major'":
                "developed_losses(injury_type='permanent_total').claim_count"
                " + developed_losses(injury_type='major').claim_count",
            "otherwise": "developed_losses(injury_type=injury_group).claim_count",
        }),
        Line("11", "severity", "Average severity", AMOUNT,
             "losses / claim_count if claim_count > 0 else None", optional=True),
        Line("12", "development", "Severity development", FACTOR,
             "severity_development.factor if claim_count > 0 else None", optional=True),
    ],
)  # fmt: skip

developed_severities = Exhibit(
    title="Developed cost per case",
    description="Average severities developed to ultimate, and averaged over the years by reported claims.",
    exhibit="Exhibit H-5C",
    keys=[POLICY_YEAR, SEVERITY_GROUP],
    across="policy_year",
    rows=(YEARS * listed(injury_group=COMBINED_GROUPS)).with_total("policy_year"),
    lines=[
        Line("10", "claim_count", "Claims", COUNT, {
            "injury_group == 'minor_temporary_total'":
                "average_severities(injury_group='minor').claim_count"
                " + average_severities(injury_group='temporary_total').claim_count",
            "otherwise": "average_severities.claim_count",
        }, total="sum(claim_count)"),
        Line("13", "severity", "Developed severity", AMOUNT, {
            "injury_group == 'minor_temporary_total'":
                "sum(part.severity * part.development * part.claim_count if part.claim_count > 0 else 0"
                " for part in average_severities(injury_group=ANY)"
                " if part.injury_group in ('minor', 'temporary_total')) / claim_count"
                " if claim_count > 0 else None",
            "otherwise":
                "average_severities.severity * average_severities.development if claim_count > 0 else None",
        }, total="weighted_average(severity, claim_count) if claim_count > 0 else None", optional=True,
             footnote=("the same for minor and for temporary total, weighted by their claims", "", "")),
    ],
)  # fmt: skip
