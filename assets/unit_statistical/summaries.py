"""The summary tables that the studies take from unit statistical data."""

from assets.deductibles import credits as deductibles
from assets.expenses import discount, production
from assets.experience_rating import expected_losses
from assets.hazard_groups import inputs as hazard
from assets.records.summing import summed
from ratebureau.exhibits.tables import Input, Summary

_INDEMNITY, _MEDICAL = "valued_claims.incurred_indemnity", "valued_claims.incurred_medical"
_SUBJECT = [_INDEMNITY, _MEDICAL, "valued_claims.injury_code"]

losses_by_injury = summed(
    hazard.losses_by_injury,
    "unit_statistical/losses_by_injury",
    {
        "report": ["unit_periods.latest_year"],
        **{
            name: [f"claim_totals.{name}"]
            for name in ("policy_year", "injury_type", "claim_count", "indemnity", "medical")
        },
    },
    needs=["claim_totals", "valued_claims", "unit_periods"],
)

losses_by_size = summed(
    deductibles.losses_by_size,
    "unit_statistical/losses_by_size",
    {
        "lower_bound": ["deductible_levels.deductible"],
        "claim_count": ["valued_claims.claim_count"],
        "incurred_losses": _SUBJECT,
    },
    needs=["valued_claims", "unit_periods", "deductible_levels"],
)

loss_composition = summed(
    deductibles.loss_composition,
    "unit_statistical/loss_composition",
    {
        "all_losses": [_INDEMNITY, _MEDICAL],
        "death_indemnity": [_INDEMNITY, "valued_claims.injury_code"],
        "medical": [_MEDICAL],
    },
    needs=["valued_claims", "unit_claims", "unit_periods"],
)

premium_by_hazard_group = summed(
    hazard.premium_by_hazard_group,
    "unit_statistical/premium_by_hazard_group",
    {"hazard_group": ["classes.hazard_group"], "standard_premium": ["current_exposures.standard_premium"]},
    needs=["current_exposures", "classes", "unit_periods"],
    uses=["countrywide_severities"],
)

premium_by_industry_group = summed(
    expected_losses.premium_by_industry_group,
    "unit_statistical/premium_by_industry_group",
    {
        "industry_group": ["classes.industry_group"],
        "manual_year": ["current_exposures.policy_year"],
        "manual_premium": ["current_exposures.manual_premium", "classes.experience_rated"],
        "collected_premium": ["current_exposures.standard_premium", "classes.experience_rated"],
    },
    needs=["current_exposures", "classes", "unit_periods"],
)


def _size_bands(supplied: Input, name: str, blocks: str) -> Summary:
    lineage = {
        "lower_bound": [f"{blocks}.block"],
        "risk_count": ["latest_policies.policy_number", "carriers.schedule_y"],
        "standard_premium": ["latest_policies.standard_premium", "carriers.schedule_y"],
    }
    return summed(supplied, f"unit_statistical/{name}", lineage, needs=["latest_policies", "carriers", blocks])


premium_by_size = _size_bands(discount.premium_by_size, "premium_by_size", "discount_blocks")
premium_by_current_size = _size_bands(
    discount.premium_by_current_size, "premium_by_current_size", "current_discount_blocks"
)

expense_constant_base = summed(
    production.expense_constant_base,
    "unit_statistical/expense_constant_base",
    {
        "manual_year": ["unit_assumptions.latest_policy_year"],
        "policy_count": ["latest_policies.policy_number", "carriers.stock_agency"],
        "net_premium": ["latest_policies.standard_premium", "latest_policies.large_deductible_credit"],
        "gross_premium": ["latest_policies.standard_premium"],
    },
    needs=["latest_policies", "carriers", "unit_assumptions"],
)
