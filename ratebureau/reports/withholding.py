"""Finds the figures that rest on too few risks, claims or carriers to be published, and those that give them back."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import NamedTuple

from ratebureau.exhibits.sheet import Heading, Key, Sheet, Sheets, once_per_sheet
from ratebureau.exhibits.terms import Call, Cell, Term, cells, inside
from ratebureau.exhibits.vocabulary import WORDS, RangeWord
from ratebureau.output.results import Results

_LARGEST_RATIO = 1_000


class _Withheld(float):
    def __str__(self) -> str:
        return "withheld"


# It takes a figure's place: a report prints it as the word, and a chart leaves it out, as it is not a number.
WITHHELD = _Withheld("nan")


@dataclass(frozen=True, kw_only=True, eq=False)
class Experience:
    """Tables of amounts by class, band or the like, where one such part may have too few contributors to publish."""

    tables: Sequence[str]
    part: Sequence[str]  # The keys that name a part. Its amounts are published or withheld together.
    period: Sequence[str] = ()  # A part needs enough contributors for each value of these keys.
    fewest: int = 3
    count: str = ""  # The column that counts a row's contributors,
    query: str = ""  # or else the query that counts them for each part and period,
    query_reads: str = ""  # in a filing that has this table.
    # Each way in which parts are added up, as the columns that a total's parts share. One total of them all is ().
    totals: Sequence[Sequence[str]] = ((),)
    described_in: str = ""  # A table with a row for each part, which has those columns.
    ratios_by: Collection[str] = ()  # In a table with one of these keys, ratios are withheld as well as dollars.


class _Source(NamedTuple):
    """A withheld part that a figure is made from."""

    experience: Experience
    part: Key
    contributors: int


class _Row(NamedTuple):
    sheet: Sheet
    number: int
    part: Key
    period: Key
    contributors: int | None  # None in a supplied table that doesn't say.


@once_per_sheet
def is_amount(sheet: Sheet, column: str) -> bool:
    """Tells whether a column may hold dollars: by its kind, or because a value is too large to be a ratio."""
    kind = sheet.headings[column].kind
    if kind.style == "dollars" or kind.type != "number":
        return kind.style == "dollars"
    is_large = any(isinstance(value, int | float) and abs(value) >= _LARGEST_RATIO for value in sheet.values[column])
    return is_large or (kind.style == "grouped" and kind.additive)


def withheld_cells(results: Results, experiences: Sequence[Experience], rates: Collection[str]) -> set[Cell]:
    """Lists the cells that may not be published. The tables named in `rates` are published whatever they rest on."""
    sources: dict[Cell, frozenset[_Source]] = {}
    for experience in experiences:
        rows = list(_rows(results, experience))
        parts = _withheld_parts(experience, rows, results.sheets)
        for row in (row for row in rows if row.part in parts):
            source = frozenset([_Source(experience, row.part, row.contributors or 0)])
            sources |= {Cell(row.sheet.name, row.number, own.name): source for own in _amounts(row.sheet)}
    if sources:
        ratios_by = {key for experience in experiences for key in experience.ratios_by}
        _follow(sources, {name: sheet for name, sheet in results.sheets.items() if name not in rates}, ratios_by)
    return {cell for cell in sources if results.sheets[cell.table].value(cell.column, cell.row) is not None}


def _amounts(sheet: Sheet) -> list[Heading]:
    return [line for line in sheet.columns if is_amount(sheet, line.name)]


def _rows(results: Results, experience: Experience) -> Iterator[_Row]:
    """Yields each row that has an amount, with the number of its contributors."""
    counted = {tuple(keys): count for *keys, count in results.contributors.get(experience.query, ())}
    for sheet in (results.sheets[name] for name in experience.tables if name in results.sheets):
        amounts = [sheet.values[heading.name] for heading in _amounts(sheet)]
        for row in (row for row in sheet.body if any(values[row] for values in amounts)):
            part = tuple(sheet.value(key, row) for key in experience.part)
            period = tuple(sheet.value(key, row) for key in experience.period)
            # An amount from records that nothing was counted for is taken to be one contributor's.
            unknown = None if sheet.origin == "supplied" else 1
            count = sheet.value(experience.count, row) if experience.count else counted.get(part + period, unknown)
            yield _Row(sheet, row, part, period, count)


def _withheld_parts(experience: Experience, rows: Sequence[_Row], sheets: Sheets) -> set[Key]:
    """Finds the parts with too few contributors, and adds others until no total gives one back by subtraction."""
    sizes: dict[Key, dict[Key, int]] = defaultdict(dict)  # By period, and then by part.
    for row in rows:
        if row.contributors is not None:
            sizes[row.period][row.part] = min(row.contributors, sizes[row.period].get(row.part, row.contributors))
    withheld = {part for own in sizes.values() for part, size in own.items() if size < experience.fewest}
    totals: dict[Key, dict[Key, int]] = defaultdict(dict)
    for shared in experience.totals:
        for period, own in sizes.items():
            for part, size in own.items():
                described = _described(experience, part, sheets)
                totals[period, tuple(shared), *map(described.get, shared)][part] = size
    # A part that every table has hides another in all of them.
    tables: dict[Key, set[str]] = defaultdict(set)
    for row in rows:
        tables[row.part].add(row.sheet.name)
    while exposed := next((own for own in totals.values() if _is_exposed(own, withheld, experience.fewest)), None):
        withheld.add(min((-len(tables[part]), size, part) for part, size in exposed.items() if part not in withheld)[2])
    return withheld


def _described(experience: Experience, part: Key, sheets: Sheets) -> dict[str, object]:
    """Returns a part's keys, and its row of the table that describes it."""
    described: dict[str, object] = dict(zip(experience.part, part, strict=True))
    if (sheet := sheets.get(experience.described_in)) and part in sheet.index:
        described |= {name: values[sheet.index[part]] for name, values in sheet.values.items()}
    return described


