"""Gathers the period's exposures and claims by risk. No finding here may name a risk: findings are on the page."""

from assets.records.landing import PLACE, PLACE_KEY
from assets.records.summing import RECONCILED, reconciled, same_columns
from assets.unit_statistical.extracts import CLAIM_COUNT, CLASS, POLICY
from checks.edits import EDITS
from ratebureau.columns import DOLLARS, FLAG, POLICY_YEAR, TEXT, Column
from ratebureau.exhibits.tables import Built, Query, Records
from ratebureau.findings import CheckResult
from ratebureau.storage.store import Store

RISK = Column("risk", "Risk", TEXT)
PREMIUM = Column("manual_premium", "Manual premium", DOLLARS)
EXPECTED = Column("expected_losses", "Expected losses", DOLLARS)
_EXPOSURE = [*PLACE, *POLICY, POLICY_YEAR, CLASS, Column("payroll", "Payroll", DOLLARS), PREMIUM]


def _name_risks(store: Store, table: Query) -> Built:
    """Assigns each exposure to its risk, and checks for risk identifiers that conflict."""
    has_ids, may_share_names = store.ask(table.sql).row(0)
    if has_ids:
        store.run("experience_mods/edits/changing_ids", table=table.name)
    if may_share_names:
        store.run("experience_mods/edits/same_names", table=table.name)
    found = store.ask("experience_mods/edits/found", table=table.name)["edit"]
    return Built([CheckResult(EDITS, found.is_empty(), "; ".join(found) or "Each policy belongs to one risk")])


risk_exposures = Records(
    title="Exposures by risk",
    description="The period's exposures, each with its risk: its risk_id, or else its carrier and policy number.",
    columns=[RISK, *_EXPOSURE],
    unique=PLACE_KEY,
    needs=["current_exposures", "mod_period"],
    sql="experience_mods/risk_exposures",
    build=_name_risks,
    checks={EDITS: False},
    lineage=same_columns("current_exposures", _EXPOSURE)
    | {"risk": [f"current_exposures.{name}" for name in ("risk_id", "carrier", "policy_number")]},
)

risk_claims = Records(
    title="Claims by risk",
    description="The claims that count in the period, each with its policy's risk. One with no policy has no risk.",
    columns=[
        *PLACE,
        Column("risk", "Risk", TEXT, optional=True),
        POLICY_YEAR,
        Column("experience_rated", "Counts in the modification", FLAG),
        CLAIM_COUNT,
        Column("incurred_losses", "Incurred losses", DOLLARS),
    ],
    unique=PLACE_KEY,
    needs=["valued_claims", "coded_claims", "risk_exposures", "classes", "mod_period"],
    uses=["unit_claims"],
    sql="experience_mods/risk_claims",
    build=reconciled,
    checks=RECONCILED,
    lineage=same_columns("valued_claims", [*PLACE, POLICY_YEAR, CLAIM_COUNT])
    | {
        "risk": ["risk_exposures.risk", "unit_claims.carrier", "unit_claims.policy_number"],
        "experience_rated": ["unit_claims.class_code", "classes.experience_rated", "coded_claims.left_out"],
        "incurred_losses": ["valued_claims.incurred_indemnity", "valued_claims.incurred_medical"],
    },
)

_PREMIUM = ["risk_exposures.manual_premium", "classes.experience_rated"]
_EXPECTED = [
    "risk_exposures.payroll",
    "table_a.expected_loss_rate",
    "mod_loss_rates.expected_loss_rate",
    "classes.experience_rated",
]
risk_expected_losses = Records(
    title="Expected losses by risk",
    description="Each risk's manual premium and expected losses in rated classes, whether or not it is eligible.",
    keys=[RISK],
    columns=[
        PREMIUM,
        EXPECTED,
        Column("earlier_premium", "Manual premium before the latest year", DOLLARS),
        Column("earlier_expected_losses", "Expected losses before the latest year", DOLLARS),
    ],
    needs=["risk_exposures", "current_exposures", "classes", "table_a", "mod_period"],
    uses=["mod_loss_rates"],
    sql="experience_mods/risk_expected_losses",
    build=reconciled,
    checks=RECONCILED,
    lineage={
        "risk": ["risk_exposures.risk"],
        "manual_premium": _PREMIUM,
        "expected_losses": _EXPECTED,
        "earlier_premium": _PREMIUM,
        "earlier_expected_losses": _EXPECTED,
    },
)
