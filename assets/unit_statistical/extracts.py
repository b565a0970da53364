"""The exposure and claim extracts."""

from dataclasses import replace

from assets.records.editing import edited, profile
from assets.records.landing import Extract, raw_table
from assets.reference.catastrophes import CATASTROPHE
from assets.reference.tables import CLASS_KIND, EXPOSURE_BASIS, STATISTICAL_CODES
from checks.expectations import Bound
from ratebureau.columns import CARRIER, CLASS_CODE, COUNT, DATE, DOLLARS, INJURY_CODE, NUMBER, TEXT, WHOLE, Column, Kind
from ratebureau.exhibits.tables import Built, Query, Records
from ratebureau.storage.store import Store

POLICY = (
    Column("carrier", "Carrier", CARRIER),
    Column("policy_number", "Policy number", TEXT),
    Column("policy_effective_date", "Policy effective date", DATE),
)
REPORT = Column("report", "Report level", Kind("integer", minimum=1, maximum=99, lettered=True))
CORRECTION = Column(
    "correction",
    "Correction",
    Kind("integer", minimum=0, maximum=99, lettered=True),
    optional=True,
    default="0",
)
CLASS = Column("class_code", "Class", CLASS_CODE)
INJURY = Column("injury_code", "Injury code", INJURY_CODE.only(*(f"{code:02}" for code in range(1, 12))))
LOSSES = (
    Column("incurred_indemnity", "Incurred indemnity", DOLLARS),
    Column("incurred_medical", "Incurred medical", DOLLARS),
)
_CODE = Kind("integer", minimum=0, maximum=99)
ACT = Column("coverage_act", "Coverage act", _CODE, optional=True)
STANDARD_PREMIUM = Column("standard_premium", "Standard premium", DOLLARS)
CLAIM_COUNT = Column("claim_count", "Claims that the record stands for", COUNT)
EMPTY_SHARE = Bound("empty_share", "Share of records with no amount", "largest_empty_share")
LARGEST_CLAIM = Bound("largest_claim", "Largest claim", "largest_claim")
_MONTHS = [Column(f"{end}_month", f"Month of the {end} policy", WHOLE, optional=True) for end in ("first", "last")]
_TYPICAL = [
    column
    for loss in LOSSES
    for column in (
        Column(f"with_{loss.name}", f"Records with {loss.label.lower()}", COUNT, optional=True),
        Column(f"typical_{loss.name}", f"{loss.label}, as their geometric mean", NUMBER, optional=True),
    )
]

EXPOSURES = Extract(
    name="unit_exposures",
    title="Unit exposures",
    description="Payroll and premium by policy and class.",
    columns=[
        *POLICY,
        CORRECTION,
        CLASS,
        Column("payroll", "Payroll", DOLLARS),
        Column("manual_premium", "Manual premium", DOLLARS),
        STANDARD_PREMIUM,
        Column("large_deductible_credit", "Large deductible credit", DOLLARS, optional=True, default="0"),
        Column("risk_id", "Risk", TEXT, optional=True),
        ACT,
    ],
    dollars=["standard_premium"],
)

CLAIMS = Extract(
    name="unit_claims",
    title="Unit claims",
    description="Each claim's incurred losses, at each report and correction.",
    columns=[
        *POLICY,
        REPORT,
        CORRECTION,
        Column("claim_number", "Claim number", TEXT),
        Column("accident_date", "Accident date", DATE),
        CLASS,
        INJURY,
        *LOSSES,
        replace(CATASTROPHE, optional=True),
        ACT,
        Column("settlement_code", "Type of settlement", _CODE, optional=True),
        Column("fraud_code", "Fraudulent claim code", _CODE, optional=True),
        Column("policy_expiration_date", "Policy expiration date, if not a year on", DATE, optional=True),
    ],
    dollars=["incurred_indemnity", "incurred_medical"],
    key=["carrier", "policy_number", "policy_effective_date", "claim_number", "report", "correction"],
)
# WCSTAT may group small claims in one record, which has no accident date.
CLAIM_COLUMNS = [
    *(replace(c, optional=True) if c.name == "accident_date" else c for c in CLAIMS.columns),
    CLAIM_COUNT,
]


def _list_kinds(store: Store, table: Query) -> Built:
    store.run(table.sql, statistical_codes=STATISTICAL_CODES)
    return Built()


class_kinds = Records(
    title="Classes that are not ordinary",
    description="The statistical codes, and each class that is not rated on payroll in the usual way.",
    keys=[CLASS],
    columns=[CLASS_KIND, EXPOSURE_BASIS],
    uses=["classes"],
    sql="unit_statistical/class_kinds",
    build=_list_kinds,
    lineage={name: [f"classes.{name}"] for name in ("class_code", "kind", "exposure_basis")},
)

raw_unit_exposures = raw_table(EXPOSURES)
unit_exposures = edited(
    EXPOSURES,
    "unit_statistical/unit_exposures",
    "wcstat_exposures",
    ["carriers", "classes", "class_kinds"],
    identifiers={"policy_number": ["policy_effective_date"]},
)
unit_exposures_profile = profile(EXPOSURES, "", "class", [EMPTY_SHARE], _MONTHS)

raw_unit_claims = raw_table(CLAIMS)
unit_claims = edited(
    CLAIMS,
    "unit_statistical/unit_claims",
    "wcstat_claims",
    ["carriers", "classes", "class_kinds", "unit_exposures"],
    CLAIM_COLUMNS,
    {
        "policy_number": ["policy_effective_date", "accident_date", "claim_number"],
        "claim_number": ["policy_effective_date", "accident_date", "policy_number"],
    },
)
unit_claims_profile = profile(CLAIMS, "at report", "injury code", [LARGEST_CLAIM, EMPTY_SHARE], [*_MONTHS, *_TYPICAL])
