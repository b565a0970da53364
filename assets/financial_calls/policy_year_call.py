"""The policy year call and its large claims, limited and summed over carriers."""

from dataclasses import replace

from assets.financial_calls.assumptions import CALL_MEASURE
from assets.records.editing import edited, profile
from assets.records.landing import PLACE, PLACE_KEY, Extract, raw_table
from assets.records.summing import RECONCILED, reconciled, same_columns
from assets.reference.catastrophes import CATASTROPHE
from assets.reference.left_out import left_out
from checks.expectations import Bound
from ratebureau.columns import CARRIER, POLICY_YEAR, SETTING, SIGNED_DOLLARS, TEXT, WHOLE, YEAR, Column, Kind
from ratebureau.exhibits.sheet import Triangle
from ratebureau.exhibits.tables import Records, Summary

AGE = Column("age", "Age in months", SETTING)
TOTAL = Kind("number", style="grouped", additive=True)  # Dollars, or claims.
_CELL = [Column("carrier", "Carrier", CARRIER), POLICY_YEAR, Column("valuation_year", "Valuation year", YEAR)]
_LOSSES = [
    Column(f"{basis}_{part}", f"{basis.capitalize()} {part}", SIGNED_DOLLARS)
    for basis in ("paid", "incurred")
    for part in ("indemnity", "medical")
]
_CARRIERS = Column("carriers", "Carriers", WHOLE)
_CLAIMS = Column("indemnity_claims", "Indemnity claims", Kind("integer", style="grouped", additive=True))

CALL = Extract(
    name="policy_year_call",
    title="Policy year call",
    description="Each carrier's cumulative premium, losses and claims, valued at 31 December.",
    columns=[
        *_CELL,
        Column("standard_premium", "Standard premium", SIGNED_DOLLARS),
        *_LOSSES,
        _CLAIMS,
    ],
    dollars=["incurred_indemnity", "incurred_medical"],
    key=["carrier", "policy_year", "valuation_year"],
)
LARGE_CLAIMS = Extract(
    name="large_claims",
    title="Large claims",
    description="The claims in the policy year call that may pass the loss limit, at each valuation.",
    columns=[*_CELL, Column("claim_number", "Claim number", TEXT), *_LOSSES, replace(CATASTROPHE, optional=True)],
    dollars=CALL.dollars,
    key=[*CALL.key, "claim_number"],
    may_be_empty=True,
)
CATASTROPHE_CALL = Extract(
    name="catastrophe_call",
    title="Catastrophe call",
    description="The part of the policy year call's losses and claims that comes from each catastrophe.",
    columns=[*_CELL, CATASTROPHE, *_LOSSES, _CLAIMS],
    dollars=CALL.dollars,
    key=[*CALL.key, CATASTROPHE.name],
    may_be_empty=True,
)

raw_policy_year_call = raw_table(CALL)
policy_year_call = edited(CALL, "financial_calls/policy_year_call", uses=["carriers", "excluded_carriers"])
policy_year_call_profile = profile(
    CALL, "valued in", "", [Bound("loss_ratio", "Loss ratio", "largest_loss_ratio", of="standard_premium")]
)

raw_large_claims = raw_table(LARGE_CLAIMS)
large_claims = edited(
    LARGE_CLAIMS,
    "financial_calls/large_claims",
    uses=["carriers", "excluded_carriers", "raw_policy_year_call"],
    identifiers={"claim_number": ["policy_year", "valuation_year"]},
)
large_claims_profile = profile(
    LARGE_CLAIMS, "valued in", "", [Bound("largest_claim", "Largest claim", "largest_claim")]
)

raw_catastrophe_call = raw_table(CATASTROPHE_CALL)
catastrophe_call = edited(
    CATASTROPHE_CALL, "financial_calls/catastrophe_call", uses=["carriers", "excluded_carriers", "raw_policy_year_call"]
)
catastrophe_call_profile = profile(CATASTROPHE_CALL, "valued in", "", [])

left_out_of_the_call = left_out(
    "Losses left out of the call",
    "Each excluded catastrophe's indemnity claims and incurred losses, at each carrier's newest valuation.",
    "financial_calls/left_out_of_the_call",
    records="catastrophe_call.indemnity_claims",
    dollars="catastrophe_call.incurred_indemnity",
    needs=["limited_call"],
    uses=["catastrophe_call"],
)

_REPORTED = [f"policy_year_call.{measure}" for measure in CALL_MEASURE.kind.choices]
_CATASTROPHES = [*(f"catastrophe_call.{c.name}" for c in (*_LOSSES, _CLAIMS)), "catastrophe_rulings.treatment"]
_EXCESS = [
    *(f"large_claims.{c.name}" for c in _LOSSES),
    "call_loss_limit.loss_limit",
    "loss_limits.loss_limit",
]
limited_call = Records(
    title="Limited policy year call",
    description="The call without excluded catastrophes, and with each large claim's excess over the limit taken off.",
    columns=[
        *PLACE,
        *_CELL[:2],
        CALL_MEASURE,
        AGE,
        Column("reported", "Reported", TOTAL),
        Column("catastrophes", "Excluded catastrophes", TOTAL),
        Column("excess", "Excess over the limit", TOTAL),
        Column("amount", "Limited amount", TOTAL),
    ],
    needs=["policy_year_call"],
    uses=["large_claims", "call_loss_limit", "loss_limits", "catastrophe_call", "catastrophe_rulings"],
    unique=[*PLACE_KEY, "measure"],
    sql="financial_calls/limited_call",
    build=lambda store, table: reconciled(store, table, is_delivered="large_claims" in store.facts),
    checks=RECONCILED,
    lineage=same_columns("policy_year_call", [*PLACE, *_CELL[:2]])
    | {
        "age": ["policy_year_call.valuation_year", "policy_year_call.policy_year"],
        "reported": _REPORTED,
        "catastrophes": _CATASTROPHES,
        "excess": _EXCESS,
        "amount": [*_REPORTED, *_CATASTROPHES, *_EXCESS],
    },
)

_FROM_THE_CALL = same_columns("limited_call", [CALL_MEASURE, POLICY_YEAR, AGE]) | {"carriers": ["limited_call.carrier"]}
matched_totals = Summary(
    title="Matched totals",
    description="Amounts at one age and the next, of the carriers that report both.",
    keys=[CALL_MEASURE, POLICY_YEAR, AGE],
    across="age",
    triangle=Triangle(),
    columns=[
        _CARRIERS,
        Column("earlier", "Amount at the age", TOTAL),
        Column("later", "Amount a year later", TOTAL),
        Column("recency", "Rank among policy years, latest first", SETTING),
    ],
    needs=["limited_call"],
    sql="financial_calls/matched_totals",
    build=reconciled,
    checks=RECONCILED,
    lineage=_FROM_THE_CALL | {"earlier": ["limited_call.amount"], "later": ["limited_call.amount"]},
)

latest_totals = Summary(
    title="Latest totals",
    description="All carriers' amounts at each policy year's newest valuation.",
    keys=[CALL_MEASURE, POLICY_YEAR],
    across="measure",
    columns=[AGE, _CARRIERS, Column("latest", "Latest amount", TOTAL)],
    needs=["limited_call"],
    sql="financial_calls/latest_totals",
    build=reconciled,
    checks=RECONCILED,
    lineage=_FROM_THE_CALL | {"latest": ["limited_call.amount"]},
)
