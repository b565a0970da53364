"""Counts the unit records that are not the state's ordinary experience, for the page on the data."""

from assets.reference.left_out import left_out

left_out_claims = left_out(
    "Claims left out",
    "The claims that their codes take out of the studies, or out of the modifications alone.",
    "unit_statistical/left_out_claims",
    records="coded_claims.claim_count",
    dollars="coded_claims.incurred_losses",
    needs=["coded_claims"],
    uses=["catastrophe_rulings", "catastrophe_call", "policy_year_call"],
)

left_out_exposures = left_out(
    "Exposures left out",
    "The policies that have premium under a federal act or class.",
    "unit_statistical/left_out_exposures",
    records="current_exposures.policy_number",
    dollars="current_exposures.standard_premium",
    needs=["current_exposures"],
)
