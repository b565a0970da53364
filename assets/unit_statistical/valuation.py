"""Settles which records count: corrections replace what they correct, and each year has its report."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from assets.records.editing import thresholds
from assets.records.landing import PLACE, PLACE_KEY
from assets.records.summing import RECONCILED, reconciled, same_columns
from assets.reference.catastrophes import CATASTROPHE
from assets.unit_statistical.extracts import (
    CLAIM_COUNT,
    CLASS,
    CORRECTION,
    EXPOSURES,
    INJURY,
    LOSSES,
    POLICY,
    REPORT,
    STANDARD_PREMIUM,
)
from assets.unit_statistical.settings import prices_exposure
from ratebureau.columns import DOLLARS, LABEL, POLICY_YEAR, SETTING, TEXT, WHOLE, YEAR, Column
from ratebureau.exhibits.tables import Assumptions, Built, Given, Query, Records
from ratebureau.filing.settings import Settings
from ratebureau.storage.store import Store

STUDIES = ("deductibles", "hazard_groups", "experience_rating")
STATUS = LABEL.only("counted", "replaced", "after the valuation", "nothing incurred", "left out")
_LEFT_OUT = LABEL.only("federal", "catastrophe", "non_compensable", "fraudulent")

unit_assumptions = Assumptions(
    title="Unit statistical valuation",
    description="The policy year that is taken at first report.",
    section="unit_statistical",
    columns=[Column("latest_policy_year", "Latest policy year", YEAR)],
)


def _periods(settings: Settings) -> Iterator[dict[str, Any]]:
    latest = settings.at("unit_statistical.latest_policy_year")
    for study in STUDIES:
        key = f"{study}.unit_years" if settings.at(f"{study}.unit_years") else "unit_statistical.years"
        years = settings.at(key)
        yield {
            "study": study,
            "years": Given(years, key),
            "first_year": latest - years + 1,
            "latest_year": latest,
        }


unit_periods = Assumptions(
    title="Unit statistical periods",
    description="The policy years that each study takes.",
    section="unit_statistical",
    keys=[Column("study", "Study", LABEL.only(*STUDIES))],
    columns=[
        Column("years", "Years", SETTING),
        Column("first_year", "First policy year", YEAR),
        Column("latest_year", "Latest policy year", YEAR),
    ],
    rows=_periods,
)

_CODES = [f"unit_claims.{name}" for name in ("catastrophe_number", "coverage_act", "settlement_code", "fraud_code")]
_CLAIM = [*PLACE, *POLICY, Column("claim_number", "Claim number", TEXT), replace(CATASTROPHE, optional=True)]
coded_claims = Records(
    title="Claims with special codes",
    description="The row that stands of each claim that has had a catastrophe number or a federal act, or has been "
    "non-compensable or fraudulent. A federal claim and an excluded catastrophe's leave every study. The other two "
    "leave only the modifications.",
    columns=[
        *_CLAIM,
        Column("left_out", "Why it is left out", _LEFT_OUT, optional=True),
        Column("accident", "The accident that it shares", TEXT, optional=True),
        CLAIM_COUNT,
        Column("incurred_losses", "Incurred losses", DOLLARS),
    ],
    needs=["unit_claims", "class_kinds", "unit_assumptions"],
    uses=["catastrophe_rulings"],
    sql="unit_statistical/coded_claims",
    unique=PLACE_KEY,
    lineage=same_columns("unit_claims", [*_CLAIM, CLAIM_COUNT])
    | {
        "left_out": [*_CODES, "catastrophe_rulings.treatment", "class_kinds.kind"],
        "accident": ["unit_claims.catastrophe_number"],
        "incurred_losses": [f"unit_claims.{column.name}" for column in LOSSES],
    },
)

_VALUED = [*PLACE, REPORT, CLASS, INJURY, CLAIM_COUNT, *LOSSES]
_STANDING = ["unit_claims.report", "unit_claims.correction", "unit_assumptions.latest_policy_year"]
valued_claims = Records(
    title="Valued claims",
    description="Every claim record, and whether it counts. A claim's value is its newest record up to its "
    "policy year's report, so a closed claim still counts.",
    columns=[
        *_VALUED,
        POLICY_YEAR,
        Column("status", "Status", STATUS),
        Column("through_report", "Last report at which it stands, or 0", WHOLE),
    ],
    needs=["unit_claims", "coded_claims", "unit_assumptions"],
    sql="unit_statistical/valued_claims",
    unique=PLACE_KEY,
    build=reconciled,
    checks=RECONCILED,
    lineage=same_columns("unit_claims", _VALUED)
    | {
        "policy_year": ["unit_claims.policy_effective_date"],
        "status": [*_STANDING, "coded_claims.left_out"],
        "through_report": _STANDING,
    },
)

_REPLACED = [*PLACE, CORRECTION, STANDARD_PREMIUM]
replaced_exposures = Records(
    title="Replaced exposures",
    description="The exposure records that a later correction of their policy replaces.",
    columns=[*_REPLACED, Column("last_correction", "The policy's highest correction", WHOLE)],
    needs=["unit_exposures"],
    sql="unit_statistical/replaced_exposures",
    unique=PLACE_KEY,
    lineage=same_columns("unit_exposures", _REPLACED) | {"last_correction": ["unit_exposures.correction"]},
)


def _settle_exposures(store: Store, table: Query) -> Built:
    built = reconciled(store, table)
    if prices_exposure(store.filing.settings):
        store.run("unit_statistical/exposure_bases")
    return built


current_exposures = Records(
    title="Current exposures",
    description="Each policy's exposures as last corrected, without statistical codes and federal acts.",
    columns=[*PLACE, *EXPOSURES.columns, POLICY_YEAR],
    needs=["unit_exposures", "replaced_exposures", "class_kinds", "unit_periods"],
    uses=["policy_year_call", "classes"],
    sql="unit_statistical/current_exposures",
    build=_settle_exposures,
    checks=RECONCILED,
    settings=lambda settings: [thresholds(settings), prices_exposure(settings)],
    unique=PLACE_KEY,
    lineage=same_columns("unit_exposures", [*PLACE, *EXPOSURES.columns])
    | {"policy_year": ["unit_exposures.policy_effective_date"]},
)

_OF_A_POLICY = [*POLICY, *(c for c in EXPOSURES.columns if c.name in ("standard_premium", "large_deductible_credit"))]
latest_policies = Records(
    title="Policies of the latest year",
    description="Each policy's standard premium and large deductible credit.",
    columns=_OF_A_POLICY,
    unique=[column.name for column in POLICY],
    needs=["current_exposures", "unit_assumptions"],
    sql="unit_statistical/latest_policies",
    build=reconciled,
    checks=RECONCILED,
    lineage=same_columns("current_exposures", _OF_A_POLICY),
)
