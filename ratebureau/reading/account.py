"""Reads one table of a file, and accounts for all of it: each row and column is read, or a finding says why not."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from ratebureau.findings import FilingError, Finding
from ratebureau.reading import scales
from ratebureau.reading.asides import Asides
from ratebureau.reading.batches import NO_FINDINGS, Batch, completed, listed, parsed, too_many_faults
from ratebureau.reading.conventions import Conventions
from ratebureau.reading.headers import VALUED, Row, is_rule
from ratebureau.reading.parts import Part, cells_of, is_filled, rows_of
from ratebureau.reading.source import ROW, Cells, in_words, rows_are
from ratebureau.reading.splitting import TRUNCATED
from ratebureau.reading.totals import total_findings
from ratebureau.reading.units import is_units_row
from ratebureau.reading.valuation import Valuation
from ratebureau.store import findings_frame

_SHEET_DIGITS = 15


def sound_rows(part: Part, rows: Sequence[Row]) -> list[int]:
    """Which of some rows would be data, if they stood under the header."""
    needed = sum(column.name in part.header.names for column in part.source.required)
    rows = [
        row for row in rows if sum(map(bool, row[1])) >= needed and not is_units_row(row[1]) and not is_rule(row[1])
    ]
    if not rows:
        return []
    cells = _with_given(part, cells_of(part.header, rows))
    conventions = Conventions(replace(part, cells=lambda _: iter([cells])))
    conventions.day_zero = conventions.day_zero or 1900
    try:
        _, findings = parsed(cells.frame, conventions, False)
    except FilingError:  # Only a cell that reads as a value can be in doubt.
        return [number for number, _ in rows]
    return [number for number, _ in rows if number not in findings["row"]]


def _with_given(part: Part, cells: Cells) -> Cells:
    given = {name: pl.lit(text) for name, text in part.header.given.items() if name not in cells.frame}
    return replace(cells, frame=cells.frame.with_columns(**given)) if given else cells


@dataclass
class Account:
    part: Part
    is_extract: bool
    allow_total: bool
    rows: int = 0
    faulty: int = 0
    hidden: list[pl.DataFrame] = field(default_factory=list)
    long_codes: dict[str, set[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.source = self.part.source
        powers, notes = scales.powers_of(self.part)
        self.conventions = Conventions(self.part, powers)
        self.asides, self.valuation = Asides(self.part, self.allow_total), Valuation(self.source)
        self.said = [*self.part.findings, *notes]  # Of the table as a whole.
        self.sums = {column.name: 0.0 for column in self.source.columns if column.kind.additive}

    def batches(self) -> Iterator[Batch]:
        """Ends with a batch of no rows, that has the findings of the whole. Its errors are raised."""
        self._heed_top()
        for cells in self.part.cells(lambda: self.conventions.mark == "."):
            self.conventions.first = self.conventions.first or cells
            batch = self._batch(cells, self.asides)
            self._heed_rows(batch, _with_given(self.part, cells).frame)
            yield batch
        said = list(dict.fromkeys([*self.said, *self.conventions.findings, *self._at_the_end()]))
        nothing = pl.DataFrame(schema={ROW: pl.Int64, **dict.fromkeys(self.part.header.schema, pl.String)})
        empty, _ = parsed(nothing, self.conventions, False)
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
            self._heed_text(part.text_of(cells), "A title", number)
        self._heed_text(part.sheet, "The sheet's name", None)
        for sheet, text in part.cover:
            self._heed_text(text, f"The sheet {sheet}", None)
        if errors := [found for found in self.said if found.severity == "error"]:
            raise FilingError(*errors)
        if ignored := [cell for cell, name in zip(header.cells, header.names, strict=True) if cell and not name]:
            message = f"These columns are not needed, and were not read: {in_words([cell[:40] for cell in ignored])}."
            self.said.append(self.source.finding("note", "columns not read", message))

    def _heed_text(self, text: str, where: str, row: int | None) -> None:
        self.said += scales.stated_elsewhere(self.part, dict(self.conventions.powers), text, where, row)
        self.valuation.heed_title(text, row)

    def _batch(self, cells: Cells, asides: Asides) -> Batch:
        table, findings = parsed(_with_given(self.part, cells).frame, self.conventions, self.allow_total)
        if findings.is_empty() and not cells.findings:
            return Batch(table, table.clear(), NO_FINDINGS, table.height, file=self.source.file)
        findings = pl.concat([findings_frame(cells.findings), findings])
        is_faulty = pl.col(ROW).is_in(findings.filter(severity="error")["row"].implode())
        table = table.filter(cells.frame.select(is_filled(cells.frame)).to_series())
        suspects = table.with_row_index("position").filter(is_faulty)
        texts = cells.frame.filter(pl.col(ROW).is_in(suspects[ROW].implode()))
        taken: list[int] = []
        for (row, own), values in zip(rows_of(texts), suspects.drop(ROW).iter_rows(named=True), strict=True):
            if asides.takes(row, self.rows + values.pop("position") - len(taken), own, values):
                taken.append(row)
            elif asides is self.asides:
                self.faulty += 1
            if max(self.faulty, len(asides.remarks), len(asides.headers) / 10) > self.source.most_faulty:
                raise too_many_faults(self.source, findings.filter(pl.col("row").is_in(suspects[ROW].implode())))
        table = table.filter(~pl.col(ROW).is_in(taken))
        findings = findings.filter(pl.col("row").is_in(table[ROW].implode()))
        if cut := listed(findings.filter(edit=TRUNCATED)):
            self.said += cut
            table, findings = table.filter(pl.col(ROW) != cut[0].row), findings.filter(pl.col("row") != cut[0].row)
        findings = completed(self.source, findings, table)
        return Batch(table.filter(~is_faulty), table.filter(is_faulty), findings, table.height, file=self.source.file)

    def _heed_rows(self, batch: Batch, cells: pl.DataFrame) -> None:
        rows = batch.sound
        if rows.height:
            self.said += scales.stated_in_cells(
                self.part, dict(self.conventions.powers), cells, self.part.header.end + 1
            )
        self.rows += batch.rows_read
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
        before, self.said = self.said, []
        for row, _, text in self.asides.remarks:
            self._heed_text(text, "A remark", row)
        yield from self.said
        yield from self.asides.findings(self.rows)
        yield from self.valuation.findings()
        yield from self._hidden_rows()
        for name, codes in self.long_codes.items():
            if len(codes) > 4 and not any(code[_SHEET_DIGITS:].strip("0") for code in codes):
                message = (
                    f"Every long number has only zeros after {_SHEET_DIGITS} digits, as when Excel has lost the rest."
                )
                advice = "Export the file again with the column formatted as text."
                yield self.source.finding("warning", "digits lost", message, advice, column=name, value=min(codes))
        if not self.faulty and not any(found.edit == TRUNCATED for found in before):
            totals, breaks = self.asides.totals, [*self.asides.headers, *(at for _, at, _ in self.asides.remarks)]
            yield from total_findings(
                self.source, totals, self.sums, self.rows, self._again, breaks, self.conventions.powers
            )

    def _again(self) -> pl.DataFrame:
        return pl.concat(
            self._batch(cells, Asides(self.part, self.allow_total)).sound.drop(ROW) for cells in self.part.cells(None)
        )

    def _hidden_rows(self) -> Iterator[Finding]:
        if self.hidden and (rows := pl.concat(self.hidden)).height:
            amounts = [name for name in scales.dollar_columns(self.source) if name in self.sums and name != "payroll"]
            dollars = max((abs(float(rows[name].sum())) for name in amounts), default=None)
            which = rows_are(rows[ROW].to_list())
            message = f"{which} hidden or filtered out on the sheet {self.part.sheet}, and read all the same."
            advice = "Unhide what belongs to the table, and delete what doesn't."
            yield self.source.finding("warning", "hidden rows", message, advice, row=rows[ROW][0], dollars=dollars)
