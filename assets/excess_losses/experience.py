"""Finds the state's average claims and losses in every year of the records, and weights them with outside ones."""

from assets.evidence import Evidence
from assets.excess_losses.claims import GROUP, GROUPS, OWN_GROUP
from assets.hazard_groups.inputs import INJURY
from ratebureau.columns import AMOUNT, COUNT, DOLLARS, FACTOR, POLICY_YEAR, SHARE, TEXT, Kind
from ratebureau.exhibits.rows import Row, found_by, listed
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Line

_CLAIMS = Kind("number", 2, "grouped", minimum=0, additive=True)
_GROUP_OF = {
    "death": "death",
    "permanent_total": "permanent_total_major",
    "major": "permanent_total_major",
    "minor": "minor_temporary_total",
    "temporary_total": "minor_temporary_total",
    "medical_only": "medical_only",
}
_IS_STUDIED = "given(cost_trend_factors.policy_year)"


def _types_and_years(cost_trend_factors: Sheet, unit_ultimates: Sheet | None) -> list[Row]:
    """Lists each injury type in the hazard group study's years, and in the earlier years of the unit records."""
    years = cost_trend_factors.distinct("policy_year")
    earlier = [year for year in unit_ultimates.distinct("policy_year") if year < min(years)] if unit_ultimates else []
    return [
        {"injury_group": group, "injury_type": injury, "policy_year": year}
        for injury, group in _GROUP_OF.items()
        for year in (*earlier, *years)
    ]


excess_experience = Evidence(
    title="Ultimate losses of every year",
    description="The hazard group study's years, and each earlier year of the unit records at the same level.",
    keys=[OWN_GROUP, INJURY, POLICY_YEAR],
    across="policy_year",
    rows=found_by(_types_and_years),
    aliases={"study": "developed_losses"},
    uses=["unit_ultimates", "unit_benefit_factors"],
    printed=False,
    lines=[
        Line("", "indemnity_level", "Benefits, reforms and trend on indemnity", FACTOR, {
            _IS_STUDIED: "study.indemnity_amendment * study.indemnity_trend",
            "otherwise":
                "this(policy_year=min(cost_trend_factors(policy_year=ANY).policy_year)).indemnity_level"
                " * first(unit_benefit_factors.indemnity, 1) / first(unit_benefit_factors("
                "policy_year=min(cost_trend_factors(policy_year=ANY).policy_year)).indemnity, 1)"
                " * (1 + cost_trend_factors(policy_year=min(cost_trend_factors(policy_year=ANY).policy_year))"
                ".indemnity_trend) ** (min(cost_trend_factors(policy_year=ANY).policy_year) - policy_year)",
        }, footnote=("", "that of the study's first year, with the benefit changes and the trend up to it")),
        Line("", "medical_level", "Benefits, reforms and trend on medical", FACTOR, {
            _IS_STUDIED: "study.medical_amendment * study.medical_trend",
            "otherwise":
                "this(policy_year=min(cost_trend_factors(policy_year=ANY).policy_year)).medical_level"
                " * first(unit_benefit_factors.medical, 1) / first(unit_benefit_factors("
                "policy_year=min(cost_trend_factors(policy_year=ANY).policy_year)).medical, 1)"
                " * (1 + cost_trend_factors(policy_year=min(cost_trend_factors(policy_year=ANY).policy_year))"
                ".medical_trend) ** (min(cost_trend_factors(policy_year=ANY).policy_year) - policy_year)",
        }, footnote=("", "that of the study's first year, with the benefit changes and the trend up to it")),
        Line("", "is_developed", "The whole year has factors to ultimate", COUNT, {
            _IS_STUDIED: "1",
            "otherwise":
                "1 if given(unit_ultimates(injury_type='total').ultimate_losses)"
                " and given(unit_ultimates(injury_type='total').ultimate_count) else 0",
        }),
        Line("", "reported_claims", "Reported claims", COUNT, {
            _IS_STUDIED: "study.claim_count",
            "otherwise": "unit_ultimates.claim_count * is_developed",
        }, optional=True),
        Line("", "indemnity", "Ultimate indemnity", DOLLARS, {
            _IS_STUDIED: "study.trended_indemnity * study.indemnity_development",
            "otherwise": "unit_ultimates.ultimate_indemnity * indemnity_level if is_developed == 1 else 0",
        }),
        Line("", "losses", "Ultimate losses", DOLLARS, {
            _IS_STUDIED: "study.developed_losses",
            "otherwise": "indemnity + unit_ultimates.ultimate_medical * medical_level if is_developed == 1 else 0",
        }),
        Line("", "claims", "Ultimate claims", _CLAIMS, {
            "not given(cost_trend_factors.policy_year)": "unit_ultimates.ultimate_count if is_developed == 1 else 0",
            "injury_type == 'medical_only'":
                "reported_claims * study.claim_development if given(reported_claims) else None",
            "otherwise": "losses / developed_severities.severity if first(developed_severities.severity, 0) > 0 else 0",
        }, optional=True),
    ],
)  # fmt: skip

