"""Finds the slips that a call may hold: an extra zero, a lost digit, or a column that is a row out."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from checks.deliveries import wording
from checks.deliveries.cells import CALL, EVERYONE, EXPENSES, LARGE, POOL, Key, Sent
from checks.deliveries.slipped_rows import slipped_rows
from checks.deliveries.witnesses import Entry, Witnesses, best
from ratebureau.findings import Finding

DOUBTFUL_AMOUNT, SLIPPED_COLUMN = "doubtful amount", "slipped column"

_PREMIUM = "standard_premium"
_LOSSES = {
    "paid_indemnity": ["incurred_indemnity"],
    "paid_medical": ["incurred_medical"],
    "incurred_indemnity": ["paid_indemnity"],
    "incurred_medical": ["paid_medical"],
}
# The amounts that are tested, each with those in its row that it is held against.
SIBLINGS: Mapping[str, Mapping[str, Sequence[str]]] = {
    CALL: {_PREMIUM: ["incurred_medical"], **_LOSSES, "indemnity_claims": ["incurred_indemnity"]},
    LARGE: {column: [other for other in _LOSSES if other != column] for column in _LOSSES},
    EXPENSES: {
        _PREMIUM: ["net_losses", "general"],
        "net_losses": [_PREMIUM, "alae"],
        "large_deductible_premium": [_PREMIUM, "large_deductible_losses"],
        "large_deductible_losses": [_PREMIUM, "large_deductible_premium"],
        **{name: [_PREMIUM, "net_losses"] for name in ("commission", "other_acquisition", "general", "alae", "ulae")},
    },
    POOL: {"gross_written_premium": ["uncollectible_premium"], "uncollectible_premium": ["gross_written_premium"]},
}
# A slip of under this share of all carriers' amount is too small to move the rates by a point, even through the trend.
_SLIGHT = 0.002
_FEWEST_CLAIMS = 4  # A count may be out by fewer than these by chance.

Amount = tuple[Entry, str]  # A row, and a column of it.


@dataclass(frozen=True)
class Slip:
    """One doubt about an extract, with the likely value of each amount that it covers."""

    finding: Finding
    name: str  # The words of the message that tell this doubt from any other.
    likely: Mapping[Amount, float]


@dataclass
class Calls:
    """The rows of the calls that a filing has."""

    sent: Mapping[str, Sent]
    entries: Mapping[str, Sequence[Entry]]
    excess: Mapping[tuple[Key, str], float]  # What catastrophes and the loss limit take off the policy year call.

    def slips(self) -> Iterator[Slip]:
        """Yields each slipped column, and one doubt for each carrier's year that has other doubtful amounts."""
        for name, entries in self.entries.items():
            runs = list(self._slipped_columns(name))
            yield from runs
            # Amounts are judged by their neighbours, so a column that has slipped is put back first.
            moved = {amount: value for run in runs for amount, value in run.likely.items()}
            told = {(entry.key.carrier, column) for entry, column in moved}
            witnesses = self._witnesses(name, moved)
            # A column that holds only a few different values just fills the form.
            columns = [c for c in SIBLINGS[name] if name != CALL or len({one.amounts[c] for one in entries}) > 3]
            by_year: dict[tuple[str, int, str], dict[Amount, float]] = defaultdict(dict)
            for entry, judged in zip(entries, witnesses.entries, strict=True):
                for column in (column for column in columns if (entry.key.carrier, column) not in told):
                    if (likely := self._likely(name, witnesses, judged, column)) is not None:
                        by_year[entry.key.carrier, entry.key.year, entry.claim][entry, column] = likely
            yield from (self._worded(name, amounts) for amounts in by_year.values())

    def _witnesses(self, name: str, moved: Mapping[Amount, float]) -> Witnesses:
        if name == CALL and not moved:
            return self._reported
        entries = [
            replace(entry, amounts={c: moved.get((entry, c), value) for c, value in entry.amounts.items()})
            for entry in self.entries[name]
        ]
        return Witnesses(entries, SIBLINGS[name])

    def _likely(self, name: str, witnesses: Witnesses, entry: Entry, column: str) -> float | None:
        """Returns the likely value of an amount that is doubtful and could move the rates, or else None."""
        if (
            name in (CALL, LARGE) and entry.age == 0
        ):  # No loss ratio is of a year at 12 months, or developed from there.
            return None
        value, likely = entry.amounts[column], witnesses.likely(entry, column)
        if name == LARGE:
            likely = self._unless_the_call_agrees(entry, column, likely)
        if likely is None or self._share(name, entry, column, likely) < _SLIGHT:
            return None
        if column.endswith("claims") and abs(value - likely) < _FEWEST_CLAIMS:
            return None
        if name == CALL and self.excess:
            # A listed large claim, or a catastrophe, explains a jump in what is reported.
            limited = self._limited.likely(self._limited_rows[entry.key], column)
            if limited is None:
                return None
            if abs(limited + self.excess.get((entry.key, column), 0) - likely) > 0.25 * abs(value - likely):
                return limited + self.excess.get((entry.key, column), 0)
        return likely

    def _unless_the_call_agrees(self, claim: Entry, column: str, likely: float | None) -> float | None:
        """Clears a large claim whose jump is in its carrier's call too, and doubts one that is more than the call."""
        value, called = claim.amounts[column], self._called.get(claim.key)
        if called is None:
            return None
        if value > 2 * called.amounts[column] > 0:
            return likely or value / 10
        if likely is None:
            return None
        estimates = [one for one in self._reported.estimates(called, column) if one.amount]
        jump = called.amounts[column] - best(estimates).amount if estimates else 0
        return likely if jump / (value - likely) < 0.5 else None

    def _share(self, name: str, entry: Entry, column: str, likely: float) -> float:
        """Measures a slip against all carriers' amount in the policy year call, or else against their premium."""
        is_called = name in (CALL, LARGE)
        base = column if is_called else next(iter(SIBLINGS[name]))
        total = self._totals.get((CALL if is_called else name, entry.key.period, base), 0)
        out = entry.amounts[column] - likely
        return abs(out) / max(1, min(total, total - out))

    def _slipped_columns(self, name: str) -> Iterator[Slip]:
        sent = self.sent[name]
        for column in SIBLINGS[name] if name != LARGE else ():
            for way, likely in slipped_rows(self.entries[name], column):
                if max(self._share(name, entry, column, value) for entry, value in likely.items()) < _SLIGHT:
                    continue
                first, *_, last = sorted(likely, key=lambda entry: entry.row)
                carrier = first.key.carrier if len({entry.key.carrier for entry in likely}) == 1 else EVERYONE
                whose = wording.whose(carrier) if carrier else "the"
                words = f"{whose} {wording.columns(sent, [column])} in about rows {first.row} to {last.row}"
                message = (
                    f"{sent.title}: {words} seems to have slipped {way} a row. It falls from one valuation to the "
                    f"next, and would not if it were moved back. The rows are of "
                    f"{wording.carriers(entry.key.carrier for entry in likely)}."
                )
                finding = replace(_finding(SLIPPED_COLUMN, message, name, first, column), carrier=carrier)
                yield Slip(finding, words, {(entry, column): value for entry, value in likely.items()})

    def _worded(self, name: str, likely: Mapping[Amount, float]) -> Slip:
        """Names the amount that is furthest out, and lists the rows of the others."""
        sent = self.sent[name]
        entry, column = max(likely, key=lambda amount: abs(amount[0].amounts[amount[1]] - likely[amount]))
        value, meant = entry.amounts[column], likely[entry, column]
        what = f"{wording.columns(sent, [column])}{' of a claim' * (name == LARGE)}"
        words = f"{wording.whose(entry.key.carrier)} {what} in {wording.periods(sent, [entry.key])} is {value:,.0f}"
        against = "the claim's other amounts" if name == LARGE else "its other amounts and other carriers'"
        message = f"{sent.title}: {words}, where {against} suggest about {meant:,.0f}."
        if others := [f"{own} in row {other.row}" for other, own in likely if (other, own) != (entry, column)]:
            message += f" Also in doubt: {wording.listed(others)}."
        finding = _finding(DOUBTFUL_AMOUNT, message, name, entry, column)
        return Slip(replace(finding, dollars=None if column.endswith("claims") else abs(value - meant)), words, likely)

    @cached_property
    def _reported(self) -> Witnesses:
        return Witnesses(self.entries[CALL], SIBLINGS[CALL])

    @cached_property
    def _limited(self) -> Witnesses:
        return Witnesses(list(self._limited_rows.values()), SIBLINGS[CALL])

    @cached_property
    def _limited_rows(self) -> dict[Key, Entry]:
        return {
            key: replace(entry, amounts={c: value - self.excess.get((key, c), 0) for c, value in entry.amounts.items()})
            for key, entry in self._called.items()
        }

    @cached_property
    def _called(self) -> dict[Key, Entry]:
        return {entry.key: entry for entry in self.entries.get(CALL, ())}

    @cached_property
    def _totals(self) -> dict[tuple[str, tuple[int, int], str], float]:
        totals: dict[tuple[str, tuple[int, int], str], float] = defaultdict(float)
        for name, entries in self.entries.items():
            for entry in entries:
                for column, value in entry.amounts.items():
                    totals[name, entry.key.period, column] += abs(value)
        return totals


def _finding(edit: str, message: str, table: str, entry: Entry, column: str) -> Finding:
    value = f"{entry.amounts[column]:.2f}".removesuffix(".00")
    return Finding("warning", edit, message, "", table, entry.key.carrier, entry.file, entry.row, column, value)
