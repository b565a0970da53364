"""Works out a file's decimal mark, its order of day and month, and the year that its day numbers count from."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import islice

import polars as pl

from ratebureau.columns import Column
from ratebureau.findings import Finding, Severity
from ratebureau.reading import dates, numbers
from ratebureau.reading.parts import Part
from ratebureau.reading.source import ROW, Cells

_ENOUGH = 1000


@dataclass(frozen=True)
class _Cell:
    column: Column
    text: str
    row: int


@dataclass
class Conventions:
    """Holds a file's `mark`, `order` and `day_zero`.

    Each is None until a setting gives it or a cell needs it. The file is then searched for cells that show which it is.
    """

    part: Part
    powers: Mapping[str, int] = field(default_factory=dict)  # Of ten, by column: its scale.
    findings: list[Finding] = field(default_factory=list)
    first: Cells | None = None  # Kept, as it is mostly evidence enough.

    def __post_init__(self) -> None:
        self.source, self.delimiter = self.part.source, self.part.delimiter
        self.mark: str | None = self.source.reading.decimal_mark
        self.order: str | None = self.source.reading.date_order
        self.day_zero: int | None = self.source.reading.day_numbers_from
        self._dates = [column for column in self.source.columns if column.kind.type == "date"]

    def settle_mark(self) -> None:
        """Sets the decimal mark to the one that most numbers show, or refuses a file that leaves it in doubt."""
        columns = [column for column in self.source.columns if column.kind.numeric]
        # A workbook's own numbers come with a point, whatever its text cells have.
        shown, doubts = self._evidence(columns, "[.,]" if self.delimiter else ",", numbers.readings)
        # Thousands are out of place in a factor, and three decimals in an amount.
        odd = [d for d in doubts if ("," if numbers.is_fraction(d.column.kind) else ".") in d.text]
        choices = 'decimal_mark = "." or ","'
        if shown[","] > shown["."]:
            # One slip of the finger must not turn every 1,234 of a US file into 1.234.
            if doubts and shown[","] == 1 and self.delimiter in (",", ""):
                raise self._refusal(doubts[0], "One number in the file has a decimal comma", choices)
            self.mark = ","
            self._say("note", "The file was read with decimal commas.", choices)
            return
        if not shown:
            for doubt in odd:
                if "," in doubt.text or self.delimiter == ";":
                    raise self._refusal(doubt, "No other number in the file shows its decimal mark", choices)
        self.mark = "."

    def settle_date(self, text: str) -> None:
        """Sets whichever convention a date's text depends on: the day zero, or the order of day and month."""
        if re.match(dates.DAY_NUMBER, text):
            self._settle_day_zero()
        else:
            self._settle_order()

    def _settle_order(self) -> None:
        """Sets the order of day, month and year, or refuses a file that leaves it in doubt."""

        def day_or_month(text: str) -> dict[str, date]:
            found = dates.readings(text, self.source.this_year)
            return {order: day for order, day in found.items() if order != "year_first"}

        shown, doubts = self._evidence(self._dates, ".", day_or_month)
        self.order = "day_first" if shown["day_first"] > shown["month_first"] else "month_first"
        choices = 'date_order = "month_first", "day_first" or "year_first"'
        if self._has_year_first(self.order, choices):
            self.order = "year_first"
        if self.order != "month_first":
            self._say("note", f"The file's dates were read with the {self.order.replace('_', ' ')}.", choices)
        elif doubts and not shown:
            if self.mark is None and self.delimiter not in (",", ""):
                self.settle_mark()
            if self.mark == "," or re.match(r"\d+\.", doubts[0].text):
                why = "The file is not in US form, and no date in it shows whether the day comes first"
                raise self._refusal(doubts[0], why, choices)
            self._doubt_january(doubts[0], choices)
            if self.delimiter == ";":
                self._say("note", "No date shows whether the day comes first. The month was taken to.", choices)

    def _doubt_january(self, doubt: _Cell, choices: str) -> None:
        """Questions effective dates that would all fall early in January, as the first of a month is far likelier."""
        columns = [column for column in self._dates if "effective" in column.name]
        found = [dates.readings(cell.text, self.source.this_year) for cell in self._cells(columns, r"^\s*\d\d?\W\d")]
        days = {ways["month_first"] for ways in found if "month_first" in ways}
        if all(day.month == 1 for day in days) and (odd := sum(day.day > 1 for day in days)):
            why = "With the month first every date is in January, and with the day first each is the first of a month"
            if odd > 1:
                raise self._refusal(doubt, why, choices)
            self._say("warning", f"{why}. The month was taken to come first.", choices)

    def _has_year_first(self, other: str, choices: str) -> bool:
        """Tells whether dates such as 21/07/01 have the year first, and refuses them if it may as well be last."""
        year = self.source.this_year
        cells = list(islice(self._cells(self._dates, r"^\s*\d\d?\W\w+\W\d\d(\s|$)"), _ENOUGH))
        found = [ways for cell in cells if (ways := dates.readings(cell.text, year))]
        if not found or not all("year_first" in ways for ways in found):
            return False

        def is_current(order: str) -> bool:
            return year - 6 <= max(ways[order].year for ways in found if order in ways) <= year + 2

        if not all(other in ways for ways in found):
            # One date that fits no other way may be a slip.
            return is_current("year_first") or not any(other in ways for ways in found)
        firsts = {ways["year_first"] for ways in found}
        if firsts == {ways[other] for ways in found}:
            return False
        are_firsts_of_months = len(firsts) > 1 and all(day.day == 1 for day in firsts)
        if other == "day_first":
            is_doubtful = is_current("year_first") or not is_current(other)
        else:
            is_doubtful = is_current("year_first") and not is_current(other)
        if is_doubtful or are_firsts_of_months:
            raise self._refusal(cells[0], "No date in the file shows whether its year is first or last", choices)
        return False

    def _settle_day_zero(self) -> None:
        """Counts day numbers from 1900, or refuses a file whose dates make sense from 1904 or 1960."""
        cells = list(islice(self._cells(self._dates, dates.DAY_NUMBER.replace("^", r"^\s*")[:-1] + r"\s*$"), 50_000))
        if not cells:
            self.day_zero = 1900
            return
        last = max(cells, key=lambda cell: float(cell.text))
        day = {zero: dates.from_day_number(last.text, zero) for zero in dates.DAY_ZEROS}
        choices = "day_numbers_from = 1900, 1904, 1960 or 1970"
        if day[1960].year <= self.source.this_year + 10:
            why = f"The date is a day number: {day[1900]} from 1900, as in Excel, but {day[1960]} from 1960, as in SAS"
            raise self._refusal(last, why, choices)

        def usual(zero: int) -> float:
            """Returns the share of dates on a usual day: a month's last for valuations, and its first for the rest."""
            days = [dates.from_day_number(c.text, zero) + timedelta("valuation" in c.column.name) for c in cells]
            return sum(day.day == 1 for day in days) / len(days)

        both = f"{last.text} is {day[1900]} from 1900, and {day[1904]} from 1904"
        if self.part.day_zero == 1904 or usual(1904) > 0.5:
            why = "The workbook's own dates count from 1904" if self.part.day_zero == 1904 else "Dates are day numbers"
            raise self._refusal(last, f"{why}: {both}", choices)
        self.day_zero = 1900
        is_sure = self.part.day_zero == 1900 or usual(1900) > 0.5 or day[1904].year > self.source.this_year + 1
        message = f"Dates are day numbers, and were counted from 1900: {both}, as older Mac workbooks count."
        self._say("note" if is_sure else "warning", message, choices)

    def _batches(self) -> Iterator[Cells]:
        """Yields all of the file's cells, without reading the first batch again."""
        if self.first:
            yield self.first
        yield from islice(self.part.cells(), bool(self.first), None)

    def _distinct(self, cells: Cells, columns: list[Column], pattern: str) -> Iterator[_Cell]:
        """Yields each distinct text in a batch's columns that matches a pattern, with its first row."""
        for column in columns:
            # A number that is stored as one says nothing of how the file writes them.
            if column.name in cells.frame and (cells.frame[column.name].dtype == pl.String or not column.kind.numeric):
                text = pl.col(column.name).cast(pl.String)
                texts = cells.frame.select(text, ROW).filter(text.str.contains(pattern))
                for text_, row in texts.unique(column.name, keep="first", maintain_order=True).iter_rows():
                    yield _Cell(column, text_.strip(), row)

    def _cells(self, columns: list[Column], pattern: str) -> Iterator[_Cell]:
        return (cell for cells in self._batches() for cell in self._distinct(cells, columns, pattern))

    def _evidence(
        self, columns: list[Column], pattern: str, readings: Callable[[str], Mapping[str, object]]
    ) -> tuple[Counter[str], list[_Cell]]:
        """Counts the distinct cells that read only one way, by that way, and finds the first that read two ways."""
        shown: Counter[str] = Counter()
        doubts: dict[tuple[str, bool], _Cell] = {}
        for cells in self._batches():
            for cell in self._distinct(cells, columns, pattern):
                values = readings(cell.text)
                if len(values) == 1:
                    shown.update(values.keys())
                elif len(set(values.values())) > 1:
                    doubts.setdefault((cell.column.name, "," in cell.text), cell)
                if shown.total() >= _ENOUGH:
                    break
            if shown.total() > 2:
                break
        return shown, list(doubts.values())

    def _refusal(self, doubt: _Cell, why: str, choices: str) -> Exception:
        place = {"row": doubt.row, "column": doubt.column.name, "value": doubt.text}
        message = f"{why}, so this can be read two ways."
        return self.source.refusal("ambiguous file", message, self.source.how_to_set(choices), **place)

    def _say(self, severity: Severity, message: str, choices: str) -> None:
        advice = (
            f"{'If that is wrong' if severity == 'note' else 'Say which is right'}: {self.source.how_to_set(choices)}"
        )
        self.findings.append(self.source.finding(severity, "file convention", message, advice))
