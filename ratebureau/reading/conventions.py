"""Settles a file's decimal mark and order of day and month, on the evidence of the whole file."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

import polars as pl

from ratebureau.columns import Column
from ratebureau.findings import Finding
from ratebureau.reading import dates, numbers
from ratebureau.reading.source import ROW, Cells, Source


@dataclass(frozen=True)
class _Doubt:
    """A cell that reads two ways."""

    column: Column
    text: str
    row: int


@dataclass
class Conventions:
    """Each is None until a cell needs it. The file is then read until it shows which it follows."""

    source: Source
    cells: Callable[[], Iterator[Cells]]
    findings: list[Finding] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.mark: str | None = self.source.reading.decimal_mark
        self.order: str | None = self.source.reading.date_order

    def settle_mark(self, delimiter: str) -> None:
        columns = [column for column in self.source.columns if column.kind.numeric]
        # A workbook's own numbers come with a point, whatever its text cells have.
        shown, doubts = self._evidence(columns, "[.,]" if delimiter else ",", numbers.readings)
        # Thousands are out of place in a factor, and three decimals in an amount.
        odd = [d for d in doubts if ("," if numbers.is_fraction(d.column.kind) else ".") in d.text]
        choices = 'decimal_mark = "." or ","'
        if shown[","] > shown["."]:
            # One slip of the finger must not turn every 1,234 of a US file into 1.234.
            if doubts and shown[","] == 1 and delimiter in (",", ""):
                raise self._refusal(doubts[0], "One number in the file has a decimal comma", choices)
            self.mark = ","
            self._note("The file was read with decimal commas.", choices)
            return
        if not shown:
            for doubt in odd:
                if "," in doubt.text or delimiter == ";":
                    raise self._refusal(doubt, "No other number in the file shows its decimal mark", choices)
        self.mark = "."

    def settle_order(self, delimiter: str) -> None:
        columns = [column for column in self.source.columns if column.kind.type == "date"]
        shown, doubts = self._evidence(columns, ".", lambda text: dates.readings(text, self.source.this_year))
        choices = 'date_order = "month_first" or "day_first"'
        if shown["day_first"] > shown["month_first"]:
            self.order = "day_first"
            self._note("The file's dates were read with the day first.", choices)
            return
        if doubts and not shown:
            if self.mark is None and delimiter not in (",", ""):
                self.settle_mark(delimiter)
            if self.mark == "," or re.match(r"\d+\.", doubts[0].text):
                why = "The file is not in US form, and no date in it shows whether the day comes first"
                raise self._refusal(doubts[0], why, choices)
            if delimiter == ";":
                self._note("No date shows whether the day comes first. The month was taken to.", choices)
        self.order = "month_first"

    def _evidence(
        self, columns: list[Column], pattern: str, readings: Callable[[str], Mapping[str, object]]
    ) -> tuple[Counter[str], list[_Doubt]]:
        """How many distinct cells read only one way, and the first cells that read two ways."""
        shown: Counter[str] = Counter()
        doubts: dict[tuple[str, bool], _Doubt] = {}
        for cells in self.cells():
            for column in columns:
                if cells.frame.schema.get(column.name) != pl.String:
                    continue
                texts = cells.frame.select(column.name, ROW).filter(pl.col(column.name).str.contains(pattern))
                for text, row in texts.unique(column.name, keep="first", maintain_order=True).iter_rows():
                    values = readings(text.strip())
                    if len(values) == 1:
                        shown.update(values.keys())
                    elif len(set(values.values())) > 1:
                        doubts.setdefault((column.name, "," in text), _Doubt(column, text.strip(), row))
                    if shown.total() >= 1000:
                        break
            if shown.total() > 2:
                break
        return shown, list(doubts.values())

    def _refusal(self, doubt: _Doubt, why: str, choices: str) -> Exception:
        place = {"row": doubt.row, "column": doubt.column.name, "value": doubt.text}
        message = f"{why}, so this can be read two ways."
        return self.source.refusal("ambiguous file", message, self.source.how_to_set(choices), **place)

    def _note(self, message: str, choices: str) -> None:
        advice = f"If that is wrong: {self.source.how_to_set(choices)}"
        self.findings.append(self.source.finding("note", "file convention", message, advice))
