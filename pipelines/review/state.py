"""Applies a proposal to a filing, and works out its figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from assets.calculation import Calculation
from assets.headlines import headlines
from assets.reasons import holds
from pipelines.build.recalculation import FinishedRun
from pipelines.causes.sides import Side
from pipelines.review import selections
from pipelines.review.documents import REASONS, Document, differences, settings_of, value_at, with_value
from pipelines.review.proposal import Proposal
from pipelines.review.selections import Row, rows_of
from ratebureau.accepting import accept, idle_entries
from ratebureau.exhibits.sheet import Key, Sheet, Sheets
from ratebureau.filing.reasons import ROW
from ratebureau.filing.settings import Settings
from ratebureau.findings import FilingError, Finding
from ratebureau.output.results import Headline
from ratebureau.reports.numbering import renumbered

# These follow from `review` and from the accepted warnings, which a proposal may change.
_OF_THE_LISTS = ("carried over", "nothing to accept")


@dataclass(frozen=True, eq=False)
class State:
    """A filing's settings and selections under one proposal, with the figures that they give."""

    document: Document
    settings: Settings
    tables: Mapping[str, Sheet | None]  # Each table of selections that the filing has or can take.
    proposal: Proposal = field(default_factory=Proposal)  # No more than differs from what is saved.
    run: FinishedRun | None = None  # Whose sums it uses. A filing that can't be built has none, and no figures.
    calculation: Calculation | None = None
    obstacles: Sequence[Finding] = ()  # Why it can't be built.

    def applying(self, proposal: Proposal, like: "State") -> "State":
        """Applies a proposal to this saved state, with no figures yet. A table that `like` has read is reused."""
        wanted = self._with(proposal.values)
        if REASONS in proposal.values:  # A reason that is not yet saved goes when its value does.
            now, saved = settings_of(wanted), self.document.get(REASONS, ())
            kept = [
                own
                for own in wanted.get(REASONS, ())
                if own in saved or own["key"].startswith(ROW) or holds(own, now, {})
            ]
            wanted = with_value(wanted, REASONS, kept or None)
        values = {key: value_at(wanted, key) for key in differences(self.document, wanted)}
        settings_of(wanted)  # A section that is left empty differs in no key, and may still be at fault.
        settings = settings_of(document := self._with(values))
        tables, rows = dict(self.tables), dict[tuple[str, Key], Row | None]()
        for name in proposal.tables():
            is_read = proposal.rows_in(name) == like.proposal.rows_in(name)
            tables[name] = like.tables.get(name) if is_read else self._table(name, proposal, settings)
            old, new = rows_of(self.tables.get(name)), rows_of(tables[name])
            rows |= {(name, key): new.get(key) for key in {**old, **new} if old.get(key) != new.get(key)}
            if old == new:
                tables[name] = self.tables.get(name)
        return State(document, settings, tables, Proposal(values, rows))

    def _with(self, values: Mapping[str, object]) -> Document:
        document = self.document
        for key, value in values.items():
            document = with_value(document, key, value)
        return document

    def _table(self, name: str, proposal: Proposal, settings: Settings) -> Sheet | None:
        table = selections.table_named(name)
        if name not in self.tables:
            raise FilingError(f"This filing doesn't use inputs/{name}, or its file can't be read.")
        saved = rows_of(self.tables.get(name))
        # A scenario's row has no reason. Once it is saved with one, the two are the same selection.
        new = {key: row for key, row in proposal.rows_in(name).items() if not _lacks_only_a_reason(row, saved.get(key))}
        rows = [row for row in {**saved, **new}.values() if row]
        if not rows and table.optional:
            return None
        return selections.as_read(table, rows, settings, self.sheets.values())[0]

    def worked_on(self, run: FinishedRun, like: "State") -> "State | None":
        """Works out the figures from a run's sums. Returns None if the records must be summed again."""
        earlier = like.calculation if like.run is run else None
        calculation = run.revised(self.settings, self.tables, earlier)
        return replace(self, run=run, calculation=calculation) if calculation else None

    @property
    def sheets(self) -> Sheets:
        return self.calculation.sheets if self.calculation else {}

    @cached_property
    def as_printed(self) -> Sheets:
        """Returns the sheets with the numbers that the filing prints."""
        return renumbered(self.sheets)

    @property
    def stale(self) -> set[str]:
        return self.calculation.stale if self.calculation else set()

    @cached_property
    def headlines(self) -> dict[str, Headline]:
        return {headline.label: headline for headline in headlines(self.sheets)}

    @cached_property
    def findings(self) -> list[Finding]:
        """Lists every finding of the settings and the exhibits, and the first few of each kind in the files."""
        if not (self.run and self.calculation):
            return []
        summed = self.run.summaries.keys() - self.calculation.changed - {*self.proposal.tables()}
        own = {*self.calculation.worked, *self.run.calculation.worked} - summed - self.stale
        stored = (found for group in self.run.results.findings for found in group.firsts)
        others = [found for found in stored if found.table not in own and found.edit not in _OF_THE_LISTS]
        entries = self.settings.quality.accepted
        found = accept([*(found for found in self.calculation.findings if found.table in own), *others], entries)
        return [*found, *idle_entries(found, entries, is_whole=False)]

    def side(self, saved: FinishedRun) -> Side:
        """Returns this state as one side of a comparison. A stale table must not pass for one that was taken out."""
        stale = {name: sheet for name, sheet in saved.summaries.items() if name in self.stale}
        return Side(self.settings, {**stale, **self.sheets}, (self.run or saved).built, saved.files)


def _lacks_only_a_reason(row: Row | None, saved: Row | None) -> bool:
    if not (row and saved) or row.get("reason"):
        return False
    return all(row.get(name) == value for name, value in saved.items() if name != "reason")
