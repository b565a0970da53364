"""Finds a file's header, and which of its cells holds each column."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import lru_cache
from itertools import accumulate, pairwise, zip_longest
from urllib.parse import unquote

from ratebureau.findings import FilingError, Finding
from ratebureau.reading.source import MOST_COLUMNS, MOST_TITLE_ROWS, Source
from ratebureau.reading.units import is_units_row, split_heading

Row = tuple[int, Sequence[str]]  # Its number, and its cells without their outer blanks.

# Columns that no table asks for, but that say what basis its figures are on.
VALUED, UNITS = "valued on", "counted in"
_BASIS_HEADINGS = {
    VALUED: re.compile(r"(date(of)?)?((e?valuation|valued|e?val)(asof|asat|at|on)?|asof|asat)(date|dt|month|quarter)?"),
    UNITS: re.compile(r"(amounts?|currency|dollar)?(units?|scale)|(amounts|dollars)in|currency"),
}
_RULE = re.compile(r"[\s+|:,;]*[-=_─]{2}[-=_─\s+|:,;┼├┤]*|-[-,;|\s]*-|```,*")


@lru_cache(1024)
def squeezed(text: str) -> str:
    """Returns a text without its capitals, spacing and punctuation, so that two spellings can be compared."""
    return re.sub(r"[\W_]+", "", text).casefold()


def is_rule(cells: Sequence[str]) -> bool:
    """Tells whether a row is a line drawn across the table. A row of lone dashes is not, as it may be zeros."""
    return any(len(cell) > 1 for cell in cells) and bool(_RULE.fullmatch(",".join(cells)))


@dataclass(frozen=True)
class Header:
    """Holds a row that may be a table's header, and the column that each of its cells names."""

    row: int
    cells: Sequence[str]
    names: Sequence[str | None]  # The column that each cell names.
    given: dict[str, str]  # What folders such as valuation_year=2025 say of every row.
    folders: dict[str, str]  # What other such folders say, which is not read.
    units: Sequence[str] = ()  # From a row beneath.
    end: int = 0  # The row before the first of data.

    @classmethod
    def of(cls, source: Source, row: int, cells: Iterable[str | None]) -> "Header":
        """Matches a row's cells, and any folders such as year=2025, with the source's columns."""
        texts = [(cell or "").strip().strip("\ufeff") for cell in cells]
        folders = [unquote(part).partition("=") for part in source.file.split("/")[:-1] if "=" in part]
        names = [*_names(source, texts), *_names(source, [name for name, _, _ in folders])]
        given = {
            name: "" if value == "__HIVE_DEFAULT_PARTITION__" else value
            for (own, _, value), known in zip(folders, names[len(texts) :], strict=True)
            if (name := known or _basis_column(own))
        }
        others = {own: value for (own, _, value), known in zip(folders, names[len(texts) :], strict=True) if not known}
        return cls(row, tuple(texts), tuple(names[: len(texts)]), given, others, end=row)

    @property
    def matches(self) -> int:
        """Counts the columns that the header names."""
        return len(set(filter(None, self.names)))

    @property
    def width(self) -> int:
        """Counts the cells up to the last that has a heading."""
        return max((position + 1 for position, cell in enumerate(self.cells) if cell), default=0)

    @property
    def schema(self) -> list[str]:
        """Lists a distinct name for each cell: its column's, or "ignored" and its position."""
        schema: dict[str, None] = {}
        for position, (cell, name) in enumerate(zip(self.cells, self.names, strict=True)):
            own = name or _basis_column(cell)
            schema[own if own and own not in schema else f"ignored {position}"] = None
        return list(schema)

    @property
    def headings(self) -> list[str]:
        """Lists the file's headings, with each column that is read under its own name."""
        return [*(name or cell for cell, name in zip(self.cells, self.names, strict=True) if cell), *self.given]

    def unit(self, name: str) -> str:
        """Returns the unit that a column's heading and the row beneath it give, such as "($000)"."""
        pairs = zip_longest(self.cells, self.units[: len(self.cells)], fillvalue="")
        said = ((cell, unit) for (cell, unit), own in zip(pairs, self.names, strict=True) if own == name)
        cell, unit = next(said, ("", ""))
        return " ".join(filter(None, (split_heading(cell)[1] or "%" * ("%" in cell), unit)))

    def lacks(self, source: Source) -> list[str]:
        """Lists the required columns that the header doesn't name."""
        return [c.name for c in source.required if c.name not in self.names and c.name not in self.given]


def _basis_column(heading: str) -> str | None:
    """Returns VALUED or UNITS for a heading that gives the valuation date or the unit, and otherwise None."""
    return next((name for name, pattern in _BASIS_HEADINGS.items() if pattern.fullmatch(squeezed(heading))), None)


def _names(source: Source, texts: Sequence[str]) -> list[str | None]:
    """Returns the column that each heading names, or None."""
    known = {squeezed(column.name): column.name for column in source.columns}
    own = {squeezed(alias): name for name, aliases in source.aliases.items() for alias in aliases}
    # A carrier's own name for a column outranks another cell that happens to have ours.
    mapped = {own[key] for text in texts if own and (key := squeezed(text)) in own}
    known = {key: name for key, name in known.items() if name not in mapped} | own
    exact = [known.get(squeezed(text)) if text else None for text in texts]
    known = {key: name for key, name in known.items() if name not in exact}
    return [
        name or (known.get(squeezed(split_heading(text)[0])) if known and text[:1].isalpha() else None)
        for name, text in zip(exact, texts, strict=True)
    ]


