"""Defines the two sensors: one rebuilds a filing when its files change, and one clears up after dead runs."""

import json
import time
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

import dagster as dg

from pipelines.alerts.messages import alert_for_filed
from pipelines.alerts.sending import send_owed
from pipelines.graph.assets import RETRY
from pipelines.graph.dead_runs import Status, close_dead_runs, end_runs, filings_in_hand, own_runs, unfinished_rolls
from pipelines.graph.jobs import FILING_JOB, launch_tags, plan_of, roll_request, run_request
from pipelines.graph.sources import FILINGS, downstream_of, observations, source_versions
from pipelines.workspace import locks
from pipelines.workspace.journal import UI_BEGAN, Alert, Journal, State
from pipelines.workspace.refused_rolls import due_again
from pipelines.workspace.reruns import why_due
from pipelines.workspace.watcher import SLOW_SECONDS, Snapshot, Watch, Watcher, is_built_from, is_filed, manifest_of
from ratebureau.filing.hashing import Seen, content_of, digest
from ratebureau.reports.characters import spelled_out
from ratebureau.workspace import Workspace

# How long a run may take to reach its step once Dagster calls it started, or to end once it has left it.
GRACE_SECONDS = 120
_FILES = "files seen"
_SECONDS_A_TICK = 35  # Dagster allows a minute. The filings that are left over have the next tick.


