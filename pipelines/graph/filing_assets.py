"""The Dagster step that builds a filing. The command line, the sensor, the schedule and the UI all run it.

A filing's assets share one step because they share one database file, which is published whole.
"""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import dagster as dg

from pipelines.graph.events import events
from pipelines.graph.sources import observations, source_versions
from pipelines.graph.specs import asset_spec, check_specs
from pipelines.operating.alerts import alert_for_run
from pipelines.operating.channels import send
from pipelines.operating.roll_forward import roll_forward
from pipelines.runs.destination import FILED
from pipelines.runs.run import Outcome, Request, run
from ratebureau.exhibits.tables import Table
from ratebureau.filing.hashing import content_of
from ratebureau.findings import FilingError
from ratebureau.workspace import Workspace

# Run tags: the content of the files that a run read, what became of its alert, and what to roll forward.
CONTENT, ALERT, PRIOR = "ratebureau/content", "ratebureau/alert", "ratebureau/prior_filing"


@dataclass
class Bureau:
    """The step's one resource. The command line gives it a request, and takes the outcome from it."""

    workspace: Workspace | None
    request: Request | None = None
    outcome: Outcome | None = None
    alert: str = ""


def filing_assets(tables: Sequence[Table]) -> dg.AssetsDefinition:
    # Checks by partition are in preview.
    warnings.filterwarnings("ignore", category=dg.PreviewWarning)
    return dg.multi_asset(
        name="build_filing",
        specs=[asset_spec(table) for table in tables],
        check_specs=[spec for table in tables for spec in check_specs(table)],
        can_subset=True,
        required_resource_keys={"bureau"},
    )(_build_filing)


def _build_filing(
    context: dg.AssetExecutionContext,
) -> Iterator[dg.MaterializeResult[None] | dg.AssetCheckResult]:
    bureau: Bureau = context.resources.bureau
    outcome = bureau.outcome = _run(context, bureau)
    faults = [str(found) for group in outcome.errors for found in group.firsts]
    if any(group.firsts[0].edit == FILED for group in outcome.errors):
        context.log.warning(faults[0])
        return
    if bureau.workspace:
        bureau.alert = _tell(context, bureau.workspace, outcome)
    for fault in faults:
        context.log.error(fault)
    yield from events(outcome, context.selected_asset_keys, context.selected_asset_check_keys)
    if outcome.results is None:
        raise dg.Failure("\n".join(faults), allow_retries=False)


def _run(context: dg.AssetExecutionContext, bureau: Bureau) -> Outcome:
    if bureau.request:
        return run(bureau.request)
    assert bureau.workspace, "a run needs a request or a workspace"
    request = Request(bureau.workspace.folder)
    try:
        request = Request(bureau.workspace.filing(context.partition_key), progress=_Log(context))
        if (prior := context.run.tags.get(PRIOR)) and not request.folder.exists():
            context.log.info(f"Rolling {prior} forward")
            roll_forward(bureau.workspace.filing(prior), request.folder)
    except FilingError as error:
        return Outcome.refused(request, error)
    return run(request)


def _tell(context: dg.AssetExecutionContext, workspace: Workspace, outcome: Outcome) -> str:
    """Records what the run read, and sends its one alert."""
    tags = {ALERT: "none"}
    if outcome.files:
        tags[CONTENT] = content_of(outcome.files)
        versions = source_versions(outcome.request.folder, outcome.files)
        for observation in observations(context.instance, context.partition_key, versions):
            context.instance.report_runless_asset_event(observation)
            # Dagster noted each source's version when the step began, and would judge staleness by that.
            context.get_step_execution_context().wipe_input_asset_version_info(observation.asset_key)
    if alert := alert_for_run(context.partition_key, outcome):
        tags[ALERT] = send(workspace, alert, context.log.warning)
    context.instance.add_run_tags(context.run.run_id, tags)
    return tags[ALERT]


@dataclass
class _Log:
    """Logs progress about every tenth table, as each line costs a write to the instance."""

    context: dg.AssetExecutionContext
    done: int = -10

    def __call__(self, text: str, done: int, total: int) -> None:
        if done >= self.done + 10 or text.startswith("Waiting"):
            self.done = done
            self.context.log.info(f"{text} ({done} of {total} tables built)")
