"""Reads one table of a file, and accounts for all of it: each row and column is read, or a finding says why not."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import polars as pl

from ratebureau.exhibits.frames import data_type
from ratebureau.findings import FilingError, Finding
from ratebureau.reading import scales
from ratebureau.reading.batches import Batch
from ratebureau.reading.conventions import Conventions
from ratebureau.reading.headers import VALUED
from ratebureau.reading.parts import Part
from ratebureau.reading.sorting import Sorter, sound_rows
from ratebureau.reading.source import ROW, in_words, rows_are
from ratebureau.reading.totals import total_findings
from ratebureau.reading.valuation import Valuation
from ratebureau.storage.store import findings_frame

_SHEET_DIGITS = 15
_LONGEST_TITLE = 2_000
# In the header's row, but about the whole table.
_CAPTION = re.compile(r"\W*((all )?(amounts|figures|values|dollars|losses) (are )?in|in|valued|000s?)\b", re.IGNORECASE)


@dataclass
class Account:
    part: Part
    is_extract: bool
    allow_total: bool
    hidden: list[pl.DataFrame] = field(default_factory=list)
    long_codes: dict[str, set[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.source = self.part.source
        powers, notes = scales.powers_of(self.part)
        self.conventions = Conventions(self.part, powers)
        self.sorter, self.valuation = Sorter(self.conventions, self.allow_total), Valuation(self.source)
        self.asides = self.sorter.asides
        self.said = [*self.part.findings, *notes]  # Of the table as a whole.
        self.sums = {column.name: 0.0 for column in self.source.columns if column.kind.additive}

    def batches(self) -> Iterator[Batch]:
        """Ends with a batch of no rows, that has the findings of the whole. Its errors are raised."""
        self._heed_top()
        for cells in self.part.cells():
            self.conventions.first = self.conventions.first or cells
            for batch, texts in self.sorter.batches(cells):
                self._heed_rows(batch, texts)
                yield batch
        said = list(dict.fromkeys([*self.said, *self.conventions.findings, *self._at_the_end()]))
        empty = pl.DataFrame(schema={ROW: pl.Int64, **{c.name: data_type(c.kind) for c in self.source.columns}})
        notes = findings_frame(found for found in said if found.severity != "error")
        yield Batch(empty, empty, notes, 0, self.part.header.headings, self.source.file)
        if errors := [found for found in said if found.severity == "error"]:
            raise FilingError(*errors)

    def _heed_top(self) -> None:
        part, header = self.part, self.part.header
        if strays := sound_rows(part, [row for row in part.above if list(row[1][:3]) != ["1", "2", "3"]]):
            message = f"{rows_are(strays)} data, above the header in row {header.row}."
            raise self.source.refusal("rows not read", message, "Move the header to the top.", row=strays[0])
        for number, cells in part.above:
            self.said += self._heed_text(part.text_of(cells), "A title", number)
        self.said += self._heed_text(part.sheet, "The sheet's name", None)
        self.said += self._heed_text(self.source.file.rpartition("/")[2].rpartition(".")[0], "The file's name", None)
        for cell in filter(_CAPTION.match, header.cells):
            self.said += self._heed_text(cell, "The header", header.row)
        for sheet, text in part.cover:
            self.said += self._heed_text(text, f"The sheet {sheet}", None)
        if errors := [found for found in self.said if found.severity == "error"]:
            raise FilingError(*errors)
        if ignored := [
            c for c, name in zip(header.cells, header.schema, strict=True) if c and name.startswith("ignored")
        ]:
            message = f"These columns are not needed, and were not read: {in_words([cell[:40] for cell in ignored])}."
            self.said.append(self.source.finding("note", "columns not read", message))

    def _heed_text(self, text: str, where: str, row: int | None) -> Iterator[Finding]:
        self.valuation.heed_title(text[:_LONGEST_TITLE], row)
        return scales.stated_elsewhere(self.part, self.conventions.powers, text[:_LONGEST_TITLE], where, row)

    def _heed_rows(self, batch: Batch, cells: pl.DataFrame) -> None:
        rows = batch.sound
        if rows.height:
            self.said += scales.stated_in_cells(self.part, self.conventions.powers, cells, self.part.header.end + 1)
        self.sums = {name: summed + float(rows[name].sum()) for name, summed in self.sums.items()}
        if self.is_extract:
            stated = cells.select(ROW, text=pl.col(VALUED).cast(pl.String)) if VALUED in cells else None
            self.valuation.heed_rows(rows, stated)
        if self.part.hidden_rows:
            self.hidden.append(rows.filter(pl.col(ROW).is_in(self.part.hidden_rows)))
        for name in (c.name for c in self.source.columns if c.kind.type == "text" and not c.kind.fixed):
            if (rows[name].str.len_bytes() > _SHEET_DIGITS).any():
                long = rows[name].filter(rows[name].str.contains(rf"^[1-9][0-9]{{{_SHEET_DIGITS},}}$"))
                self.long_codes.setdefault(name, set()).update(long.head(1000))

    def _at_the_end(self) -> Iterator[Finding]:
        rows = self.sorter.rows
        for row, _, text in self.asides.remarks:
            yield from self._heed_text(text, "A remark", row)
        yield from self.sorter.cut
        yield from self.asides.findings(rows)
        yield from self.valuation.findings()
        yield from self._hidden_rows()
        for name, codes in self.long_codes.items():
            if len(codes) > 4 and not any(code[_SHEET_DIGITS:].strip("0") for code in codes):
                message = (
                    f"Every long number has only zeros after {_SHEET_DIGITS} digits, as when Excel has lost the rest."
                )
                advice = "Export the file again with the column formatted as text."
                yield self.source.finding("warning", "digits lost", message, advice, column=name, value=min(codes))
        if not self.sorter.faulty and not self.sorter.cut:
            totals, breaks = self.asides.totals, [*self.asides.headers, *(at for _, at, _ in self.asides.remarks)]
            yield from total_findings(
                self.source, totals, self.sums, rows, self._again, breaks, self.conventions.powers
            )

    def _again(self) -> pl.DataFrame:
        sorter = Sorter(self.conventions, self.allow_total)
        return pl.concat(batch.sound.drop(ROW) for cells in self.part.cells() for batch, _ in sorter.batches(cells))

    def _hidden_rows(self) -> Iterator[Finding]:
        if self.hidden and (rows := pl.concat(self.hidden)).height:
            amounts = [name for name in scales.dollar_columns(self.source) if name in self.sums and name != "payroll"]
            dollars = max((abs(float(rows[name].sum())) for name in amounts), default=None)
            which = rows_are(rows[ROW].to_list())
            message = f"{which} hidden or filtered out on the sheet {self.part.sheet}, and read all the same."
            advice = "Unhide what belongs to the table, and delete what doesn't."
            yield self.source.finding("warning", "hidden rows", message, advice, row=rows[ROW][0], dollars=dollars)
