"""Recognises the rows that are not data: totals, repeated headers, ruled lines, counts of rows and remarks."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ratebureau.findings import FilingError, Finding
from ratebureau.reading.headers import Header, is_rule
from ratebureau.reading.labels import total_of
from ratebureau.reading.parts import Part
from ratebureau.reading.source import ASK_AGAIN, rows_are
from ratebureau.reading.splitting import TRUNCATED
from ratebureau.reading.totals import Total
from ratebureau.reading.units import is_units_row, unit_scale

_COUNT = re.compile(
    r"\(?(\d[\d,]{0,14}) (?:row|record)(?:s|\(s\))?(?: affected| selected| returned| in set.*)?[.)]?"
    r"|(?:(?:row|record) count|(?:total|number of) (?:rows|records))\W*(\d[\d,]{0,14})",
    re.IGNORECASE,
)
_OPENING = re.compile(r"\W*(sources?|(foot)?notes?|n\.?b\.?|prepared|completion time|run date)\b", re.IGNORECASE)
_AVERAGE = re.compile(r"(\w+[- ]){0,2}(average|avg\.?|mean):?|all years", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]{2,}")
_FIGURE = re.compile(r"(?<![^\W\d])\d+(?:[./-]\d+)*")


@dataclass
class NonDataRows:
    """Collects a table's rows that are not data. They come in order, each with the count of data rows `before` it."""

    part: Part
    allow_total: bool  # The table's own total rows are data.
    totals: list[Total] = field(default_factory=list)
    remarks: list[tuple[int, int, str]] = field(default_factory=list)  # Each with its row and its place in the data.
    headers: dict[int, int] = field(default_factory=dict)  # A repeated header's row, by its place in the data.
    headings: list[tuple[int, int]] = field(default_factory=list)  # Remarks that look like another header.
    counts: list[tuple[int, int, int]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.source = self.part.source
        self.kinds = {column.name: column.kind for column in self.source.columns}
        self.names = self.part.header.schema

    def add_if_not_data(self, row: int, before: int, cells: Sequence[str], values: Mapping[str, Any]) -> bool:
        """Keeps a row that is not data, and tells whether it did. `values` are what could be read of the row."""
        filled = {name: cell for name, cell in zip(self.names, cells, strict=False) if cell}
        read = [name for name in filled if values.get(name) is not None]
        figures = [name for name in read if self.kinds[name].numeric or self.kinds[name].type == "date"]
        text = self.part.text_of(cells)
        if count := _COUNT.fullmatch(text):
            self.counts.append((row, before, int((count[1] or count[2]).replace(",", ""))))
        elif is_rule(cells):
            pass
        elif not figures and self._is_header(row, cells):
            self.headers[before] = row
        elif before in self.headers and is_units_row(cells):
            self._same_units(row, cells)
        elif (total := self._total(row, before, filled, values, figures)) is not None:
            self.totals.append(total)
        elif self._is_remark(text, filled, read, figures):
            self.remarks.append((row, before, text))
            if before and len(filled) >= max(2, len(self.source.required)) and not _OPENING.match(text):
                self.headings += [(row, before)] * all(len(cell.split()) < 4 for cell in filled.values())
        else:
            return False
        return True

    def _is_header(self, row: int, cells: Sequence[str]) -> bool:
        """Tells whether a row repeats the header, and refuses a second header that differs from the first."""
        first, header = self.part.header, Header.of(self.source, row, cells)
        if header.matches < 2:
            header = Header.of(self.source, row, re.split(r"[,;\t|]", self.part.text_of(cells)))
            if header.lacks(self.source):
                return False
        elif [*header.names, *[None] * len(first.names)][: len(first.names)] == list(first.names):
            units = Header.of(self.source, row, first.cells)
            if header.matches == first.matches and all(header.unit(n) == units.unit(n) for n in self.kinds):
                return True
        raise FilingError(self._second_header(row))

    def _second_header(self, row: int) -> Finding:
        first = self.part.header
        message = f"A second header starts here, with other columns or in another order than that of row {first.row}."
        advice = f"Deliver each part as a file of its own, in the folder inputs/{self.source.table}."
        return self.source.finding("error", "joined files differ", message, advice, row=row)

    def _same_units(self, row: int, cells: Sequence[str]) -> None:
        """Refuses a repeated row of units whose scales differ from the first one's."""

        def scales(units: Sequence[str]) -> dict[int, int | None]:
            return {position: said[0] for position, unit in enumerate(units) if (said := unit_scale(unit))}

        if scales(cells) != scales(self.part.header.units):
            message = "These units are on another scale than those under the first header."
            raise self.source.refusal("joined files differ", message, "Deliver each part as a file.", row=row)

    def _total(
        self, row: int, before: int, filled: Mapping[str, str], values: Mapping[str, Any], figures: Sequence[str]
    ) -> Total | None:
        """Returns a row as a total if a cell other than an amount says so, or if it has amounts and nothing else."""
        stated = {name: value for name, value in values.items() if name in filled and value is not None}
        keys = [c.name for c in self.source.required if not c.kind.additive and c.name in self.names]
        for position, (name, cell) in enumerate(filled.items()):
            kind = self.kinds.get(name)
            of = total_of(cell, kind) if "total" in cell.lower() else None
            # With all its keys, it is a faulty row that mentions a total: of a "Total Insurance Co", say.
            is_keyless = any(key not in stated for key in keys) or not keys
            if of is not None and is_keyless and (position == 0 or not kind or not kind.additive):
                if of and (not figures or (self.allow_total and kind)):
                    return None
                return Total(row, before, {n: v for n, v in stated.items() if n != name}, of)
        if keys and figures and all(name in stated and self.kinds[name].additive for name in filled):
            return Total(row, before, stated, None)
        return None

    def _is_remark(self, text: str, filled: Mapping[str, str], read: Sequence[str], figures: Sequence[str]) -> bool:
        """Tells whether a row is words, such as a footnote, and not a faulty row of data."""
        if not filled.keys() & self.kinds.keys():
            return True
        name, first = next(iter(filled.items()))
        if _AVERAGE.fullmatch(first) and name not in read:
            return not self.allow_total
        if _OPENING.match(first) and len(figures) < 2:
            return name not in read or ":" in first or not figures
        words = len(_WORD.findall(text))
        # A whole row in one cell, as when it has another delimiter, is not a remark.
        if figures or len(_FIGURE.findall(text)) > words + 1 or re.search(r"[;\t|]\s*[-$(]?\d", text):
            return False
        if name in read and self.kinds[name].type == "label":
            return len(first.split()) > 4 or bool(re.search(r"^[^\w\s]|:|\.$", first))
        return words > 0 and len(read) < 2 + (words > 3) and (name not in read or not re.search(r"^\w*\d\w*$", first))

    def findings(self, rows: int) -> Iterator[Finding]:
        """Yields what is to be said of the rows that were left out, and checks each stated count against `rows`."""
        yield from [self._second_header(row) for row, before in self.headings if before < rows][:1]
        for is_among in (False, True):
            remarks = [
                (row, text)
                for row, before, text in self.remarks
                if is_among == ((0 < before < rows and before not in self.headers) or not _WORD.search(text))
            ]
            if remarks:
                where = "among the table's rows" if is_among else "outside the table"
                message = f"{rows_are([row for row, _ in remarks])} a remark {where}, and not read as data."
                advice = "Check that the rows after it belong to the table." * is_among
                place = {"row": remarks[0][0], "value": remarks[0][1][:80]}
                yield self.source.finding("warning" if is_among else "note", "rows not read", message, advice, **place)
        if self.headers:
            message = f"{rows_are(list(self.headers.values()))} the header again, and not read as data."
            yield self.source.finding("note", "rows not read", message)
        last = 0
        for row, before, stated in self.counts:
            totals = sum(last <= total.before <= before for total in self.totals)
            if before > last and stated not in (before, before - last, before - last + totals):
                message = f"The file counts {stated:,} rows here, but has {before - last:,}."
                yield self.source.finding("error", TRUNCATED, message, ASK_AGAIN, row=row)
            last = before