def best_header(source: Source, headers: Iterable[Header]) -> Header | None:
    """Returns the first of the headers that name the most columns."""
    return max(headers, key=lambda h: (not h.lacks(source), h.matches, -h.row, len(h.cells)), default=None)


def find_header(source: Source, rows: Sequence[Row]) -> Header | None:
    """Finds the header among a file's first filled rows, with any rows of units or dashes beneath it."""
    header = None
    for candidate in _candidates(source, rows):
        header = best_header(source, filter(None, (header, candidate)))
        # A later row that names more belongs to a second table, which is not to hide the first.
        if not candidate.lacks(source):
            break
    for number, cells in rows if header else ():
        assert header
        if number > header.end:
            if is_units_row(cells):
                units = zip_longest(header.units, cells, fillvalue="")
                header = replace(header, units=[" ".join(filter(None, pair)) for pair in units])
            elif not is_rule(cells):
                break
            header = replace(header, end=number)
    return header


def _candidates(source: Source, rows: Sequence[Row]) -> Iterator[Header]:
    """Yields each row as a header, and then each pair of rows that together name every required column."""
    yield from (Header.of(source, number, cells) for number, cells in rows)
    # A heading on two rows: "Paid" over "indemnity", and perhaps over the "medical" beside it as well.
    for (first, upper), (second, lower) in pairwise(rows[:20]):
        pairs = list(zip_longest(upper, lower, fillvalue=""))
        spread: Iterator[str] = accumulate([top for top, _ in pairs], lambda left, top: top or left)
        ways = [(f"{over} {low}", low, top) for (top, low), over in zip(pairs, spread, strict=True)]
        names = zip(*(_names(source, texts) for texts in zip(*ways, strict=True)), strict=True)
        cells = [
            next((text for text, name in zip(texts, found, strict=True) if name), texts[1] or texts[2])
            for texts, found in zip(ways, names, strict=True)
        ]
        header = replace(Header.of(source, first, cells), end=second)
        if not header.lacks(source):
            yield header


def refuse_if_too_wide(source: Source, columns: int, row: int | None) -> None:
    """Refuses a file if a row has more columns than the limit."""
    if columns > MOST_COLUMNS:
        message = f"The row has {columns:,} columns, and the limit is {MOST_COLUMNS:,}."
        raise source.refusal("over a limit", message, "Delete the columns that aren't needed.", row=row)


def check_header(source: Source, header: Header | None, rows: Sequence[Row] = ()) -> list[Finding]:
    """Refuses a header that lacks or repeats a column, and warns of an optional one that looks misspelt."""
    wanted = ", ".join(column.name for column in source.required)
    if header and header.lacks(source) and (across := _across(source, header, rows or [(header.row, header.cells)])):
        message = f"The table is laid out wide, as a triangle is, with {', '.join(across[1][:3])}, … across the top."
        advice = f"Deliver it long, with a row for each of those, in these columns: {wanted}."
        raise source.refusal("wide table", message, advice, row=across[0] or None)
    if header is None or not header.matches:
        message = "The file has no header row." if header else "The file is empty."
        if len(rows) > MOST_TITLE_ROWS / 2:
            message = f"The file has no header row near its top. The limit is {MOST_TITLE_ROWS - 1} lines above it."
        raise source.refusal("missing column", message, f"It needs a row that names these columns: {wanted}.")
    refuse_if_too_wide(source, len(header.cells), header.row)
    spare = {squeezed(cell): cell for cell, name in zip(header.cells, header.names, strict=True) if not name}
    findings = []
    for column in source.columns:
        count = header.names.count(column.name)
        place = {"row": header.row, "column": column.name}
        if count > 1:
            message = f"The header has this column {count} times."
            findings.append(source.finding("error", "repeated column", message, "Keep one.", **place))
        elif not count and column.name not in header.given:
            near = get_close_matches(squeezed(column.name), spare, 1, 0.8 if column.optional else 0.6)
            rename = f"name the file's own heading under [reading.columns.{source.table}] in filing.toml."
            advice = f"If '{spare[near[0]]}' is meant, rename it, or {rename}" if near else f"Add it, or {rename}"
            lack = source.finding("error", "missing column", "The header has no such column.", advice, **place)
            if near or not column.optional:
                findings.append(replace(lack, severity="warning") if column.optional else lack)
    if any(finding.severity == "error" for finding in findings):
        raise FilingError(*findings)
    return findings


def _across(source: Source, header: Header, rows: Sequence[Row]) -> tuple[int, list[str]] | None:
    """Finds the row of ages, years, dates or labels across the top of a wide table, if there is one."""
    lacking = [column.kind for column in source.required if column.name in header.lacks(source)]
    labels = {squeezed(label) for kind in lacking for label in (*kind.known, *kind.choices)}
    for number, cells in rows:
        if number > header.end and header.matches:
            break
        if len(named := [cell for cell in cells if squeezed(cell) in labels]) > 2:
            return number, named
        steps = [
            (cell, int(n[-1])) for cell in cells if (n := re.findall(r"\d{4}", cell) or re.findall(r"\d{1,3}", cell))
        ]
        gaps = {later - earlier for (_, earlier), (_, later) in pairwise(steps)}
        if len(steps) > 2 and gaps in ({1}, {-1}, {3}, {6}, {12}) and cells[0] != "(1)":
            return number, [cell for cell, _ in steps]
    return None
