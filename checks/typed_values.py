"""Finds the slips that a typed table or filing.toml may hold: a misplaced decimal point, or thousands for dollars."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from math import log10
from statistics import geometric_mean
from typing import Any

from checks.basis import ANOTHER_BASIS, plain, unusual_values
from ratebureau.exhibits.diagnosis import located, name_of
from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.exhibits.tables import Table
from ratebureau.exhibits.terms import Cell
from ratebureau.filing.loading import FILE
from ratebureau.filing.settings import Settings
from ratebureau.findings import Finding

DOUBTFUL_VALUE = "doubtful value"

# Dollar settings that have no usual range, as a worked example may make them small. No real state's is under these.
_LEAST = {
    "class_rates.full_credibility.*": 200_000,
    "deductibles.processing_expense": 1,
    "expenses.expense_constant.amount": 5,
    "expenses.premium_discount.*blocks.*.from": 500,
    "experience_mods.eligibility_premium": 100,
    "financial_calls.large_claims_from": 10_000,
}
_FAR, _ALIKE = 3, 2  # A value is far at this many times its two neighbours, if they are within that of each other.
_LARGE_CHANGE, _NOTABLE_CHANGE, _FEWEST_CHANGES = 0.15, 0.10, 4


@dataclass(frozen=True)
class Suspect:
    """A doubt that stops the filing if putting it right would move the rates by over a point."""

    finding: Finding  # A warning, which does not yet give the effect.
    name: str  # The words of the message that tell this doubt from any other.
    likely: Sequence[
        tuple[Cell, float]
    ]  # The figures that would be different. With none, it stops whatever its effect.
    is_raised: bool = False  # The warning is among the findings already.
    stops: bool = True  # Or else it only warns, as real filings have such values too.


def typed_suspects(settings: Settings, tables: Iterable[Table], sheets: Sheets) -> Iterator[Suspect]:
    """Yields the doubts about the settings and the supplied tables, each once."""
    for table in tables:
        sheet = sheets[table.name]
        if sheet.origin in ("supplied", "assumed"):
            unusual = list(_out_of_range(table, sheets))
            yield from unusual
            told = {cell for one in unusual for cell, _ in one.likely}
            if all(one.likely for one in unusual):
                odd = [*_unlike_its_neighbours(sheet, sheets), *_unlike_other_changes(sheet, sheets, settings)]
                yield from (one for one in odd if told.isdisjoint(cell for cell, _ in one.likely))
    for key, value in _numbers(settings.as_stored()):
        least = next((least for pattern, least in _LEAST.items() if fnmatchcase(key, pattern)), 0)
        if value < least <= value * 1000 and _has_amounts_of(value * 1000, sheets):
            name = f"{key} is {plain(value)}"
            advice = f"It looks like an amount in thousands: write it as {plain(value * 1000)}."
            message = f"{name}, and is seldom under {plain(least)}."
            yield Suspect(Finding("warning", ANOTHER_BASIS, message, advice, file=FILE), name, [])


def _out_of_range(table: Table, sheets: Sheets) -> Iterator[Suspect]:
    sheet = sheets[table.name]
    for found in unusual_values(table, sheets):
        finding, cell, likely = found[0]
        if finding.severity == "warning" and likely is not None:
            value = sheet.value(cell.column, cell.row)
            name, meant = f"{name_of(cell, sheets)} is {plain(value)}", f"It may be meant as {plain(likely)}."
            if sheet.origin == "assumed" and likely >= 999 * value > 0 and _has_amounts_of(likely, sheets):
                yield Suspect(finding, name, [], is_raised=True)
            else:
                cells = [(one.cell, one.likely) for one in found if one.likely is not None]
                yield Suspect(replace(finding, advice=meant), name, cells, is_raised=True)


def _unlike_its_neighbours(sheet: Sheet, sheets: Sheets) -> Iterator[Suspect]:
    """Yields the values that are far from those of the two nearest years, or hazard groups."""
    along = next((name for name in sheet.key_names if name.endswith(("_year", "hazard_group"))), None)
    if along is None:
        return
    series = defaultdict(list)
    for row in sheet.body:
        series[tuple(part for name, part in sheet.keyed(row).items() if name != along)].append(row)
    for column in (heading.name for heading in sheet.columns if heading.kind.numeric and heading.name != "report"):
        for rows in series.values():
            given = [(row, value) for row in rows if (value := sheet.value(column, row) or 0) > 0]
            for at, (row, value) in enumerate(given if len(given) > 2 else ()):
                low, high = sorted(given[n][1] for n in sorted(range(len(given)), key=lambda n: abs(n - at))[1:3])
                if high <= _ALIKE * low and not low / _FAR < value < high * _FAR:
                    usual = geometric_mean([low, high])
                    moved = value * 10.0 ** round(log10(usual / value))
                    is_near = low / 1.5 <= moved <= high * 1.5
                    yield _unlike(Cell(sheet.name, row, column), moved if is_near else float(f"{usual:.3g}"), sheets)


def _unlike_other_changes(sheet: Sheet, sheets: Sheets, settings: Settings) -> Iterator[Suspect]:
    """Yields a large change in a history of rates or benefits in which all the others are far smaller."""
    columns = [h.name for h in sheet.columns if h.name.endswith("change") and "effective_date" in sheet.key_names]
    changes = {Cell(sheet.name, row, c): value for c in columns for row in sheet.body if (value := sheet.value(c, row))}
    if len(changes) >= _FEWEST_CHANGES - (len(columns) > 1):
        *_, second, largest = sorted(changes, key=lambda cell: abs(changes[cell]))
        size, others = abs(changes[largest]), abs(changes[second])
        # A history that comes from a prior filing has been filed, and its new row is often that filing's result.
        is_new, suspect = not settings.prior_filing, _unlike(largest, changes[largest] / 10, sheets)
        if size >= max(_LARGE_CHANGE, _FAR * others):
            yield replace(suspect, stops=is_new)
        elif is_new and columns == ["change"] and size >= max(_NOTABLE_CHANGE, _ALIKE * others):
            yield replace(suspect, stops=False)


def _unlike(cell: Cell, likely: float, sheets: Sheets) -> Suspect:
    sheet = sheets[cell.table]
    name = f"{name_of(cell, sheets)} is {plain(sheet.value(cell.column, cell.row))}"
    message = f"{name}, where the rows beside it suggest about {plain(likely)}."
    finding = located(Finding("warning", DOUBTFUL_VALUE, message, "", cell.table), cell, sheets)
    # A limit by year acts on the records, so the exhibits alone can't show its effect.
    return Suspect(finding, name, [] if cell.column == "loss_limit" else [(cell, likely)])


def _has_amounts_of(dollars: float, sheets: Sheets) -> bool:
    """Tells whether the filing's premium or losses come to this much. Round figures are an example, and don't count."""
    return any(
        isinstance(value, int | float) and value >= dollars and value % 50
        for sheet in sheets.values()
        if sheet.origin in ("supplied", "summed")
        for heading in sheet.columns
        if heading.kind.additive and "payroll" not in heading.name
        for value in sheet.column(heading.name)
    )


def _numbers(value: Any, key: str = "") -> Iterator[tuple[str, float]]:
    """Yields each number in the settings, with its dotted key."""
    if isinstance(value, Mapping | list):
        for name, inner in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _numbers(inner, f"{key}.{name}" if key else str(name))
    elif isinstance(value, int | float):
        yield key, value
