"""Says how an extract's profile has changed, in an actuary's words."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ratebureau.exhibits.tables import Table
from ratebureau.exhibits.wording import listed
from ratebureau.filing.quality_settings import Quality
from ratebureau.findings import Finding
from ratebureau.printing import lower_first

CHANGES = "changes"
MATERIAL, MINOR = "material change", "change"

Facts = Mapping[str, Any]
Cells = dict[tuple[str, int, str | None], Facts]  # By carrier, year and valuation.
Change = tuple[bool, str, str]  # Whether it is material, the carrier, and the words.


def changes(table: Table, before: Facts, after: Facts, since: str, quality: Quality) -> list[Finding]:
    """Lists the changes between two profiles. A material one is a warning, and any other a note."""
    comparison = _Comparison(before, after, _cells(before), _cells(after), quality)
    found = [*comparison.coverage(), *comparison.amounts(), *comparison.code_mix(), *comparison.shape()]
    return [
        Finding(
            "warning" if is_material else "note",
            MATERIAL if is_material else MINOR,
            f"{after['title']}: {words} since {since}.",
            table=f"{table.name}_changes",  # Of this run alone, though the profile may be kept for the next.
            carrier=carrier,
        )
        for is_material, carrier, words in dict.fromkeys(found)
    ]


def moves_by_carrier(before: Facts, after: Facts) -> dict[str, str]:
    """Says how far each carrier's dollars have moved over all the cells that both profiles have, largest first."""
    old, new = _cells(before), _cells(after)
    moves: dict[str, Counter[str]] = defaultdict(Counter)
    for key in old.keys() & new.keys():
        # The change in a few claims may be one claimant's amount.
        if "claim" not in after["title"].lower() or new[key]["records"] > 4:
            for name, label in after["amounts"].items():
                moves[key[0]][label] += (
                    0 if name.endswith("claims") else round((new[key][name] or 0) - (old[key].get(name) or 0))
                )
    ranked = sorted(moves.items(), key=lambda pair: (-sum(map(abs, pair[1].values())), str(pair[0])))
    return {
        carrier: listed(
            [
                f"{lower_first(label)} {'rose' if move > 0 else 'fell'} ${abs(move):,}"
                for label, move in own.items()
                if move
            ]
        )
        + " in all"
        for carrier, own in ranked
        if any(own.values())
    }


@dataclass(frozen=True)
class _Comparison:
    before: Facts
    after: Facts
    old: Cells
    new: Cells
    quality: Quality

    def coverage(self) -> Iterator[Change]:
        (had, has), (had_years, has_years) = ([{key[n] for key in c} for c in (self.old, self.new)] for n in (0, 1))
        for carrier in sorted(had ^ has, key=str):
            yield True, str(carrier), f"carrier {carrier} is {'gone' if carrier in had else 'new'}"
        for year in sorted(had_years ^ has_years, key=str):
            # The oldest year drops out of every annual extract.
            is_gap = year in had_years and str(year) > min(map(str, has_years), default="")
            yield is_gap, "", f"{year} is {'gone' if year in had_years else 'new'}"
        old_periods, new_periods = ({key[1:] for key in cells} for cells in (self.old, self.new))
        for key in sorted(self.old.keys() ^ self.new.keys(), key=str):
            carrier, year, valuation = key
            if carrier in had & has and key in self.old and year in has_years:
                words = f"carrier {carrier}'s {year} records{self._at(valuation)} are gone"
                yield key[1:] in new_periods or self._is_latest(key), carrier, words
            elif carrier in had & has and key[1:] in old_periods and key in self.new:
                yield True, carrier, f"carrier {carrier}'s {year} records{self._at(valuation)} are new"

    def amounts(self) -> Iterator[Change]:
        for key in sorted(self.old.keys() & self.new.keys(), key=str):
            carrier, year, valuation = key
            for name, label in self.after["amounts"].items():
                was, now = self.old[key].get(name) or 0, self.new[key][name] or 0
                if abs(now - was) >= 0.5:
                    is_count = name.endswith("claims")
                    is_large = is_count or abs(now - was) >= self.quality.material_amount
                    is_material = is_large and abs(now - was) >= self.quality.material_change * abs(was)
                    sign = "" if is_count else "$"
                    words = f"carrier {carrier}'s {year} {lower_first(label)} {_moved(was, now)}"
                    # The figures of a lone claim must not reach an alert.
                    if "claim" not in self.after["title"].lower() or self.new[key]["records"] > 4:
                        words += f" ({sign}{was:,.0f} to {sign}{now:,.0f})"
                    yield is_material, carrier, words + self._at(valuation)

    def code_mix(self) -> Iterator[Change]:
        old, new = _mix(self.before), _mix(self.after)
        for code in sorted(old.keys() | new.keys()) if old and new else ():
            was, now = old.get(code, 0), new.get(code, 0)
            if abs(now - was) >= min(0.01, self.quality.material_change):
                words = f"{self.after['code']} {code} went from {was:.1%} to {now:.1%} of the records"
                yield abs(now - was) >= self.quality.material_change / 2, "", words

    def shape(self) -> Iterator[Change]:
        had, has = set(self.before["headings"]), set(self.after["headings"])
        for heading in sorted(had ^ has):
            yield heading in had, "", f"the column {heading} is {'gone' if heading in had else 'new'}"
        was, now = (sum(cell["records"] for cell in cells.values()) for cells in (self.old, self.new))
        if was != now:
            words = f"the number of records {_moved(was, now)} ({was:,} to {now:,})"
            yield now <= was * (1 - self.quality.material_change), "", words

    def _is_latest(self, key: tuple[str, int, str | None]) -> bool:
        return all(str(other[2]) < str(key[2]) for other in self.new if other[:2] == key[:2])

    def _at(self, valuation: str | None) -> str:
        return f" {self.after['valuation']} {valuation}" if valuation else ""


def _cells(facts: Facts) -> Cells:
    return {(r["carrier"], r["year"], r["valuation"]): r for r in facts["profile"] if r["code"] is None}


def _mix(facts: Facts) -> dict[str, float]:
    counts = {row["code"]: row["records"] for row in facts["profile"] if row["code"] is not None}
    total = sum(counts.values())
    return {code: count / total for code, count in counts.items()}


def _moved(was: float, now: float) -> str:
    verb = "rose" if now > was else "fell"
    if not was:
        return f"{verb} from nothing"
    share = abs(now - was) / abs(was)
    return f"{verb} {share:.0%}" if share >= 0.01 else f"{verb} under 1%"
