"""Records one run in the workspace's journal, so that its alert is sent even if the run is killed."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from filelock import Timeout

from pipelines.alerts.messages import alert_for_failure, alert_for_refused_roll, alert_for_results, fault_lines
from pipelines.alerts.sending import send_owed
from pipelines.build.publish import CHANGED_MEANWHILE
from pipelines.build.run import CANNOT_WRITE, Outcome, Progress
from pipelines.workspace.awaited import Awaited, awaited_by
from pipelines.workspace.journal import Journal, Run, State
from pipelines.workspace.locks import alive, filing_lock
from pipelines.workspace.stopped_runs import close_open_runs, close_stopped, new_run, stamps_or_blank
from ratebureau.filing.hashing import UNREADABLE, content_of
from ratebureau.findings import FilingError
from ratebureau.output.publishing import IN_THE_WAY, IN_USE
from ratebureau.output.results import Results
from ratebureau.workspace import Workspace

_MAY_PASS = (IN_USE, IN_THE_WAY, CANNOT_WRITE, CHANGED_MEANWHILE, UNREADABLE)


@dataclass
class JournalEntry:
    """Updates the journal as one run goes on. `earlier` has the filing's earlier runs, the latest first."""

    journal: Journal
    run: Run
    earlier: Sequence[Run]
    is_retry: bool
    rolled_from: str = ""  # This year's filing, until next year's folder has been made from it.

    def before_publishing(self, outcome: Outcome, results: Results) -> None:
        """Stores the alert ahead of time. If the run is killed, it is sent only if this manifest was published."""
        self.run.built_at = results.manifest["built_at"]
        self.run.alert = alert_for_results(self.run.filing, outcome, results, self._last_state)
        self.journal.save(self.run)

    def conclude(self, outcome: Outcome) -> list[Awaited]:
        """Stores how the run ended, with its alert. Returns what the filing is waiting for."""
        run, alert, awaited = self.run, self.run.alert, awaited_by(outcome)
        run.content = content_of(outcome.files) if outcome.files else ""
        run.stamps = run.stamps or stamps_or_blank(outcome.request.folder)  # It has only now been rolled forward.
        if outcome.results:
            run.state = State.PUBLISHED
        else:
            run.state = State.WAITING if outcome.is_waiting else State.FAILED
            run.awaited, run.faults = [str(item) for item in awaited], fault_lines(outcome.faults)
            run.may_pass = any(group.firsts[0].edit in _MAY_PASS for group in outcome.faults)
            run.alert = alert = alert_for_failure(run, outcome, self._last_state)
            if self.rolled_from:
                run.alert = alert = alert_for_refused_roll(run, self.rolled_from)
            if self.is_retry and self._last_state == run.state and self.earlier[0].faults == run.faults:
                alert = None  # Nobody asked for this run, and it has no news.
        self.journal.save(run, alert)
        return awaited

    @property
    def _last_state(self) -> State | None:
        return self.earlier[0].state if self.earlier else None


@contextmanager
def journal_entry(
    workspace: Workspace, run_id: str, filing: str, is_retry: bool, progress: Progress
) -> Iterator[JournalEntry]:
    """Waits for the filing's turn, closes any killed run of it, and opens this run's entry."""
    journal, lock = Journal(workspace), filing_lock(workspace, filing)
    with alive(workspace, run_id):
        try:
            lock.acquire(timeout=1)
        except Timeout:
            progress("Waiting for another run of this filing", 0, 1)
            lock.acquire()
        try:
            close_open_runs(journal, filing)
            entry = JournalEntry(journal, new_run(journal, run_id, filing), journal.runs(filing), is_retry)
            with _recorded(journal, entry.run):
                yield entry
        finally:
            lock.release()


@contextmanager
def _recorded(journal: Journal, run: Run) -> Iterator[None]:
    """Stores a run as it begins, and again as it ends or is stopped."""
    journal.save(run)
    try:
        yield
    except BaseException as error:
        with suppress(FilingError):  # Whoever comes next finds the run open.
            close_stopped(journal, run, State.KILLED if isinstance(error, Exception) else State.INTERRUPTED)
            if isinstance(error, Exception):
                send_owed(journal.workspace)
        raise
    if run.state == State.RUNNING:
        journal.forget(run)  # The filing is filed, so it had nothing to do.
    else:
        run.ended = time.time()
        journal.save(run)
