"""Finds a file's header row, and which of its cells holds each column."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache

from ratebureau.findings import FilingError, Finding
from ratebureau.reading.source import MOST_COLUMNS, Source


@lru_cache(1024)
def squeezed(text: str) -> str:
    """Drops case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", text).casefold()


@dataclass(frozen=True)
class Header:
    row: int
    cells: Sequence[str]
    names: Sequence[str | None]  # The column that each cell names.

    @classmethod
    def of(cls, source: Source, row: int, cells: Iterable[str | None]) -> "Header":
        texts = [(cell or "").strip() for cell in cells]
        known = {squeezed(column.name): column.name for column in source.columns}
        own = {squeezed(alias): name for name, aliases in source.aliases.items() for alias in aliases}
        # A carrier's own name for a column outranks another cell that happens to have ours.
        mapped = {own[key] for text in texts if own and (key := squeezed(text)) in own}
        known = {key: name for key, name in known.items() if name not in mapped} | own
        return cls(row, tuple(texts), tuple(known.get(squeezed(text)) for text in texts))

    @property
    def matches(self) -> int:
        return len(set(filter(None, self.names)))

    @property
    def schema(self) -> list[str]:
        return [name or f"ignored {position}" for position, name in enumerate(self.names)]

    @property
    def headings(self) -> list[str]:
        return [name or cell for cell, name in zip(self.cells, self.names, strict=True) if cell]

    def lacks(self, source: Source) -> list[str]:
        return [c.name for c in source.columns if not c.optional and c.name not in self.names]


def best(source: Source, headers: Iterable[Header]) -> Header | None:
    """The first of the rows that name the most columns."""
    return max(headers, key=lambda h: (not h.lacks(source), h.matches, -h.row, len(h.cells)), default=None)


def accept(source: Source, header: Header | None) -> list[Finding]:
    """Refuses a header that lacks or repeats a column, and warns of an optional one that looks misspelt."""
    if header is None or not header.matches:
        wanted = ", ".join(column.name for column in source.columns if not column.optional)
        message = "The file has no header row." if header else "The file is empty."
        raise source.refusal("missing column", message, f"It needs a row that names these columns: {wanted}.")
    if len(header.cells) > MOST_COLUMNS:
        message = f"The file has {len(header.cells):,} columns, and the limit is {MOST_COLUMNS:,}."
        raise source.refusal("over a limit", message, "Delete the columns that aren't needed.", row=header.row)
    spare = {squeezed(cell): cell for cell, name in zip(header.cells, header.names, strict=True) if not name}
    findings = []
    for column in source.columns:
        count = header.names.count(column.name)
        near = get_close_matches(squeezed(column.name), spare, 1, 0.8 if column.optional else 0.6)
        rename = f"name the file's own heading under [reading.columns.{source.table}] in filing.toml."
        advice = f"If '{spare[near[0]]}' is meant, rename it, or {rename}" if near else f"Add it, or {rename}"
        place = {"row": header.row, "column": column.name}
        if count > 1:
            message = f"The header has this column {count} times."
            findings.append(source.finding("error", "repeated column", message, "Keep one.", **place))
        elif not count and (near or not column.optional):
            message = "The header has no such column."
            if column.optional:
                findings.append(source.finding("warning", "missing column", message, advice, **place))
            else:
                findings.append(source.finding("error", "missing column", message, advice, **place))
    if any(finding.severity == "error" for finding in findings):
        raise FilingError(*findings)
    return findings
