"""Judges what a table doesn't read: its titles, its other columns, and folders such as market=voluntary.

These may change what the rows mean, so they are judged by what they hold, whatever their headings. One that is a
name or a remark, or that has too many different values to be a classification, is only noted.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import polars as pl

from ratebureau.findings import Finding, Severity
from ratebureau.reading.basis_words import Said, other_state, what_is_said
from ratebureau.reading.headers import squeezed
from ratebureau.reading.parts import Part
from ratebureau.reading.source import ROW, Source, in_words
from ratebureau.reading.valuation import ANOTHER_DATE, stated_dates
from ratebureau.states import state_named

ROWS_TOLD_APART, ANOTHER_MEANING = "rows of several kinds", "another meaning"
_MOST_VALUES, _LONGEST_VALUE, _MOST_WORDS = 100, 80, 5
_REMARKS = re.compile(
    r"name|note|remark|comment|descr|reason|memo|source|author|contact|prepared|occupation|title"
    r"|company|insurer|insured|employer|claimant"
)
_STATE = re.compile(r"(exposure|reporting|filing|bureau|rating)?(state|st)(code|cd|abbr\w*|name|no|id)?")
_SWITCH = re.compile(r"(is)?(active|approved|include|included|exclude|excluded|deleted?|void|valid|use)(flag|ind)?")
_PART_OF_A_YEAR = re.compile(
    r"(e?val\w*|asof|report\w*|accounting|period)?(?P<unit>quarter|qtr|q|month|mo|mth|half)(no|num)?"
)
_YEAR_ENDS = {"q": "4", "m": "12|dec.*", "h": "2"}
_PARTS_OF_A_CHANGE = re.compile(r"law|benefit|experience|trend|expense|statut|legislat|fee", re.IGNORECASE)
_CONTEXT = ("carrier", "policy_year", "valuation_year")


def judge_title(source: Source, text: str, where: str, row: int | None) -> Iterator[Finding]:
    """Yields a finding if a title, a remark or a sheet's name gives the figures another meaning."""
    if not _has_experience(source):
        return
    for said in filter(None, (*what_is_said(text, source), other_state(text, source))):
        # A title may name the market of a rate history, and a remark may tell of a change that was withdrawn.
        is_usual = said.about == "status" or (said.about == "market" and not _is_of_all_markets(source))
        if not is_usual and not source.reading.ignores("titles"):
            message = f"{where} says '{said.words}', and so seems to give another {said.about} than this table takes."
            advice = f"Ask for {_wanted(source, said)}. If they are that already: {_how_to_ignore(source, 'titles')}"
            severity: Severity = "error" if said.is_sure and where.startswith(("A title", "The sheet's")) else "warning"
            yield source.finding(severity, ANOTHER_MEANING, message, advice, row=row, value=text[:_LONGEST_VALUE])


