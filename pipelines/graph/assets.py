"""Defines the Dagster step that builds a filing. The command line, the sensor, the schedule and the UI all run it.

A filing's assets share one step because they share one database file, which is published whole.
"""

import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from logging import LogRecord

import dagster as dg

from pipelines.alerts.sending import send_owed
from pipelines.build.destination import FILED
from pipelines.build.run import Outcome, Request, run
from pipelines.graph.checks import check_results, check_specs, stored_check_results
from pipelines.graph.events import asset_events
from pipelines.graph.progress import RunLog
from pipelines.graph.sources import FILINGS
from pipelines.graph.unreached import mark_unreached
from pipelines.workspace import refused_rolls
from pipelines.workspace.awaited import Awaited
from pipelines.workspace.journal_entry import JournalEntry, journal_entry
from pipelines.workspace.roll_forward import roll_forward
from ratebureau.exhibits.tables import Table
from ratebureau.findings import FilingError
from ratebureau.workspace import Workspace

# Run tags: what to roll forward, and that the sensor is trying the same files again.
PRIOR, RETRY = "ratebureau/prior_filing", "ratebureau/retry"

Event = dg.AssetObservation | dg.AssetMaterialization | dg.AssetCheckResult


@dataclass
class BuildResource:
    """The step's one resource. The command line gives it a request, and takes the outcome from it."""

    workspace: Workspace | None
    request: Request | None = None
    is_verbose: bool = False
    outcome: Outcome | None = None
    error: Exception | None = None  # One that no run expects.
    warnings: list[str] = field(default_factory=list)  # Of alerts that were not sent.


def filing_assets(tables: Sequence[Table], specs: Sequence[dg.AssetSpec]) -> dg.AssetsDefinition:
    """Defines the assets of these tables, and their checks, as one step."""
    # Checks by partition are in preview.
    warnings.filterwarnings("ignore", category=dg.PreviewWarning)

    @dg.multi_asset(
        specs=specs,
        check_specs=[spec for table in tables for spec in check_specs(table)],
        can_subset=True,
        required_resource_keys={"build"},
    )
    def build_filing(context: dg.AssetExecutionContext) -> Iterator[Event]:
        resource: BuildResource = context.resources.build
        try:
            yield from _build(context, resource, {spec.key for spec in specs})
        except Exception as error:
            resource.error = error
            raise
        assert resource.outcome
        if not _is_filed(resource.outcome) and (faults := resource.outcome.faults):
            raise dg.Failure("\n".join(str(found) for group in faults for found in group.firsts), allow_retries=False)

    return build_filing


def _build(
    context: dg.AssetExecutionContext, resource: BuildResource, defined: Collection[dg.AssetKey]
) -> Iterator[Event]:
    """Runs the filing. In a workspace, it also keeps the journal, sends the alerts and yields Dagster's events."""
    log = RunLog(context)
    if resource.workspace is None:
        assert resource.request, "a run needs a request or a workspace"
        # This instance is thrown away, so only a log on the terminal has any use for events.
        resource.outcome = run(
            replace(resource.request, on_step=log.finished) if resource.is_verbose else resource.request
        )
        return
    context.log.addFilter(_is_news)
    progress = resource.request.progress if resource.request else log.progress
    # A person who re-executes a run gets its tags, and wants its alert.
    is_retry = RETRY in context.run.tags and context.run.parent_run_id is None
    filing, run_id = context.partition_key, context.run.run_id
    with journal_entry(resource.workspace, run_id, filing, is_retry, progress) as entry:
        outcome = resource.outcome = _run(log, resource.request, entry)
        awaited = [] if _is_filed(outcome) else entry.conclude(outcome)
        resource.warnings = send_owed(resource.workspace)
        for warning in [*(f"Waiting: {item}" for item in awaited), *resource.warnings]:
            context.log.warning(warning)
        if _is_filed(outcome):
            context.log.warning(str(outcome.errors[0].firsts[0]))
            stored = stored_check_results(outcome.request.folder)
            yield from (result for result in stored if _key(result) in context.selected_asset_check_keys)
        else:
            log.not_built(outcome)
            yield from _report(context, resource.workspace, outcome, awaited, defined)


def _run(log: RunLog, request: Request | None, entry: JournalEntry) -> Outcome:
    """Runs the partition's filing, first rolling it forward if the schedule asked for that."""
    context, workspace = log.context, entry.journal.workspace
    name = context.partition_key
    try:
        request = request or Request(workspace.filing(name), progress=log.progress)
        if (prior := context.run.tags.get(PRIOR)) and not request.folder.exists():
            context.log.info(f"Rolling {prior} forward")
            entry.rolled_from = prior
            refused_rolls.remember(entry.journal, prior, name)
            roll_forward(workspace.filing(prior), request.folder)
            refused_rolls.remember(entry.journal, prior, None)
            entry.rolled_from = ""
            context.instance.add_dynamic_partitions(str(FILINGS.name), [name])
    except FilingError as error:
        return Outcome.refused(request or Request(workspace.folder), error)
    return run(replace(request, before_publishing=entry.before_publishing, on_step=log.finished))


def _report(
    context: dg.AssetExecutionContext,
    workspace: Workspace,
    outcome: Outcome,
    awaited: Sequence[Awaited],
    defined: Collection[dg.AssetKey],
) -> Iterator[Event]:
    """Yields a finished run's materializations and check results. After a fault, it skips what was not reached."""
    yield from asset_events(context.instance, context.partition_key, outcome, awaited)
    results = [result for result in check_results(outcome, awaited) if result.asset_key in defined]
    yield from results
    if outcome.faults:
        red = {r.asset_key for r in results if not r.passed and r.severity == dg.AssetCheckSeverity.ERROR}
        # A table stays red until it is published, which may be months after it is put right.
        assets = context.selected_asset_keys - (set() if awaited else red)
        mark_unreached(context, workspace, assets, context.selected_asset_check_keys - set(map(_key, results)))


def _is_filed(outcome: Outcome) -> bool:
    """Tells whether the run was refused because the filing is marked as filed."""
    return any(group.firsts[0].edit == FILED for group in outcome.errors)


def _key(result: dg.AssetCheckResult) -> dg.AssetCheckKey:
    """Returns the key of the check that a result is for."""
    assert result.asset_key and result.check_name
    return dg.AssetCheckKey(result.asset_key, result.check_name)


def _is_news(record: LogRecord) -> bool:
    """Filters out the remark that Dagster makes on each result of a check that was not selected."""
    return "which is not selected" not in str(record.msg)