def _is_exposed(total: Mapping[Key, int], withheld: Collection[Key], fewest: int) -> bool:
    """Tells whether a total less its published parts leaves too little, while it has another part to withhold."""
    sizes = [size for part, size in total.items() if part in withheld]
    return 0 < len(sizes) < len(total) and not _are_enough(sizes, fewest)


def _are_enough(sizes: Collection[int], fewest: int) -> bool:
    # One part is never enough, however large: it may be withheld to hide another.
    return len(sizes) > 1 and sum(sizes) >= fewest


def _follow(sources: dict[Cell, frozenset[_Source]], sheets: Sheets, ratios_by: set[str]) -> None:
    """Adds to `sources` each figure that is worked out from one of them, and so would give it back."""
    terms = {
        Cell(sheet.name, row, heading.name): term
        for sheet in sheets.values()
        for heading in (sheet.columns if ratios_by.intersection(sheet.key_names) else _amounts(sheet))
        for row, term in enumerate(sheet.terms.get(heading.name, ()))
        if term is not None
    }
    for cell in TopologicalSorter({cell: cells(term) for cell, term in terms.items()}).static_order():
        if found := _sources_of(terms.get(cell), sources):
            sheet = sheets[cell.table]
            if not is_amount(sheet, cell.column):
                found = {own for own in found if any(key in sheet.key_names for key in own.experience.ratios_by)}
            if found:
                sources[cell] = sources.get(cell, frozenset()) | found


def _sources_of(term: Term, sources: Mapping[Cell, frozenset[_Source]]) -> set[_Source]:
    """Finds the withheld parts that a term reads. A sum or an average over enough of them hides them all."""
    if isinstance(term, Cell):
        return set(sources.get(term, ()))
    found = {source for part in inside(term) for source in _sources_of(part, sources)}
    if isinstance(term, Call) and isinstance(WORDS[term.word], RangeWord) and term.word not in ("min", "max"):
        for experience in {source.experience for source in found if source.experience.totals}:
            own = {source for source in found if source.experience is experience}
            sizes = {source.part: source.contributors for source in sorted(own, key=lambda one: one.contributors)}
            if _are_enough(sizes.values(), experience.fewest):
                found -= own
    return found
