"""Lists the fields that are read from WCSTAT, and where each stands in its record."""

import csv
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ratebureau.columns import CARRIER, CLASS_CODE, DATE, INJURY_CODE, LABEL, TEXT, WHOLE, Column, Kind
from ratebureau.findings import FilingError, Finding

RECORD_LENGTH = 250
LINK, HEADER, EXPOSURE, LOSS, UNIT_TOTAL, CASE_REPORT, FILE_TOTAL = 0, 1, 4, 5, 6, 7, 9
RECORD_TYPES = (HEADER, 2, 3, EXPOSURE, LOSS, UNIT_TOTAL, CASE_REPORT, FILE_TOTAL)


class Place(NamedTuple):
    """Gives a field's first and last position, counted from 1."""

    start: int
    end: int

    @property
    def width(self) -> int:
        return self.end - self.start + 1


Places = Mapping[str, Place]  # By field.
Layout = Mapping[int, Places]  # By record type.

_LETTERED = Kind("integer", minimum=0, lettered=True)
_DOLLARS = Kind("integer", style="dollars", minimum=0, additive=True)
FIELDS = tuple(
    Column(name, label, kind, optional=True)
    for name, label, kind in (
        ("record_type", "Record type", WHOLE),
        ("carrier", "Carrier", CARRIER),
        ("policy_number", "Policy number", TEXT),
        ("state", "Exposure state code", WHOLE),
        ("policy_effective_date", "Policy effective date", DATE),
        ("report", "Report level", Kind("integer", minimum=1, maximum=10, lettered=True)),
        ("correction", "Correction", _LETTERED),
        ("correction_type", "Correction type", LABEL.only(*"AEHLMT")),
        ("previous_report", "Previous report level", WHOLE),
        ("previous_carrier", "Previous carrier", CARRIER),
        ("previous_policy_number", "Previous policy number", TEXT),
        ("previous_effective_date", "Previous effective date", DATE),
        ("previous_state", "Previous state code", WHOLE),
        ("update_type", "Previous (P) or revised (R)", LABEL.only("P", "R")),
        ("class_code", "Class or statistical code", CLASS_CODE),
        ("exposure_act", "Exposure act", WHOLE),
        ("modification", "Modification, in thousandths", WHOLE),
        ("rate", "Rate, in thousandths", WHOLE),
        ("payroll", "Payroll", _DOLLARS),
        ("premium", "Premium; in a unit total, standard premium", _DOLLARS),
        ("claim_count", "Claims", WHOLE),
        ("accident_date", "Accident date", DATE),
        ("claim_number", "Claim number", TEXT),
        ("injury_code", "Injury code", INJURY_CODE.only(*(f"{code:02}" for code in range(1, 12)))),
        ("incurred_indemnity", "Incurred indemnity", _DOLLARS),
        ("incurred_medical", "Incurred medical", _DOLLARS),
        ("paid_indemnity", "Paid indemnity", _DOLLARS),
        ("paid_medical", "Paid medical", _DOLLARS),
        ("record_count", "Records in the unit or file", WHOLE),
        ("unit_count", "Units in the file", WHOLE),
        ("risk_id", "Risk", TEXT),
        ("replacement", "R on a replacement report", TEXT),
        ("policy_expiration_date", "Policy expiration date", DATE),
        ("three_year_policy", "Y on a three-year policy", TEXT),
        ("catastrophe_number", "Catastrophe number", WHOLE),
        ("coverage_act", "Coverage act of a loss", WHOLE),
        ("settlement_code", "Type of settlement", WHOLE),
        ("fraud_code", "Fraudulent claim code", WHOLE),
    )
)
FIELD = {field.name: field for field in FIELDS}
# No figure rests on these, or a blank has a meaning of its own.
MAY_BE_BLANK = frozenset(
    {"correction", "correction_type", "modification", "rate", "payroll", "accident_date", "claim_number"}
    | {"claim_count", "paid_indemnity", "paid_medical", "risk_id", "replacement"}
    | {"policy_expiration_date", "three_year_policy", "catastrophe_number", "coverage_act", "settlement_code"}
    | {"fraud_code"}
    | {field.name for field in FIELDS if field.name.startswith("previous_")}
)


@cache
def _built_in() -> list[dict[str, str]]:
    with Path(__file__).with_name("layout.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def layout(replaced: Iterable[Mapping[str, Any]] = ()) -> Layout:
    """Returns the built-in layout, with a user's own positions for any of its fields."""
    found: dict[int, dict[str, Place]] = {}
    for row in _built_in():
        found.setdefault(int(row["record_type"]), {})[row["field"]] = Place(int(row["start"]), int(row["end"]))
    for own in replaced:
        if own["field"] not in found.get(own["record_type"], {}):
            message = f"No field {own['field']} is read from record type {own['record_type']}."
            types = " or ".join(str(record_type) for record_type, places in found.items() if own["field"] in places)
            advice = f"In wcstat_layout, give it record type {types}."
            raise FilingError(Finding("error", "unknown field", message, advice, column="field", value=own["field"]))
        found[own["record_type"]][own["field"]] = Place(own["start"], own["end"])
    return found
