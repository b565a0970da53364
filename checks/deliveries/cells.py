"""A delivery as these checks see it: each extract's totals by carrier, year and valuation."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from ratebureau.filing.quality_settings import Quality
from ratebureau.findings import Finding, Severity

CALL, LARGE, EXPENSES, POOL = "policy_year_call", "large_claims", "expense_call", "pool_call"
EXPOSURES, CLAIMS = "unit_exposures", "unit_claims"
EXTRACTS = (CALL, LARGE, EXPENSES, POOL, EXPOSURES, CLAIMS)
EVERYONE = ""  # In place of a carrier.

Row = dict[str, Any]  # Of a profile, as it is stored.
Facts = Mapping[str, Any]
By = TypeVar("By", bound=Hashable)


class Key(NamedTuple):
    carrier: str
    year: int
    valuation: int  # A year, a report, or a date's ordinal. It is 0 in an extract that has none.

    @property
    def period(self) -> tuple[int, int]:
        return self.year, self.valuation


def grouped(keys: Iterable[Key], by: Callable[[Key], By]) -> dict[By, list[Key]]:
    groups = defaultdict(list)
    for key in keys:
        groups[by(key)].append(key)
    return dict(groups)


def with_present_codes(facts: Facts, codes: Mapping[str, str]) -> Facts:
    """A profile as it would have been under today's carrier codes."""
    rows: dict[tuple[Any, ...], Row] = {}
    for row in facts["profile"]:
        carrier = codes.get(row["carrier"], row["carrier"])
        if kept := rows.get(key := (carrier, row["year"], row["valuation"], row["code"])):
            kept.update({name: (kept.get(name) or 0) + (row.get(name) or 0) for name in ("records", *facts["amounts"])})
        else:
            rows[key] = {**row, "carrier": carrier}
    return {**facts, "profile": list(rows.values())}


@dataclass(frozen=True)
class Sent:
    """One extract."""

    name: str
    title: str
    amounts: Mapping[str, str]  # Each column's label.
    cells: Mapping[Key, Row]

    @classmethod
    def of(cls, name: str, facts: Facts, codes: Mapping[str, str] | None = None) -> "Sent":
        rows = (row for row in with_present_codes(facts, codes or {})["profile"] if row["code"] is None)
        cells = {Key(row["carrier"], row["year"], _number(row["valuation"])): row for row in rows}
        return cls(name, facts["title"], facts["amounts"], dict(sorted(cells.items())))

    def without(self, keys: Iterable[Key]) -> "Sent":
        gone = set(keys)
        return Sent(self.name, self.title, self.amounts, {k: row for k, row in self.cells.items() if k not in gone})

    @cached_property
    def by_carrier(self) -> dict[str, list[Key]]:
        return grouped(self.cells, lambda key: key.carrier)

    @cached_property
    def series(self) -> dict[tuple[str, int], list[Key]]:
        """A carrier's valuations of a year, from the oldest."""
        return grouped(self.cells, lambda key: (key.carrier, key.year))

    @cached_property
    def years(self) -> set[int]:
        return {key.year for key in self.cells}

    @cached_property
    def valuations(self) -> set[int]:
        return {key.valuation for key in self.cells}

    def values(self, key: Key) -> tuple[float, ...]:
        return tuple(round(self.cells[key].get(name) or 0, 2) for name in self.amounts)

    def valuation_year(self, key: Key) -> int:
        if self.name == POOL:
            return date.fromordinal(key.valuation).year
        return key.valuation if self.name in (CALL, LARGE) else key.year + key.valuation

    def file_of(self, carrier: str, keys: Iterable[Key] = ()) -> str:
        """The file with most of these cells, or else of the carrier's, or the extract's only one."""
        found = [key for key in keys if key in self.cells] or self.by_carrier.get(carrier) or self.cells
        files = grouped(found, lambda key: str(self.cells[key].get("source_file") or ""))
        if len(files) == 1 or carrier in self.by_carrier:
            return max(files, key=lambda file: len(files[file]))
        return f"inputs/{self.name}"


def _number(valuation: str | None) -> int:
    return int(valuation or 0) if "-" not in (valuation or "") else date.fromisoformat(str(valuation)).toordinal()


@dataclass(frozen=True)
class Prior:
    """What is known of the prior filing."""

    sent: Mapping[str, Sent] = field(default_factory=dict)  # From its output.
    is_a_year_ago: bool = False  # And not an earlier version of this year's.
    same_files: frozenset[str] = frozenset()  # The extracts whose files are its own, byte for byte.
    newest: Mapping[str, int] = field(default_factory=dict)  # From its inputs, if it has no output.
    latest_unit_year: int | None = None


@dataclass
class Delivery:
    sent: dict[str, Sent]  # An extract that the filing doesn't need, or that has errors, is not here.
    effective: date
    quality: Quality = field(default_factory=Quality)
    prior: Prior = field(default_factory=Prior)
    listed: frozenset[str] = frozenset()  # The carriers that should report.
    excluded: frozenset[str] = frozenset()
    unit_years: range = range(0)
    expense_years: int = 3
    limit: Callable[[int], float | None] = lambda year: None
    large_claims: Mapping[Key, int] = field(default_factory=dict)  # How many, even those that the call lacks.
    is_all_read: bool = True


@dataclass(frozen=True)
class Doubt:
    extract: str
    finding: Finding
    is_gap: bool = False  # Something is absent. Otherwise what is there is not what it seems.
    other_carrier: str = ""  # One more whose amounts it bears on.


def doubt(
    sent: Sent,
    severity: Severity,
    edit: str,
    carrier: str,
    words: str,
    advice: str,
    dollars: float | None = None,
    keys: Iterable[Key] = (),
    is_gap: bool = False,
) -> Doubt:
    """Its words hold carriers' totals at most, and never a record."""
    found = [key for key in keys if key in sent.cells]
    row = sent.cells[found[0]].get("source_row") if len(found) == 1 else None
    message, file = f"{sent.title}: {words}", sent.file_of(carrier, found)
    dollars = None if dollars is None else float(round(abs(dollars)))
    return Doubt(sent.name, Finding(severity, edit, message, advice, "", carrier, file, row, dollars=dollars), is_gap)
