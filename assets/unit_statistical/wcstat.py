"""Declares the tables that lead from WCSTAT files to the same exposures and claims that the tabular extracts give."""

from collections.abc import Iterator
from typing import Any

from assets.records.landing import ALL_ROWS_LANDED, PLACE, PLACE_KEY
from assets.records.summing import same_columns
from assets.unit_statistical.extracts import CLAIM_COLUMNS, EXPOSURES, POLICY
from assets.unit_statistical.settings import prices_exposure
from assets.unit_statistical.wcstat_landing import SOURCE, land
from assets.unit_statistical.wcstat_resolving import UNIT_TOTALS, as_it_stands, follow_links, resolve
from ratebureau.columns import CLASS_CODE, LABEL, SETTING, WHOLE, Column
from ratebureau.exhibits.tables import Assumptions, Built, Given, Input, Query, Records, Rule
from ratebureau.filing.loading import FILE
from ratebureau.filing.settings import Settings
from ratebureau.findings import FilingError, Finding
from ratebureau.reading.labels import padded
from ratebureau.states import state_named
from ratebureau.storage.store import Store
from ratebureau.wcstat.layout import FIELDS

_IDENTITY = [*POLICY, Column("state", "Exposure state code", WHOLE)]
_NEW_IDENTITY = [Column(f"new_{c.name}", f"{c.label}, as corrected", c.kind) for c in _IDENTITY]

wcstat_layout = Input(
    title="WCSTAT layout",
    description="Field positions that replace the built-in ones.",
    keys=[
        Column("record_type", "Record type", SETTING),
        Column("field", "Field", LABEL.only(*(f.name for f in FIELDS))),
    ],
    columns=[Column("start", "First position", SETTING), Column("end", "Last position", SETTING)],
    rules=[
        Rule("start >= 1 and start <= end and end <= 250", "The positions don't fit a record of 250"),
        Rule("end - start < 18", "No field is longer than 18 characters"),
    ],
    optional=True,
    carried=True,
)


def _state_code(settings: Settings) -> int | None:
    """Returns WCSTAT's number for the filing's state, if the settings give one or the state's letters do."""
    given = settings.at("unit_statistical.state_code")
    state = state_named(settings.state)
    return int(given) if given else state.number if state else None


def _land(store: Store, table: Query) -> Built:
    settings = store.filing.settings
    if (state := _state_code(settings)) is None:
        message = f"WCSTAT names states by number, and '{settings.state}' is not a state's two letters."
        advice = "Give state_code under [unit_statistical]."
        raise FilingError(Finding("error", "fault in filing.toml", message, advice, file=FILE))
    return land(store, table, state)


raw_wcstat = Records(
    title="WCSTAT records, as received",
    description="Unit reports in the industry's fixed-width format: a row for each record, with the fields of "
    "its type. A field that can't be read is blank.",
    source=SOURCE,
    columns=[*PLACE, *FIELDS],
    uses=["wcstat_layout"],
    sql="wcstat/raw_wcstat",
    build=_land,
    unique=PLACE_KEY,
    checks={ALL_ROWS_LANDED: True},
    settings=lambda settings: [
        settings.reading.model_dump(),
        settings.effective_date.year,
        settings.quality.set_aside_share > 0,
        _state_code(settings),
    ],
)

wcstat_links = Records(
    title="WCSTAT link corrections",
    description="Policies whose carrier, number, effective date or state was corrected.",
    columns=[*_IDENTITY, *_NEW_IDENTITY],
    needs=["raw_wcstat", "class_kinds", "deductible_credit_codes"],
    uses=["carrier_successors"],
    sql="wcstat/wcstat_links",
    build=follow_links,
    unique=[column.name for column in _IDENTITY + _NEW_IDENTITY],
    lineage={column.name: [f"raw_wcstat.{column.name.removeprefix('new_')}"] for column in _IDENTITY + _NEW_IDENTITY},
    edits_faulty_tables=True,
)


def _state_rows(settings: Settings) -> list[dict[str, Any]]:
    return [{"state": Given(_state_code(settings), "unit_statistical.state_code")}]


wcstat_state = Assumptions(
    title="WCSTAT state code",
    description="The code of the filing's state. Other states' records are counted and set aside.",
    section="unit_statistical",
    columns=[Column("state", "State code", SETTING, optional=True)],
    rows=_state_rows,
)


def _credit_rows(settings: Settings) -> Iterator[dict[str, Any]]:
    key = "unit_statistical.deductible_credit_codes"
    for position, code in enumerate(settings.at(key)):
        yield {"number": position + 1, "code": Given(padded(str(code), CLASS_CODE), f"{key}.{position}")}


deductible_credit_codes = Assumptions(
    title="Deductible credit codes",
    description="The statistical codes that carry large deductible credits in WCSTAT.",
    section="unit_statistical",
    keys=[Column("number", "Number", WHOLE)],
    columns=[Column("code", "Code", CLASS_CODE)],
    rows=_credit_rows,
)

wcstat_reports = Records(
    title="WCSTAT reports of the state",
    description="The state's records, each under its policy's newest carrier, number and effective date. "
    "Units that were replaced or set aside are left out.",
    columns=[*PLACE, *FIELDS],
    needs=["raw_wcstat", "wcstat_links", "wcstat_state", "deductible_credit_codes", "unit_periods"],
    sql="wcstat/wcstat_reports",
    build=resolve,
    unique=PLACE_KEY,
    settings=lambda settings: [settings.quality.set_aside_share, prices_exposure(settings)],
    lineage=same_columns("raw_wcstat", [*PLACE, *FIELDS]),
    edits_faulty_tables=True,
)


wcstat_exposures = Records(
    title="Exposures from WCSTAT",
    description="Each policy's classes as they stand after every correction, with the unit's standard "
    "premium spread over them.",
    columns=[*PLACE, *EXPOSURES.columns],
    needs=["wcstat_reports", "deductible_credit_codes"],
    sql="wcstat/wcstat_exposures",
    unique=PLACE_KEY,
    build=as_it_stands,
    checks={UNIT_TOTALS: False},
    lineage=same_columns("wcstat_reports", [*PLACE, *EXPOSURES.columns])
    | {
        "coverage_act": ["wcstat_reports.exposure_act"],
        "manual_premium": ["wcstat_reports.premium"],
        "standard_premium": ["wcstat_reports.premium", "wcstat_reports.modification"],
        "large_deductible_credit": ["wcstat_reports.premium", "deductible_credit_codes.code"],
    },
    edits_faulty_tables=True,
)

wcstat_claims = Records(
    title="Claims from WCSTAT",
    description="Each claim as each report or correction leaves it. A withdrawn claim has nothing incurred.",
    columns=[*PLACE, *CLAIM_COLUMNS],
    needs=["wcstat_reports"],
    sql="wcstat/wcstat_claims",
    unique=PLACE_KEY,
    build=as_it_stands,
    checks={UNIT_TOTALS: False},
    lineage=same_columns("wcstat_reports", [*PLACE, *CLAIM_COLUMNS]),
    edits_faulty_tables=True,
)
