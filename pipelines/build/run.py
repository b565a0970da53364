"""Runs one filing, from its files to a published output or a list of faults."""

import errno
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, closing, suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

import duckdb
import polars as pl

from assets import catalog
from checks.tie_out import tie_out_check
from pipelines.build.build import Builder, Step
from pipelines.build.comparing import Earlier
from pipelines.build.destination import destination
from pipelines.build.manifest import gather, read_notes, report_changes
from pipelines.build.plan import Plan
from pipelines.build.publish import publish_if_unchanged, write_reports
from pipelines.build.reuse import Reuse
from pipelines.build.signing import short_hash, sign_off_findings
from ratebureau.filing.folder import Filing, published_file
from ratebureau.filing.hashing import Seen, digest, hashes_of
from ratebureau.filing.loading import FILE
from ratebureau.findings import MISSING_INPUT, MISSING_VALUE, FilingError, Finding
from ratebureau.output.findings_files import FINDINGS, append_findings, first_findings, write_all_findings
from ratebureau.output.publishing import empty_staging, failed_run, has_been_run_into, staging_for
from ratebureau.output.results import DATABASE, OUTPUT, REUSE, FindingGroup, Results
from ratebureau.reports.findings_page import write_failed_run_page
from ratebureau.storage.database import connect
from ratebureau.storage.store import Store, findings_frame

# What is being done, and how many of how many tables are finished.
Progress = Callable[[str, int, int], None]

AWAITED = (MISSING_INPUT, MISSING_VALUE)
CANNOT_WRITE = "cannot write"


@dataclass(frozen=True)
class Request:
    """What to run, where to write it, and whom to tell of its progress."""

    folder: Path
    out: Path | None = None
    overrides: Sequence[str] = ()
    memory_limit: str | None = None
    progress: Progress = lambda text, done, total: None
    # Called once nothing is left to do but publish, so that an alert is on record before the output changes.
    before_publishing: Callable[["Outcome", Results], None] = lambda outcome, results: None
    on_step: Callable[[Step], None] = lambda step: None  # Called as each table or report is finished.


@dataclass
class Outcome:
    """What a run came to, whether or not it published."""

    request: Request
    out: Path | None = None
    plan: Plan | None = None
    files: Mapping[str, Seen] = field(default_factory=dict)
    steps: dict[str, Step] = field(default_factory=dict)
    findings: list[FindingGroup] = field(default_factory=list)
    results: Results | None = None  # There once the output is published.
    previous: Results | None = None

    @classmethod
    def refused(cls, request: Request, error: FilingError) -> "Outcome":
        """Makes the outcome of a run that could not begin."""
        return cls(request, findings=[FindingGroup(1, [found]) for found in error.findings])

    @property
    def errors(self) -> list[FindingGroup]:
        """Lists the kinds of finding that stopped the run."""
        return [group for group in self.findings if group.firsts[0].severity == "error"]

    @property
    def faults(self) -> list[FindingGroup]:
        """Lists the errors that someone must put right, without those for data that has not arrived yet."""
        return [group for group in self.errors if group.firsts[0].edit not in AWAITED]

    @property
    def is_waiting(self) -> bool:
        """Tells whether the run was stopped only by data that has not arrived."""
        return bool(self.errors) and not self.faults


# Polars' streaming engine takes twice as long to start, and a run makes thousands of small queries.
@pl.Config(engine_affinity="in-memory", apply_on_context_enter=True)
def run(request: Request) -> Outcome:
    """Builds and publishes a filing. A fault in the filing or the disk is returned in the outcome, and not raised."""
    outcome = Outcome(request)
    try:
        filing = catalog.open_filing(request.folder, request.overrides)
        outcome.out = destination(filing, request.out)
        with _staging(request, outcome.out) as staging:
            _build_or_leave_findings(outcome, outcome.out, staging)
    except (FilingError, OSError) as error:
        _fail(outcome, error)
    return outcome


def _staging(request: Request, out: Path) -> AbstractContextManager[Path]:
    """Waits for the output's turn, and gives a folder to build in."""
    names = [FINDINGS, *(report.file for report in catalog.reports())]
    return staging_for(out, lambda text: request.progress(text, 0, 1), names)


def _build_or_leave_findings(outcome: Outcome, out: Path, staging: Path) -> None:
    """Builds the filing, and leaves the reason in failed-run/ if it is stopped or can't go on."""
    # A killed run can't write, so its note is left beforehand.
    note = f"The run that began at {datetime.now():%Y-%m-%d %H:%M:%S} is still going, or was stopped."
    _leave_findings(out, [Finding("error", "unfinished run", note, "The last good output is as it was.")])
    try:
        _build(outcome, out, staging)
    except (FilingError, OSError, duckdb.OperationalError, duckdb.FatalException) as error:
        _fail(outcome, error)
        with suppress(OSError, FilingError):
            empty_staging(out)  # The disk may be full.
            _leave_findings(out, [found for group in outcome.findings for found in group.firsts])


