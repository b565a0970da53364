"""Writes class_rates.csv, which carriers load into their own systems."""

import csv
from pathlib import Path

from assets.reports.confidential import published
from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.exhibits.tables import Report
from ratebureau.output.figures import as_text, plain, write_csv
from ratebureau.output.results import Results

RATE_TABLES = ("class_rates", "amended_rates")
_FIGURES = ("current", "proposed", "change", "loss_cost")
_IN_PLACES = ("current", "proposed", "loss_cost")


def rates_of(sheets: Sheets) -> Sheet:
    """Returns the table that has each class's rate: the annual filing's, or an amendment's."""
    return next(sheets[name] for name in RATE_TABLES if name in sheets)


def places_of(sheets: Sheets) -> int:
    """Returns the decimal places of a rate."""
    return int((sheets.get("class_rate_assumptions") or sheets["amendment_assumptions"]).value("places"))


def expected_loss_rates_of(sheets: Sheets) -> dict[int, dict[str, float]]:
    """Returns each policy year's expected loss rates, by class. A filing with no Table A has none."""
    found: dict[int, dict[str, float]] = {}
    if sheet := sheets.get("table_a") or sheets.get("expected_loss_rates"):
        for (code, year), row in sheet.index.items():
            found.setdefault(year, {})[code] = sheet.value("expected_loss_rate", row)
    return dict(sorted(found.items()))


def _basis(sheets: Sheets, key: tuple[str]) -> str:
    """Says what set a class's rate."""
    if "amended_rates" in sheets:
        return "law amendment"
    if "selected_class_rates" in sheets and key in sheets["selected_class_rates"].index:
        return "selected"
    if key not in (held := sheets["held_class_rates"]).index:
        return "new class"
    return f"{limit} limit" if (limit := held.value("limit", held.index[key])) else "formula"


def _write(results: Results, path: Path) -> dict[str, int]:
    sheets = results.sheets
    rates, classes, by_year = rates_of(sheets), sheets["classes"], expected_loss_rates_of(sheets)

    def figure(column: str, row: int) -> str:
        places = places_of(sheets) if column in _IN_PLACES else rates.headings[column].kind.decimals
        return "" if (value := rates.value(column, row)) is None else plain(value, places)

    def described(column: str, key: tuple[str]) -> str:
        return as_text(str(classes.value(column, classes.index[key]) or ""))

    header = ["class_code", "industry_group", *_FIGURES, "basis", "name", "minimum_premium", "hazard_group"]
    header += ["exposure_basis", *(f"expected_loss_rate_{year}" for year in by_year)]
    rows = (
        [
            *(described(column, key) for column in ("class_code", "industry_group")),
            *(figure(column, row) for column in _FIGURES),
            _basis(sheets, key),
            described("name", key),
            figure("minimum_premium", row),
            *(described(column, key) for column in ("hazard_group", "exposure_basis")),
            *(plain(own[key[0]], 2) if key[0] in own else "" for own in by_year.values()),
        ]
        for row, key in enumerate(rates.rows)
    )
    write_csv(path, header, rows)
    return {"classes": len(rates.rows)}


def _count(path: Path) -> dict[str, int]:
    with path.open(encoding="utf-8", newline="") as file:
        return {"classes": len({row["class_code"] for row in csv.DictReader(file) if row["basis"]})}


class_rate_table = Report(
    title="Rate table",
    description="Each class's rate, loss cost, minimum premium and expected loss rates, for carriers to load.",
    file="class_rates.csv",
    needs=[RATE_TABLES],
    write=published(_write),
    count=_count,
)
