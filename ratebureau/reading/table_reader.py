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
from ratebureau.reading.row_classifier import RowClassifier, disagreeing_folders, sound_rows
from ratebureau.reading.source import ROW, in_words, rows_are
from ratebureau.reading.totals import total_findings
from ratebureau.reading.unread import ROWS_TOLD_APART, UnreadColumns, judge_title
from ratebureau.reading.valuation import Valuation
from ratebureau.storage.store import findings_frame

_SHEET_DIGITS = 15
_LONGEST_TITLE = 2_000
# In the header's row, but about the whole table.
_CAPTION = re.compile(r"\W*((all )?(amounts|figures|values|dollars|losses) (are )?in|in|valued|000s?)\b", re.IGNORECASE)


@dataclass
class TableReader:
    """Reads one part of a file, and checks its titles, totals and stated dates against its rows."""

    part: Part
    is_extract: bool
    allow_total: bool
    hidden: list[pl.DataFrame] = field(default_factory=list)
    struck: list[int] = field(default_factory=list)
    long_codes: dict[str, set[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.source = self.part.source
        powers, notes = scales.powers_of(self.part)
        self.conventions = Conventions(self.part, powers)
        self.classifier, self.valuation = RowClassifier(self.conventions, self.allow_total), Valuation(self.source)
        self.non_data, self.unread = self.classifier.non_data, UnreadColumns(self.part)
        self.findings = [*self.part.findings, *notes]  # Of the table as a whole.
        self.sums = {column.name: 0.0 for column in self.source.columns if column.kind.additive}

    def batches(self) -> Iterator[Batch]:
        """Yields the rows in batches, and then an empty one with the whole table's findings. Its errors are raised."""
        self._check_titles()
        for cells in self.part.cells():
            self.conventions.first = self.conventions.first or cells
            for batch, texts in self.classifier.batches(cells):
                self._tally_rows(batch, texts)
                yield batch
        findings = list(dict.fromkeys([*self.findings, *self.conventions.findings, *self._final_findings()]))
        empty = pl.DataFrame(schema={ROW: pl.Int64, **{c.name: data_type(c.kind) for c in self.source.columns}})
        notes = findings_frame(found for found in findings if found.severity != "error")
        yield Batch(empty, empty, notes, 0, self.part.header.headings, self.source.file)
        if errors := [found for found in findings if found.severity == "error"]:
            raise FilingError(*errors)

    def _check_titles(self) -> None:
        """Checks all that stands above or round the table for rows of data, a scale or a valuation date."""
        part, header = self.part, self.part.header
        if strays := sound_rows(part, [row for row in part.above if list(row[1][:3]) != ["1", "2", "3"]]):
            message = f"{rows_are(strays)} data, above the header in row {header.row}."
            raise self.source.refusal("rows not read", message, "Move the header to the top.", row=strays[0])
        for number, cells in part.above:
            self.findings += self._check_text(part.text_of(cells), "A title", number)
        self.findings += self._check_text(part.sheet, "The sheet's name", None)
        self.findings += self._check_text(
            self.source.file.rpartition("/")[2].rpartition(".")[0], "The file's name", None
        )
        for cell in filter(_CAPTION.match, header.cells):
            self.findings += self._check_text(cell, "The header", header.row)
        for sheet, text in part.cover:
            self.findings += self._check_text(text, f"The sheet {sheet}", None)
        if errors := [found for found in self.findings if found.severity == "error"]:
            raise FilingError(*errors)
        if ignored := [
            c for c, name in zip(header.cells, header.schema, strict=True) if c and name.startswith("ignored")
        ]:
            message = f"These columns are not needed, and were not read: {in_words([cell[:40] for cell in ignored])}."
            self.findings.append(self.source.finding("note", "columns not read", message))

    def _check_text(self, text: str, where: str, row: int | None) -> Iterator[Finding]:
        """Notes any valuation date in a title or a remark, and yields a finding if it gives a scale or a basis."""
        text = text[:_LONGEST_TITLE]
        self.valuation.add_title(text, row)
        yield from scales.stated_elsewhere(self.part, self.conventions.powers, text, where, row)
        yield from judge_title(self.source, text, where, row)

    def _tally_rows(self, batch: Batch, cells: pl.DataFrame) -> None:
        """Adds a batch to the sums, dates and codes that are checked once the whole table is read."""
        rows = batch.sound
        if rows.height:
            self.findings += scales.stated_in_cells(self.part, self.conventions.powers, cells, self.part.header.end + 1)
        self.sums = {name: summed + float(rows[name].sum()) for name, summed in self.sums.items()}
        if self.is_extract:
            stated = cells.select(ROW, text=pl.col(VALUED).cast(pl.String)) if VALUED in cells else None
            self.valuation.add_rows(rows, stated)
        self.unread.add_rows(rows, cells)
        self.findings += disagreeing_folders(self.conventions, rows)
        self.struck += rows[ROW].filter(rows[ROW].is_in(self.part.struck_rows)).to_list()
        if self.part.hidden_rows:
            self.hidden.append(rows.filter(pl.col(ROW).is_in(self.part.hidden_rows)))
        for name in (c.name for c in self.source.columns if c.kind.type == "text" and not c.kind.fixed):
            if (rows[name].str.len_bytes() > _SHEET_DIGITS).any():
                long = rows[name].filter(rows[name].str.contains(rf"^[1-9][0-9]{{{_SHEET_DIGITS},}}$"))
                self.long_codes.setdefault(name, set()).update(long.head(1000))

    def _final_findings(self) -> Iterator[Finding]:
        """Yields the findings that need the whole table, such as a total that doesn't agree."""
        rows = self.classifier.rows
        for row, _, text in self.non_data.remarks:
            yield from self._check_text(text, "A remark", row)
        yield from self.classifier.cut
        yield from self.non_data.findings(rows)
        # A column of valuation dates is judged by both, and one cause is named once.
        unread = list(self.unread.findings())
        dated = [] if any(found.edit == ROWS_TOLD_APART for found in unread) else list(self.valuation.findings())
        yield from dated
        yield from (found for found in unread if found.edit not in {other.edit for other in dated if other.column})
        yield from self._hidden_rows()
        if self.struck:
            message = f"{rows_are(self.struck)} struck out on the sheet {self.part.sheet}, and would still count."
            advice = "Delete what no longer stands, or take the strikethrough off."
            yield self.source.finding("error", "struck-out rows", message, advice, row=self.struck[0])
        for name, codes in self.long_codes.items():
            if len(codes) > 4 and not any(code[_SHEET_DIGITS:].strip("0") for code in codes):
                message = (
                    f"Every long number has only zeros after {_SHEET_DIGITS} digits, as when Excel has lost the rest."
                )
                advice = "Export the file again with the column formatted as text."
                yield self.source.finding("warning", "digits lost", message, advice, column=name, value=min(codes))
        if not self.classifier.faulty and not self.classifier.cut:
            totals, breaks = self.non_data.totals, [*self.non_data.headers, *(at for _, at, _ in self.non_data.remarks)]
            yield from total_findings(
                self.source, totals, self.sums, rows, self._read_again, breaks, self.conventions.powers
            )

    def _read_again(self) -> pl.DataFrame:
        """Reads all the sound rows a second time, to check subtotals against them."""
        classifier = RowClassifier(self.conventions, self.allow_total)
        return pl.concat(batch.sound.drop(ROW) for cells in self.part.cells() for batch, _ in classifier.batches(cells))

    def _hidden_rows(self) -> Iterator[Finding]:
        """Warns of the rows that were read although their sheet hides them."""
        if self.hidden and (rows := pl.concat(self.hidden)).height:
            amounts = [name for name in scales.dollar_columns(self.source) if name in self.sums and name != "payroll"]
            dollars = max((abs(float(rows[name].sum())) for name in amounts), default=None)
            which = rows_are(rows[ROW].to_list())
            message = f"{which} hidden or filtered out on the sheet {self.part.sheet}, and read all the same."
            advice = "Unhide what belongs to the table, and delete what doesn't."
            yield self.source.finding("warning", "hidden rows", message, advice, row=rows[ROW][0], dollars=dollars)
