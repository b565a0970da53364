"""The residual market pool's call, through to its experience by policy year."""

from assets.expenses import uncollectible
from assets.records.editing import edited, profile
from assets.records.landing import Extract, raw_table
from assets.records.summing import same_columns, summed
from checks.expectations import Bound
from ratebureau.columns import CARRIER, DATE, POLICY_YEAR, SIGNED_DOLLARS, Column

_AMOUNTS = [
    Column("gross_written_premium", "Gross written premium", SIGNED_DOLLARS),
    Column("uncollectible_premium", "Uncollectible premium", SIGNED_DOLLARS),
]
POOL_CALL = Extract(
    name="pool_call",
    title="Pool call",
    description="Each servicing carrier's cumulative written and uncollectible premium.",
    columns=[
        Column("servicing_carrier", "Servicing carrier", CARRIER),
        POLICY_YEAR,
        Column("valuation_date", "Valuation date", DATE),
        *_AMOUNTS,
    ],
    dollars=["gross_written_premium"],
    key=["servicing_carrier", "policy_year", "valuation_date"],
)

raw_pool_call = raw_table(POOL_CALL)
pool_call = edited(POOL_CALL, "pool/pool_call")
pool_call_profile = profile(
    POOL_CALL,
    "valued at",
    "",
    [Bound("uncollectible_share", "Uncollectible share", "largest_uncollectible_share", of="gross_written_premium")],
)

pool_experience = summed(
    uncollectible.pool_experience,
    "pool/pool_experience",
    same_columns("pool_call", [POLICY_YEAR, *_AMOUNTS]),
    needs=["pool_call"],
)
