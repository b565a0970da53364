"""The sensors: one reruns a filing whose files have changed, and one reports a run that died."""

import json
import time
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

import dagster as dg

from assets import catalog
from pipelines.graph.filing_assets import ALERT, CONTENT
from pipelines.graph.jobs import FILING_JOB
from pipelines.graph.sources import FILINGS, downstream_of, observations, source_versions
from pipelines.operating.alerts import Alert, alert_for_filed
from pipelines.operating.channels import send
from pipelines.operating.watching import Watch, is_built_from, is_filed
from pipelines.runs.planning import Plan
from ratebureau.filing.hashing import content_of
from ratebureau.findings import FilingError
from ratebureau.workspace import Workspace

_PARTITION = "dagster/partition"


def changed_files_sensor(workspace: Workspace) -> dg.SensorDefinition:
    settings = workspace.settings()

    @dg.sensor(
        name="changed_files",
        description="Adds new filings, and reruns one when its files have changed and copying has ended.",
        job_name=FILING_JOB,
        minimum_interval_seconds=settings.watch_seconds,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def watch_files(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        stored, filings = json.loads(context.cursor or "{}"), workspace.filings()
        context.instance.add_dynamic_partitions(str(FILINGS.name), list(filings))
        watches = {name: Watch(**stored.get(name, {})) for name in filings}
        runs, events = [], []
        for name, folder in filings.items():
            watch = watches[name]
            if not watch.sees_change(folder, time.time(), settings.settle_seconds):
                continue
            events += _mark_stale(context.instance, folder, watch)
            content = content_of(watch.seen)
            if is_filed(folder):
                if alert := alert_for_filed(folder, watch.seen):
                    send(workspace, alert, context.log.warning)
            elif not _has_run(context.instance, folder, watch):
                runs.append(dg.RunRequest(partition_key=name, tags={CONTENT: content}))
        gone = [name for name in stored if name not in filings]
        return dg.SensorResult(
            runs,
            cursor=json.dumps({name: asdict(watch) for name, watch in watches.items()}),
            dynamic_partitions_requests=[FILINGS.build_delete_request(gone)] if gone else [],
            asset_events=list(events),
        )

    return watch_files


def _has_run(instance: dg.DagsterInstance, folder: Path, watch: Watch) -> bool:
    """Whether the latest run, from anywhere, read the files as they now are."""
    latest = instance.get_runs(dg.RunsFilter(tags={_PARTITION: folder.name}), limit=1)
    if latest and CONTENT in latest[0].tags:
        return latest[0].tags[CONTENT] == content_of(watch.seen)
    return is_built_from(folder, watch.seen)


def _mark_stale(instance: dg.DagsterInstance, folder: Path, watch: Watch) -> list[dg.AssetObservation]:
    """Dagster marks only a source's direct readers, so those further down get a note."""
    changed = list(observations(instance, folder.name, source_versions(folder, watch.seen)))
    keys, reached = [observation.asset_key for observation in changed], []
    if changed and is_built_from(folder, None) and not is_built_from(folder, watch.seen):
        with suppress(FilingError):
            reached = downstream_of(keys, list(Plan.of(catalog.open_filing(folder)).tables))
    note = {"stale": f"Changed upstream: {', '.join(key.to_user_string() for key in keys)}"}
    return [*changed, *(dg.AssetObservation(name, partition=folder.name, metadata=note) for name in reached)]


def failed_run_sensor(workspace: Workspace) -> dg.SensorDefinition:
    @dg.run_failure_sensor(
        name="failed_runs",
        description="Alerts for a run that died before it could send its own alert.",
        monitor_all_code_locations=True,  # A command-line run belongs to none.
        minimum_interval_seconds=workspace.settings().watch_seconds,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def report(context: dg.RunFailureSensorContext) -> None:
        run = context.dagster_run
        if (name := run.tags.get(_PARTITION)) and run.tags.get(ALERT, "none") == "none":
            # The error's own text might quote a record.
            lines = [f"Run {run.run_id} stopped before it finished. Its log is in the Dagster UI."]
            status = send(workspace, Alert(name, "the run failed", lines, is_failure=True), context.log.warning)
            context.instance.add_run_tags(run.run_id, {ALERT: status})

    return report
