"""Checks the valuation date that a file states, in a column or a title, against the one that its rows are taken at."""

import re
from calendar import monthrange
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date

import polars as pl

from ratebureau.findings import Finding, Severity
from ratebureau.reading import dates
from ratebureau.reading.source import ROW, Source

ANOTHER_DATE = "another valuation date"
_YEARS = ("valuation_year", "calendar_year")  # An extract with one of these is valued at its 31 December.
_FIRST_REPORT = 18  # Months from a policy's effective month. Each later report is 12 more.
_SAYS_VALUED = re.compile(
    r"\b(?:(?P<sure>e?valu(?:ed|ation)(?: date)?|(?:year|months?|period|quarter) end(?:ed|ing))|as (?:of|at)|through)"
    r"(?:[\s:,=]|as of|as at|at|on|of|is|the)*(?P<rest>.{4,40})"
)


def stated_dates(text: str, this_year: int) -> set[date]:
    """Returns each date that a text may be. A month or a quarter stands for its last day."""
    text = text.strip().lower()
    if re.match(dates.DAY_NUMBER, text):
        return {dates.from_day_number(text, zero) for zero in dates.DAY_ZEROS}
    if found := dates.readings(text, this_year):
        return {day for order, day in found.items() if order != "year_first" or len(found) == 1}
    if quarter := re.fullmatch(r"(?:(\d{4})\W?)?(?:q([1-4])|([1-4])q)(?(1)|\W?(\d{4}))", text):
        text = f"{quarter[1] or quarter[4]}-{3 * int(quarter[2] or quarter[3])}"
    text = re.sub(r"^(\d{4})(\d\d)$", r"\1-\2", text)
    for whole in (f"{text}-01", f"1 {text}", f"1/{text}"):
        with suppress(KeyError):
            day = dates.readings(whole, this_year)["day_first"]
            return {day.replace(day=monthrange(day.year, day.month)[1])}
    return set()


def _spoken(day: date) -> str:
    return f"{day.day} {dates.MONTHS[day.month - 1].title()} {day.year}"


@dataclass
class Valuation:
    """Collects the dates that a file states, and those that its rows' years or report levels imply."""

    source: Source
    titles: list[tuple[int | None, str, bool, set[date]]] = field(default_factory=list)
    own: set[date] = field(default_factory=set)  # The dates at which the rows are taken.
    wrong: dict[tuple[str, str], Finding] = field(default_factory=dict)

    def __post_init__(self) -> None:
        names = [column.name for column in self.source.columns]
        self.carrier = next((name for name in names if name.endswith("carrier")), None)
        self.basis = next((name for name in (*_YEARS, "valuation_date", "report") if name in names), None)

    def add_title(self, text: str, row: int | None) -> None:
        """Notes the date in a title such as "Valued at 31 December 2025"."""
        if said := _SAYS_VALUED.search(" ".join(text.lower().replace("_", " ").split())):
            words = re.sub(r",(?=\S)", ", ", said["rest"]).split()
            starts = (" ".join(words[:count]).strip(".,;:)") for count in (3, 2, 1))
            if days := next(filter(None, (stated_dates(start, self.source.this_year) for start in starts)), None):
                self.titles.append((row, text, bool(said["sure"] and row), days))

    def add_rows(self, rows: pl.DataFrame, stated: pl.DataFrame | None) -> None:
        """Notes the dates at which rows are taken, and checks them against any that the file's own column states."""
        if not self.basis or not self.carrier or (self.basis == "report" and stated is None):
            return
        if self.basis == "report":
            months = pl.format("{}mo", _FIRST_REPORT + 12 * (pl.col("report") - 1))
            due = pl.col("policy_effective_date").dt.month_start().dt.offset_by(months)
        else:
            due = pl.date(self.basis, 12, 31) if self.basis in _YEARS else pl.col(self.basis)
        rows = rows.select(ROW, carrier=self.carrier, due=due)
        self.own.update(rows["due"].unique())
        if stated is None:
            return
        groups = rows.join(stated, on=ROW).group_by("carrier", "due", "text").agg(pl.col(ROW).min()).sort(ROW)
        days = {text: stated_dates(text, self.source.this_year) for text in groups["text"].drop_nulls().unique()}
        for carrier, taken, text, row in groups.iter_rows():
            if days.get(text) and not any(self._agrees(day, taken) for day in days[text]) and len(self.wrong) < 1000:
                finding = self._finding(min(days[text], key=lambda day: abs(day - taken)), taken, row, carrier, text)
                self.wrong.setdefault((carrier, "" if self.basis == "report" else text), finding)

    def _agrees(self, stated: date, taken: date) -> bool:
        if self.basis == "report":
            return abs((stated - taken).days) <= 31
        # A calendar year's expenses may be stated at any later year end.
        return stated == taken or (self.basis == "calendar_year" and stated > taken)

    def _finding(self, stated: date, taken: date, row: int, carrier: str, text: str) -> Finding:
        is_unit = self.basis == "report"
        due = f"{'about' if is_unit else 'at'} {_spoken(taken)}"
        message = f"The valuation date is {_spoken(stated)}, but the row is taken as valued {due}."
        advice = "Ask for the figures at that date. If the column is not the valuation date, give it another heading."
        place = {"row": row, "carrier": carrier, "column": "valuation_date", "value": text}
        return self.source.finding("warning" if is_unit else "error", ANOTHER_DATE, message, advice, **place)

    def findings(self) -> Iterator[Finding]:
        """Yields the findings of dates that differ. Carriers that state the same date share one."""
        by_message: dict[str, list[Finding]] = {}
        for found in self.wrong.values():
            by_message.setdefault(found.message, []).append(found)
        for first, *others in by_message.values():
            more = f" So it is for {len(others)} more of the file's carriers." if others else ""
            yield replace(first, message=first.message + more, carrier="" if others else first.carrier)
        if not self.own or self.basis == "report":
            return
        latest = max(self.own)
        for row, text, is_sure, days in self.titles:
            # Of joined files, each has its own title.
            if not days & (self.own if len(self.titles) > 1 else {latest}):
                day = min(days, key=lambda day: abs(day - latest))
                is_early = day < latest and day.year == latest.year
                if is_sure or day < latest:  # A later "as of" is the day that the file was made.
                    severity: Severity = "error" if is_sure and is_early else "warning"
                    message = (
                        f"The file gives its valuation date as {_spoken(day)}, but its latest rows are taken as "
                        f"valued at {_spoken(latest)}."
                    )
                    advice = "Ask for the figures at that date, or correct the title."
                    yield self.source.finding(severity, ANOTHER_DATE, message, advice, row=row, value=text[:80])