_IS_SERIOUS = "injury_group in ('death', 'permanent_total_major')"

weighted_severities = Evidence(
    title="The state's severities, weighted by credibility",
    description="Every year of the records, at ultimate and at the proposed level. The average cost and the number of "
    "serious claims are weighted with outside ones, which are first scaled to the state's minor and temporary total "
    "claims.",
    exhibit="Exhibit X-2B",
    keys=[OWN_GROUP],
    across="injury_group",
    rows=listed(injury_group=GROUPS),
    uses=["countrywide_excess_severities", "prior_excess_severities"],
    lines=[
        Line("1", "reported_claims", "Reported claims", COUNT, "sum(excess_experience.reported_claims)"),
        Line("2", "state_losses", "Ultimate losses", DOLLARS, "sum(excess_experience.losses)",
             footnote="Those of Exhibit H-5A, and of each earlier year of Exhibit U-4 at the same level."),
        Line("3", "state_claims", "Ultimate claims", _CLAIMS,
             "sum(excess_experience.claims) if count(excess_experience.claims) == count(excess_experience.losses)"
             " else None", optional=True, footnote="Of the same years."),
        Line("4", "state_severity", "The state's average claim", AMOUNT,
             "state_losses / state_claims if first(state_claims, 0) > 0 else None", optional=True),
        Line("5", "given_severity", "Outside average claim", AMOUNT,
             "first(countrywide_excess_severities.severity, prior_excess_severities.severity, None)", optional=True),
        Line("6", "given_weight", "Outside share of the losses", SHARE,
             "first(countrywide_excess_severities.weight, prior_excess_severities.weight, None)", optional=True),
        Line("7", "outside_severity", "Outside average claim, at the state's level", AMOUNT, {
            _IS_SERIOUS:
                "given_severity * this(injury_group='minor_temporary_total').state_severity"
                " / this(injury_group='minor_temporary_total').given_severity"
                " if first(given_severity, 0) > 0 and given(given_weight)"
                " and first(this(injury_group='minor_temporary_total').state_severity, 0) > 0"
                " and first(this(injury_group='minor_temporary_total').given_severity, 0) > 0"
                " and first(this(injury_group='minor_temporary_total').given_weight, 0) > 0 else None",
        }, optional=True, footnote="(5) × (4) / (5) of minor and temporary total claims."),
        Line("8", "outside_claims", "Outside number of claims, at the state's size", _CLAIMS, {
            _IS_SERIOUS:
                "given_weight * this(injury_group='minor_temporary_total').state_losses"
                " / this(injury_group='minor_temporary_total').given_weight / outside_severity"
                " if given(outside_severity) else None",
        }, optional=True, footnote="(6) × (2) / (6) of minor and temporary total claims, over (7)."),
        Line("", "outside", "Outside figures", TEXT, {
            "injury_group in ('minor_temporary_total', 'medical_only')": "'not used'",
            "given(countrywide_excess_severities.injury_group)": "'countrywide'",
            "otherwise": "'last year' if given(outside_severity) else 'none'",
        }),
        Line("9", "credibility", "Credibility of the state's figures", SHARE,
             "reported_claims / (reported_claims + assumed.half_credibility_claims) if given(outside_severity) else 1",
             footnote=("", "1, as there are no outside figures to weight them with")),
        Line("10", "severity", "Average claim", AMOUNT,
             "credibility * first(state_severity, outside_severity) + (1 - credibility) * outside_severity"
             " if given(outside_severity) else state_severity", optional=True,
             footnote=("(9) × (4) + [1 − (9)] × (7)", "")),
        Line("11", "losses", "Losses", DOLLARS,
             "severity * (credibility * state_claims + (1 - credibility) * outside_claims)"
             " if given(outside_severity) else state_losses"),
        Line("12", "weight", "Share of the losses", SHARE, "losses / sum(this(injury_group=ANY).losses)"),
    ],
)  # fmt: skip

excess_indemnity_shares = Evidence(
    title="Indemnity shares of the injury groups",
    description="Indemnity's share of each injury group's ultimate losses.",
    keys=[GROUP],
    rows=listed(injury_group=GROUPS),
    printed=False,
    lines=[
        Line("", "share", "Indemnity's share", SHARE,
             "min(1, sum(excess_experience.indemnity) / sum(excess_experience.losses))"
             " if sum(excess_experience.losses) > 0 else sum(excess_experience(injury_group=ANY).indemnity)"
             " / sum(excess_experience(injury_group=ANY).losses)",
             footnote=("ultimate indemnity over ultimate losses", "that of all claims, as the group has none")),
    ],
)  # fmt: skip