def changed_files_sensor(workspace: Workspace) -> dg.SensorDefinition:
    """Defines the sensor that adds new filings, and runs one whose files have changed once copying has ended."""
    settings = workspace.settings()
    watcher = Watcher(settings.settle_seconds)

    @dg.sensor(
        name="changed_files",
        description="Adds new filings, and runs one whose output is not of its files, once copying has ended.",
        job_name=FILING_JOB,
        minimum_interval_seconds=settings.watch_seconds,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def watch_files(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        stored, filings = json.loads(context.cursor or "{}"), workspace.filings()
        end = time.monotonic() + _SECONDS_A_TICK
        context.instance.add_dynamic_partitions(str(FILINGS.name), [name for name in filings if _is_key(name)])
        # Dagster stores the cursor at every tick, so the files' hashes are kept in the journal.
        journal = Journal(workspace)
        watches = {
            name: Watch(**stored.get(name, {}) | {"files": journal.note(_FILES, name) or {}}) for name in filings
        }
        # In this order, a run that ends meanwhile is either in hand or in the journal.
        tick = _Tick(context.instance, journal, filings_in_hand(context.instance), settings.watch_seconds)
        close_dead_runs(context.instance, workspace)
        settled = watcher.look(filings, watches, time.time())
        for name, watch in watches.items():
            journal.set_note(_FILES, name, to={file: list(seen) for file, seen in watch.files.items()} or None)
        for name, snapshot in settled.items():
            if time.monotonic() < end:
                tick.check(filings[name], snapshot, watches[name])
        for name, prior in (dict(due_again(journal, settled)) | unfinished_rolls(context.instance, workspace)).items():
            if name not in tick.in_hand:
                tick.requests.append(roll_request(name, prior, {RETRY: "true"}))
        gone = [name for name in stored if name not in filings and _is_key(name)]
        return dg.SensorResult(
            tick.requests,
            skip_reason=None if tick.requests else " ".join(tick.remarks) or "No filing is due.",
            cursor=json.dumps({name: asdict(replace(watch, files={})) for name, watch in watches.items()}),
            dynamic_partitions_requests=[FILINGS.build_delete_request(gone)] if gone else [],
            asset_events=list(tick.events),
        )

    return watch_files


def failed_run_sensor(workspace: Workspace) -> dg.SensorDefinition:
    """Defines the sensor that ends a run whose process has died, and sends the alerts that are owed."""
    pause = workspace.settings().watch_seconds

    @dg.sensor(
        name="failed_runs",
        description="Ends a run whose process has died and alerts for it, and sends the alerts that a channel missed.",
        minimum_interval_seconds=pause,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def recover(context: dg.SensorEvaluationContext) -> dg.SkipReason:
        stored = json.loads(context.cursor or "{}").get("silent since", {})
        silent, dead = {}, []
        for run in own_runs(context.instance, dg.RunsFilter(statuses=[Status.STARTED, Status.CANCELING])):
            is_alive = locks.is_alive(workspace, run.run_id)
            if is_alive is None:
                silent[run.run_id] = stored.get(run.run_id, time.time())
            if is_alive is False or time.time() - silent.get(run.run_id, time.time()) > GRACE_SECONDS:
                dead.append(run.run_id)
        context.update_cursor(json.dumps({"silent since": silent}))
        if dead:  # The alerts wait for the next tick, as a tick has only a minute.
            end_runs(workspace, dead)
            return dg.SkipReason(f"These runs had died: {', '.join(dead)}.")
        close_dead_runs(context.instance, workspace)
        return dg.SkipReason(" ".join(send_owed(workspace, pause)) or "No alert is owed.")

    return recover


@dataclass
class _Tick:
    """What one evaluation of the sensor `changed_files` has decided."""

    instance: dg.DagsterInstance
    journal: Journal
    in_hand: set[str]
    pause: float
    requests: list[dg.RunRequest] = field(default_factory=list)
    events: list[dg.AssetObservation] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def check(self, folder: Path, snapshot: Snapshot, watch: Watch) -> None:
        """Looks at one filing. One that can't be read gets an alert, and the others go on."""
        name = folder.name
        fault = snapshot.fault if _is_key(name) else "The folder's name has a character that can't be printed."
        try:
            if not fault:
                self._request_if_due(folder, snapshot, watch)
        except Exception as error:  # Whatever it is, the other filings go on. Its text might quote a record.
            fault = f"Looking at the folder failed ({type(error).__name__}). `ratebureau run` on it will say more."
        if fault:
            lines = [fault, "It is not run until this is put right. The other filings go on."]
            self.journal.set_note("unreadable", name, to=fault, alert=Alert(name, "can't be read", lines, "failure"))
            self.remarks.append(f"{spelled_out(name)} can't be read.")
        else:
            all_clear = Alert(name, "all clear: it can be read again", ["It is being watched again."], "success")
            self.journal.set_note("unreadable", name, to=None, alert=all_clear)

    def _request_if_due(self, folder: Path, snapshot: Snapshot, watch: Watch) -> None:
        """Marks a filing's changed tables as stale, and asks for a run if one is due."""
        name, filed = folder.name, is_filed(folder)
        if snapshot.files is None:
            lines = [
                f"Its files have taken over {SLOW_SECONDS} seconds to hash. Check their size, and their disk.",
                "It is filed, so it is only compared." if filed else "It is run all the same. The other filings go on.",
            ]
            self.journal.set_note("slow", name, to=snapshot.stamps, alert=Alert(name, "slow to read", lines))
        elif (content := content_of(snapshot.files)) != watch.content:
            self.events += _mark_stale(self.instance, folder, snapshot.files)
            alert = alert_for_filed(folder, snapshot.files) if filed else None
            self.journal.set_note("filed", name, to=alert and digest(content, alert.lines), alert=alert)
            watch.content = content
        runs = self.journal.runs(name)
        if filed or name in self.in_hand or (runs and runs[0].ended is None):
            return
        ui_began = self.journal.note(UI_BEGAN) or 0
        if why := why_due(snapshot, manifest_of(folder), runs, time.time(), self.pause, ui_began):
            tags = launch_tags(plan_of(folder)) if snapshot.files else {}
            self.requests.append(run_request(name, tags | ({RETRY: "true"} if why == "retry" else {})))
        elif runs and runs[0].state == State.WAITING:
            self.remarks.append(f"{name} is waiting for {len(runs[0].awaited)} of its files and values.")


def _is_key(name: str) -> bool:
    """Tells whether Dagster can store a folder's name as a partition."""
    return name == spelled_out(name)


def _mark_stale(instance: dg.DagsterInstance, folder: Path, files: Mapping[str, Seen]) -> list[dg.AssetObservation]:
    """Observes the sources that have changed, and the tables further down, as Dagster marks only direct readers."""
    changed = list(observations(instance, folder.name, source_versions(folder, files)))
    keys, reached, manifest = [observation.asset_key for observation in changed], [], manifest_of(folder)
    if changed and manifest and not is_built_from(manifest, files) and (plan := plan_of(folder)):
        reached = downstream_of(keys, list(plan.tables))
    note = {"stale": f"Changed upstream: {', '.join(key.to_user_string() for key in keys)}"}
    return [*changed, *(dg.AssetObservation(name, partition=folder.name, metadata=note) for name in reached)]