@dataclass
class UnreadColumns:
    """Tallies the values of a table's unread columns as its rows go by, and then judges them."""

    part: Part
    tallies: dict[str, list[pl.DataFrame]] = field(default_factory=dict)  # By each column's name in the frame.
    clashes: dict[str, Finding] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.source, header = self.part.source, self.part.header
        wanted = {column.name for column in self.source.columns}
        headings = {name: cell for name, cell in zip(header.schema, header.cells, strict=True) if name not in wanted}
        self.headings = {
            name: heading[:40]
            for name, heading in (headings | {name: name for name in header.folders}).items()
            if heading and not self.source.reading.ignores(heading)
        }
        judged = (
            n for n, h in self.headings.items() if _STATE.fullmatch(squeezed(h)) or not _REMARKS.search(squeezed(h))
        )
        self.tallies = {name: [] for name in judged}

    def add_rows(self, rows: pl.DataFrame, cells: pl.DataFrame) -> None:
        """Adds a batch of sound rows, with the cells that they were read from."""
        if not self.tallies or not rows.height:
            return
        cells = cells.with_columns(**{name: pl.lit(text) for name, text in self.part.header.folders.items()})
        context, key = [name for name in _CONTEXT if name in rows], self.source.key
        is_repeated = rows.select(key).is_duplicated() if key else pl.repeat(False, rows.height, eager=True)
        own = cells.filter(pl.col(ROW).is_in(rows[ROW].implode()))
        for name in [name for name in self.tallies if name in own]:
            if own[name].n_unique() > _MOST_VALUES:
                del self.tallies[name]
                continue
            texts = own[name].cast(pl.String).str.head(_LONGEST_VALUE).str.strip_chars().fill_null("")
            told = rows.select(*dict.fromkeys([ROW, *context, *key])).with_columns(text=texts)
            self.tallies[name].append(told.group_by("text", *context).agg(pl.col(ROW).min()))
            if clash := self._clash(name, told.filter(is_repeated), rows.height):
                self.clashes.setdefault(name, clash)

    def findings(self) -> Iterator[Finding]:
        """Yields the first fault of each column. Rows that are told apart come before what the column says."""
        for name, tallies in self.tallies.items():
            if name in self.clashes:
                yield self.clashes[name]
            elif tallies and _has_experience(self.source):
                tally = pl.concat(tallies).filter(pl.col("text") != "").sort(ROW)
                faults = (*self._part_way(name, tally), *self._states(name, tally), *self._words(name, tally))
                yield from faults[:1]

    def _clash(self, name: str, repeated: pl.DataFrame, rows: int) -> Finding | None:
        """Finds that rows with the same keys are different kinds of row, by this column."""
        kinds = repeated["text"].unique(maintain_order=True).to_list()
        if len(kinds) < 2 or repeated.drop(ROW).is_duplicated().any():
            return None
        is_known = any(
            next(what_is_said(kind, self.source), None) or state_named(kind) for kind in kinds if not kind.isdigit()
        )
        if len(kinds) * 2 > repeated.height and not is_known:  # It may only number the rows.
            return None
        # Changes on one date are compounded, and may rightly be the parts of one change.
        compounds = "applies_to" in self.source.key
        if compounds and not is_known and any(map(_PARTS_OF_A_CHANGE.search, kinds)):
            return None
        heading = self.headings[name]
        keys = in_words([key for key in self.source.key if key != "applies_to"])
        message = (
            f"The column {heading} is not read, and it tells apart {repeated.height:,} rows that have the same {keys}: "
            f"{in_words([kind or 'blank' for kind in kinds])}."
        )
        advice = "Keep only the rows that this filing takes, or add each set of them up into one."
        if compounds:
            advice = f"Keep one history. If these changes all took effect: {_how_to_ignore(self.source, heading)}"
        severity: Severity = "error" if is_known or not compounds or 2 * repeated.height > rows else "warning"
        return self._finding(severity, ROWS_TOLD_APART, name, repeated, message, advice)

    def _part_way(self, name: str, tally: pl.DataFrame) -> Iterator[Finding]:
        """Finds a call's valuations that are not at 31 December: by a quarter or a month, an age, or a date."""
        if "valuation_year" not in tally or not tally.height:
            return
        text, heading = pl.col("text").str.to_lowercase(), self.headings[name]
        short = 12 * (pl.col("valuation_year") - pl.col("policy_year") + 1) - text.cast(pl.Float64, strict=False)
        days = {own: stated_dates(own, self.source.this_year) for own in tally["text"].unique()}
        if tally["valuation_year"].n_unique() > 1 and all(
            any(day.year == year for day in days[own]) for own, year in tally.select("text", "valuation_year").rows()
        ):
            is_early = pl.col("text").is_in([own for own in days if all(day.month < 12 for day in days[own])])
        elif part := _PART_OF_A_YEAR.fullmatch(squeezed(heading)):
            is_plain = text.str.contains(r"^[qh]?0?(1[0-2]|[1-9])[qh]?(\.0)?$|^[a-z]{3,9}$")
            is_early = is_plain & ~text.str.contains(rf"^[qh]?0?({_YEAR_ENDS[part['unit'][0]]})[qh]?(\.0)?$")
        else:
            is_early = pl.lit(False)
        is_an_age = short.is_between(0, 11).fill_null(False).all() & (
            short + text.cast(pl.Float64, strict=False)
        ).max().gt(12)
        early = tally.filter(pl.when(is_an_age).then(short > 0).otherwise(is_early))
        if early.height:
            years = in_words(early["valuation_year"].unique().sort().to_list())
            message = f"The column {heading} is not read, and it shows that valuation {years} is not at 31 December."
            advice = f"Ask for the figures at the year's end. If they are: {_how_to_ignore(self.source, heading)}"
            yield self._finding("error", ANOTHER_DATE, name, early, message, advice)

    def _states(self, name: str, tally: pl.DataFrame) -> Iterator[Finding]:
        """Finds rows of another state. If the filing's own is no real state, only a mix of states is sure."""
        if _STATE.fullmatch(squeezed(self.headings[name])):
            own, texts = state_named(self.source.state), tally["text"].unique().to_list()
            others = [
                t for t in texts if state_named(t) not in (None, own) and t.casefold() != self.source.state.casefold()
            ]
            if others:
                said = Said("state", in_words(sorted(others)), bool(own) or len(texts) > 1)
                yield self._says(name, tally.filter(pl.col("text").is_in(others)), said)

    def _words(self, name: str, tally: pl.DataFrame) -> Iterator[Finding]:
        """Finds values that name another period, basis or market, or that mark rows as not to be counted."""
        texts, is_history = tally["text"].unique(maintain_order=True).to_list(), "applies_to" in self.source.key
        for text in (text for text in texts if len(text.split()) <= _MOST_WORDS):
            for said in what_is_said(text, self.source):
                if said.about != "market":
                    is_sure = said.is_sure or (is_history and said.about == "status")
                elif (is_sure := is_history and len(texts) > 1) is False and (
                    len(texts) > 1 or not _is_of_all_markets(self.source)
                ):
                    continue  # An extract may hold every market, and a history may be of one.
                yield self._says(name, tally.filter(text=text), Said(said.about, text, is_sure))
        if _SWITCH.fullmatch(squeezed(self.headings[name])) and len(texts) > 1:
            yield self._says(name, tally, Said("status", in_words(texts), False))

    def _says(self, name: str, rows: pl.DataFrame, said: Said) -> Finding:
        heading = self.headings[name]
        what = "folder" if name in self.part.header.folders else "column"
        message = f"The {what} {heading} is not read, and it gives rows that count the {said.about} '{said.words}'."
        advice = f"Keep only {_wanted(self.source, said)}. If all belong: {_how_to_ignore(self.source, heading)}"
        return self._finding("error" if said.is_sure else "warning", ANOTHER_MEANING, name, rows, message, advice)

    def _finding(
        self, severity: Severity, edit: str, name: str, rows: pl.DataFrame, message: str, advice: str
    ) -> Finding:
        found = self.source.finding(severity, edit, message, advice, row=rows[ROW][0], column=self.headings[name])
        carriers = rows["carrier"].unique() if "carrier" in rows else pl.Series()
        return replace(found, value=rows["text"][0], carrier=str(carriers[0]) if len(carriers) == 1 else "")


def _has_experience(source: Source) -> bool:
    """Tells whether a table holds the state's own figures over time, and is not a list of carriers, say."""
    is_dated = any(column.name.endswith(("_year", "effective_date")) for column in source.required)
    return is_dated and not source.table.startswith("countrywide")


def _is_of_all_markets(source: Source) -> bool:
    """Tells whether a table is one of the extracts that every carrier sends of its whole business."""
    return any(column.name == "carrier" for column in source.required)


def _wanted(source: Source, said: Said) -> str:
    return {
        "period": "figures by the table's own years, from January to December",
        "basis": "cumulative dollars, before reinsurance and deductibles, with no IBNR or adjustment expense",
        "status": "the rows that stand",
        "market": "the whole market's figures" if _is_of_all_markets(source) else "one market's changes",
        "state": f"the figures of {source.state}",
    }[said.about]


def _how_to_ignore(source: Source, heading: str) -> str:
    return source.how_to_set(f'ignore = ["{heading}"]')
