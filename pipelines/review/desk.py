"""Holds the filing under review: what is saved, what is proposed, and the steps to undo and redo."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from threading import Lock

from assets import catalog
from assets.contents import Contents
from pipelines.build.freshness import changes_since
from pipelines.build.recalculation import FinishedRun
from pipelines.build.run import Outcome
from pipelines.review import history, selections
from pipelines.review.awaited import still_in_the_way
from pipelines.review.documents import settings_of
from pipelines.review.drafts import Draft, trial_run
from pipelines.review.proposal import Proposal
from pipelines.review.state import State
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Summary
from ratebureau.filing.folder import Filing
from ratebureau.filing.hashing import Seen, changed_files, hash_files, hashes_of
from ratebureau.filing.loading import read_document
from ratebureau.findings import FilingError, Finding
from ratebureau.output.finished import files_seen
from ratebureau.output.results import OUTPUT
from ratebureau.reading.small_tables import Spellings, read_input

_MOST_UNDONE = 200
_RUNS_KEPT = 3


@dataclass(eq=False)
class Desk:
    """The filing that a page has open. One thread at a time may call its methods, and any may read a state."""

    folder: Path
    scratch: Path
    saved: State = field(init=False)
    state: State = field(init=False)
    last_year: State | None = None
    is_built: bool = False  # Its own output is from the files as they are.
    done: list[Proposal] = field(default_factory=list)
    undone: list[Proposal] = field(default_factory=list)
    revision: int = 0
    notice: str = ""
    progress: tuple[str, int, int] | None = None
    is_closing: bool = False  # A build in a temporary folder then gives up.
    drawing: Lock = field(default_factory=Lock)  # Matplotlib draws for one thread at a time.
    _files: dict[str, Seen] = field(default_factory=dict)
    _runs: list[FinishedRun] = field(default_factory=list)

    def open(self, tried: Outcome | None = None) -> None:
        """Reads the files as they now are. It builds them aside if it must, unless `tried` has just done so."""
        self.notice = history.undo_what_was_cut_short(self.folder)
        files = hash_files(self.folder, files_seen(self.folder / OUTPUT))
        saved = _as_saved(self.folder)
        worked, obstacles = self._on_its_own_output(saved, files), []
        is_built = worked is not None
        if not worked:
            outcome = tried or self.try_out(Draft(), saved)
            run, obstacles = _finished(outcome, saved), _errors(outcome)
            worked = _on(saved, run) if run else None
        self.saved = self.state = worked or replace(saved, obstacles=obstacles)
        self._files, self.is_built = files, is_built
        self._runs = [self.saved.run] if self.saved.run else []
        self.last_year = None
        if prior := saved.settings.prior_filing:
            with suppress(FilingError, OSError):
                self.last_year = _as_saved(self.folder / prior)
        self.done, self.undone, self.revision = [], [], self.revision + 1

    def read_again(self, proposal: Proposal) -> None:
        """Reads the files as they now are, and proposes whichever of these changes they lack."""
        self.open()
        try:
            self.propose(proposal)
        except FilingError as error:
            self.undone = [proposal]
            self.notice = f"The files were read again, and your changes don't fit them: {error} Redo tries them again."

    @property
    def hashes(self) -> dict[str, str]:
        """Returns the hash of each file, as the page read it."""
        return hashes_of(self._files)

    def _on_its_own_output(self, saved: State, files: dict[str, Seen]) -> State | None:
        with suppress(FilingError):
            run = FinishedRun.open(self.folder)
            if not changes_since(run.results, self.folder, files) and _has_every_sum(run):
                return _on(saved, run)
        return None

    def propose(self, proposal: Proposal) -> None:
        """Shows the figures of a proposal. If it is refused, the last good state stays."""
        state = self.evaluate(proposal)
        if state.proposal != self.state.proposal:
            self.done, self.undone = [*self.done[-_MOST_UNDONE:], self.state.proposal], []
        self.show(state)

    def step(self, source: list[Proposal], target: list[Proposal]) -> None:
        """Undoes or redoes one change, by moving it between `done` and `undone`."""
        if source:
            state = self.evaluate(source[-1])
            source.pop()
            target.append(self.state.proposal)
            self.show(state)

    def show(self, state: State) -> None:
        """Makes a state the one that the page shows."""
        self.state, self.revision = state, self.revision + 1

    def evaluate(self, proposal: Proposal) -> State:
        """Works out a proposal's figures: in memory if some run's sums will do, and otherwise from the records."""
        state = self.saved.applying(proposal, self.state)
        if not state.proposal:
            return self.saved
        if obstacles := still_in_the_way(self.saved.obstacles, state):
            return replace(state, obstacles=obstacles)
        for run in sorted(self._runs, key=lambda run: run is not self.state.run):
            if worked := state.worked_on(run, self.state):
                return worked
        try:
            return self.summed_again(state)
        except FilingError as error:
            if self._runs:
                raise
            # The filing has never been built, so the fault may be in its data, and not in this value.
            return replace(state, obstacles=error.findings)

    def summed_again(self, state: State) -> State:
        """Returns the state with figures from a whole run in a temporary folder."""
        self.refuse_if_changed()
        outcome = self.try_out(Draft.of(self.folder, self.saved, state), state)
        if not (run := _finished(outcome, state)):
            raise FilingError(*_errors(outcome))
        self._runs = [*self._runs[:1], *self._runs[1:][1 - _RUNS_KEPT :], run]
        return replace(state, run=run, calculation=run.calculation)

    def try_out(self, draft: Draft, state: State, doing: str = "Building the filing from its records") -> Outcome:
        """Builds a draft in a temporary folder, and shows the progress."""

        def report(text: str, done: int, total: int) -> None:
            if self.is_closing:
                raise FilingError("The page was stopped.")
            self.progress = f"{doing}: {text}", done, total

        with self.drawing:
            return trial_run(self.folder, draft, state.settings.prior_filing, self.scratch, report)

    def changed_meanwhile(self) -> list[str]:
        """Lists the files that have changed since the page read them."""
        now = hash_files(self.folder, self._files)
        changes = changed_files(self.hashes, hashes_of(now))
        if not changes:
            self._files = now
        return changes

    def refuse_if_changed(self) -> None:
        """Raises FilingError if any file has changed since the page read it."""
        if changes := self.changed_meanwhile():
            raise FilingError(
                f"The files have changed since this page read them: {'; '.join(changes)}. "
                "Under Save, read them again: your changes are then made to them as they now are."
            )


def _has_every_sum(run: FinishedRun) -> bool:
    """Says whether an output has every summary that the page shows. An earlier release's lacks some."""
    return all(name in run.built for name, table in run.wanted.items() if isinstance(table, Summary))


def _as_saved(folder: Path) -> State:
    """Reads a filing's settings and selections, with no figures."""
    document = read_document(folder)
    filing = Filing(folder, settings := settings_of(document))
    taken = Contents(settings, {*filing.inputs, *selections.tables()}).tables
    spellings, tables = Spellings(), dict[str, Sheet | None]()
    for name in filter(taken.__contains__, selections.tables()):
        with suppress(FilingError):  # The run says what is wrong with it.
            tables[name] = read_input(filing, catalog.inputs()[name], spellings)[0] if name in filing.inputs else None
    return State(document, settings, tables)


def _on(saved: State, run: FinishedRun) -> State | None:
    """Works out the saved state on a run's sums, with its labels as that run spelled them."""
    tables = {name: run.summaries.get(name, sheet) for name, sheet in saved.tables.items()}
    return replace(saved, tables=tables).worked_on(run, saved)


def _finished(outcome: Outcome, state: State) -> FinishedRun | None:
    if not (outcome.results and outcome.out):
        return None
    run = FinishedRun(None, outcome.out, outcome.results)
    run.settings = state.settings  # The trial named the prior filing by another path.
    return run


def _errors(outcome: Outcome) -> list[Finding]:
    return [found for group in outcome.errors for found in group.firsts]