def _build(outcome: Outcome, out: Path, staging: Path) -> None:
    """Builds every table, and then writes the reports and publishes them if no table has a fault."""
    request = outcome.request
    request.progress("Checking the input files", 0, 1)
    own = request.folder.resolve() / OUTPUT
    filing, reuse = _open(request, out if (out / REUSE).exists() else own)
    plan = outcome.plan = Plan.of(filing)
    outcome.files, tables, reports = reuse.files, plan.tables.values(), plan.reports.values()
    last = own if request.overrides or not (out / REUSE).exists() else out
    with suppress(FilingError):
        outcome.previous = Results.load(last)

    def show(text: str) -> None:
        request.progress(text, len(outcome.steps), len(tables) + len(reports))

    with closing(connect(staging / DATABASE, request.memory_limit)) as db:
        builder = Builder(plan, Store(filing, db, progress=show), reuse, outcome.steps)
        builder.store.report(plan.findings)
        with reuse.attached(db):
            for table in tables:
                show(table.title)
                builder.build(table)
                if table.name in outcome.steps:
                    request.on_step(outcome.steps[table.name])
        notes = read_notes(builder)
        builder.store.report(
            list(sign_off_findings(filing.settings, short_hash(filing.settings, hashes_of(reuse.files))))
        )
        report_changes(builder, Earlier(last, outcome.previous, "the last good run") if outcome.previous else None)
        outcome.findings = first_findings(builder.store)
        if outcome.errors or any(step.failed for step in outcome.steps.values()):
            with failed_run(out) as folder:
                write_all_findings(builder.store, folder)
                write_failed_run_page(outcome.findings, folder)
            return
        results = gather(builder, reuse.files, notes)
        outcome.findings = results.findings
        write_all_findings(builder.store, staging)
        db.execute("checkpoint")
    version = digest([step.version for step in outcome.steps.values()])
    with closing(write_reports(reports, results, staging, version, show)) as written:
        for step in written:
            outcome.steps[step.table.name] = step
            request.on_step(step)
    results.save(staging)
    if published_file(filing.folder):
        outcome.steps["figures"].checks.append(tie_out_check(results))
    reuse.save(staging)
    publish_if_unchanged(filing, reuse.files, out, lambda: request.before_publishing(outcome, results))
    outcome.results = results


def _open(request: Request, earlier: Path) -> tuple[Filing, Reuse]:
    """Reads the settings again once the lock is held, as they may have changed during the wait, and hashes the
    files.
    """
    filing = catalog.open_filing(request.folder, request.overrides)
    reuse = Reuse(filing, earlier)
    if catalog.open_filing(request.folder, request.overrides).settings != filing.settings:
        raise FilingError(f"{FILE} was changed during the run. Run again.")
    return filing, reuse


def _fail(outcome: Outcome, error: Exception) -> None:
    """Adds an error to the outcome as findings. A fault in filing.toml is also left in failed-run/."""
    if isinstance(error, FilingError):
        findings = error.findings
    elif isinstance(error, duckdb.OutOfMemoryException):
        findings = (Finding("error", "out of memory", "The run ran out of memory.", "Raise --memory-limit."),)
    else:
        is_full = getattr(error, "errno", None) == errno.ENOSPC or "No space" in str(error)
        message = "The disk is full." if is_full else f"The output can't be written: {str(error).splitlines()[0]}"
        remedy = "Close its files, check that it is yours" if isinstance(error, PermissionError) else "Make room"
        findings = (Finding("error", CANNOT_WRITE, message, f"{remedy}, or choose another folder with --out."),)
    outcome.findings = [*(FindingGroup(1, [found]) for found in findings), *outcome.findings]
    request = outcome.request
    if outcome.out is None and findings[0].file == FILE and not request.overrides:
        out = request.out or request.folder / OUTPUT
        with suppress(OSError, FilingError):
            if not request.out or has_been_run_into(out):
                with _staging(request, out):
                    _leave_findings(out, findings)


def _leave_findings(out: Path, findings: Sequence[Finding]) -> None:
    """Replaces failed-run/ with a list of these findings."""
    with failed_run(out) as folder:
        append_findings(findings_frame(findings), folder / FINDINGS)
        write_failed_run_page([FindingGroup(1, [found]) for found in findings], folder)
