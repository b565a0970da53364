"""Settles which records count: corrections replace what they correct, and each year has its report."""

from collections.abc import Iterator
from typing import Any

from assets.records.editing import thresholds
from assets.records.landing import PLACE, PLACE_KEY
from assets.records.summing import RECONCILED, reconciled, same_columns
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
from ratebureau.columns import LABEL, POLICY_YEAR, SETTING, WHOLE, YEAR, Column
from ratebureau.exhibits.tables import Assumptions, Given, Records
from ratebureau.filing.settings import Settings

STUDIES = ("deductibles", "hazard_groups", "experience_rating")
STATUS = LABEL.only("counted", "replaced", "after the valuation", "nothing incurred")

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
    needs=["unit_claims", "unit_assumptions"],
    sql="unit_statistical/valued_claims",
    unique=PLACE_KEY,
    build=reconciled,
    checks=RECONCILED,
    lineage=same_columns("unit_claims", _VALUED)
    | {
        "policy_year": ["unit_claims.policy_effective_date"],
        "status": _STANDING,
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

current_exposures = Records(
    title="Current exposures",
    description="Each policy's exposures as last corrected.",
    columns=[*PLACE, *EXPOSURES.columns, POLICY_YEAR],
    needs=["unit_exposures", "replaced_exposures", "unit_periods"],
    uses=["policy_year_call"],
    sql="unit_statistical/current_exposures",
    build=reconciled,
    checks=RECONCILED,
    settings=thresholds,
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
