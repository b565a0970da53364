"""Works out the indication of a filing that has B's values for some causes, and A's for the rest."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from assets import catalog
from assets.calculation import Calculation, calculate
from assets.contents import Contents
from assets.trials import FIGURE, TABLE, behind
from pipelines.causes.sides import EXPERIENCE, PERIOD, Side, differences, mixed, moved_summaries
from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.exhibits.tables import Summary
from ratebureau.filing.settings import Settings

REVISION = "Revision of older years"
_YEARLY = ("loss_ratios", "claim_frequency")
_OF_BENEFITS = ("benefit_levels", "benefit_formulas", "fee_schedule_changes")
_HISTORIES = ("rate_levels", *_OF_BENEFITS)


@dataclass
class Mixtures:
    """The differences between two filings, and the indication with any choice of them applied to A."""

    a: Side
    b: Side
    keys: dict[str, str] = field(init=False)  # Each that differs, with its cause.
    tables: dict[str, str] = field(init=False)
    _figures: dict[frozenset[str], float | None] = field(default_factory=dict)
    _last: dict[object, Calculation] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.keys = dict(differences(self.a.settings, self.b.settings))
        self.tables = dict(moved_summaries(self.a, self.b, self.keys))
        if "effective_date" in self.keys:
            self.keys["effective_date"] = PERIOD if self.are_years_apart else "Effective date"

    @property
    def are_years_apart(self) -> bool:
        """Tells whether the two filings end with different policy years."""
        return len({max(side.sheets[_YEARLY[0]].rows) for side in (self.a, self.b)}) > 1

    @property
    def causes(self) -> list[str]:
        """Lists the causes that differ between the filings."""
        found = dict.fromkeys([*self.tables.values(), *self.keys.values()])
        if not self.are_years_apart:
            return list(found)
        return [REVISION, PERIOD, *(cause for cause in found if cause not in (EXPERIENCE, PERIOD))]

    def figure(self, changed: Collection[str]) -> float | None:
        """Returns the indication with these causes changed to B's, or None if the two sides can't be mixed so."""
        if (chosen := frozenset(changed)) not in self._figures:
            sheets = self._across_years(chosen) if self.are_years_apart else self._worked(chosen, [TABLE])
            self._figures[chosen] = sheets[TABLE].value(FIGURE) if TABLE in sheets else None
        return self._figures[chosen]

    def _across_years(self, chosen: frozenset[str]) -> Sheets:
        """Mixes filings of different years. The period decides the policy years, and the revision their values."""
        old, new = (self._worked(chosen | own, _YEARLY, is_on_level=True) for own in (set(), {EXPERIENCE}))
        if not all(name in sheets for name in _YEARLY for sheets in (old, new)):
            return {}
        years, values = (new if cause in chosen else old for cause in (PERIOD, REVISION))
        spliced = {name: _spliced(years[name], values[name]) for name in _YEARLY}
        return self._worked(chosen | {EXPERIENCE} if PERIOD in chosen else chosen, [TABLE], spliced)

    def _worked(
        self, chosen: Collection[str], targets: Collection[str], given: Sheets | None = None, is_on_level: bool = False
    ) -> Sheets:
        settings = mixed(self.a.settings, self.b.settings, {key for key, own in self.keys.items() if own in chosen})
        summaries = self.a.summaries
        for name in (name for name, cause in self.tables.items() if cause in chosen):
            summaries.pop(name, None)
            summaries |= {name: self.b.sheets[name]} if name in self.b.summaries else {}
        if is_on_level:
            settings = self._as_each_side_counts(settings, summaries, chosen)
        elif given:
            summaries |= {
                name: self._still_to_come(settings, summaries[name], chosen) for name in summaries.keys() & _OF_BENEFITS
            }
        summaries |= given or {}
        supplied = {name for name, sheet in summaries.items() if sheet.origin == "supplied"}
        sources = {*self.a.files, *self.b.files} - catalog.inputs().keys()
        unsummed = {
            name for name, table in catalog.derivations().items() if isinstance(table, Summary)
        } - summaries.keys()
        tables = Contents(settings, supplied | sources, {*self.a.built, *self.b.built} - unsummed).tables.values()
        like = (tuple(targets), EXPERIENCE in chosen)
        self._last[like] = calculate(settings, behind(targets, tables), summaries, self._last.get(like), check=False)
        return self._last[like].sheets

    def _as_each_side_counts(
        self, settings: Settings, summaries: dict[str, Sheet], chosen: Collection[str]
    ) -> Settings:
        """Ends each history of rates or benefits at its own side's effective date, so the period takes none of it."""
        for name in summaries.keys() & _HISTORIES:
            side = self.b if self.tables.get(name) in chosen else self.a
            day = side.settings.effective_date.isoformat()
            summaries[name] = _rows_of(
                summaries[name], {key: summaries[name] for key in summaries[name].rows if key[0] < day}
            )
        later = max(side.settings.effective_date for side in (self.a, self.b))
        return settings.model_copy(update={"effective_date": later})

    def _still_to_come(self, settings: Settings, levels: Sheet, chosen: Collection[str]) -> Sheet:
        """Moves the changes in benefits so that each is as far from the effective date as on its own side."""
        side = self.b if self.tables.get(levels.name) in chosen else self.a
        gap = settings.effective_date - side.settings.effective_date
        return replace(levels, rows=[(str(date.fromisoformat(day) + gap), *rest) for day, *rest in levels.rows])


def _spliced(years: Sheet, values: Sheet) -> Sheet:
    return _rows_of(years, {key: values if key in values.index else years for key in years.rows})


def _rows_of(like: Sheet, sources: Mapping[tuple[object, ...], Sheet]) -> Sheet:
    values = {name: [sheet.value(name, sheet.index[key]) for key, sheet in sources.items()] for name in like.values}
    return replace(like, origin="supplied", rows=list(sources), values=values, terms={}, places=[])
