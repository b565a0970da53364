"""Finds the runs in Dagster's instance that are going, or have died, and ends the dead ones."""

import json
import os
import shutil
import subprocess
import sysconfig
from collections.abc import Iterator
from datetime import UTC, datetime

import dagster as dg

from assets import catalog
from pipelines.graph.assets import PRIOR
from pipelines.graph.instances import HOME
from pipelines.graph.jobs import FILING_JOB
from pipelines.graph.sources import FILINGS, PARTITION
from pipelines.graph.unreached import UNREACHED_JOB
from pipelines.workspace import locks
from pipelines.workspace.journal import UI_BEGAN, Journal
from pipelines.workspace.reruns import MOST_STOPS, stops
from pipelines.workspace.stopped_runs import close_dead_run
from ratebureau.workspace import Workspace

Status = dg.DagsterRunStatus
_ENDED_BADLY, _RUNS_LOOKED_AT = [Status.FAILURE, Status.CANCELED], 50
_END_RUNS = """mutation($ids: [String!]!) {
    terminateRuns(runIds: $ids, terminatePolicy: MARK_AS_CANCELED_IMMEDIATELY) { __typename }
}"""


def close_dead_runs(instance: dg.DagsterInstance, workspace: Workspace) -> None:
    """Raises an alert for each run that died before it could raise its own, even one that never reached its step."""
    journal = Journal(workspace)
    for filing in journal.filings_with_open_runs():
        close_dead_run(journal, filing)
    since = datetime.fromtimestamp(journal.begin(), UTC)
    for run in own_runs(instance, dg.RunsFilter(statuses=_ENDED_BADLY, created_after=since), _RUNS_LOOKED_AT):
        if run.job_name != UNREACHED_JOB and not journal.knows(run.run_id):
            close_dead_run(journal, run.tags[PARTITION], run.run_id)
        if not locks.is_alive(workspace, run.run_id):
            locks.forget(workspace, run.run_id)


def unfinished_rolls(instance: dg.DagsterInstance, workspace: Workspace) -> dict[str, str]:
    """Finds next year's filings whose run was stopped before it made their folder, each with its prior filing."""
    journal, rolls = Journal(workspace), {}
    for run in own_runs(instance, dg.RunsFilter(statuses=_ENDED_BADLY), _RUNS_LOOKED_AT):
        if PRIOR in run.tags and not (workspace.folder / (name := run.tags[PARTITION])).exists():
            runs = journal.runs(name)
            if runs and runs[0].was_stopped and stops(runs, journal.note(UI_BEGAN) or 0) < MOST_STOPS:
                rolls[name] = run.tags[PRIOR]
    return rolls


def filings_in_hand(instance: dg.DagsterInstance) -> set[str]:
    """Names the filings that have a run queued or going."""
    statuses = [Status.QUEUED, Status.STARTING, Status.STARTED, Status.CANCELING]
    return {run.tags[PARTITION] for run in own_runs(instance, dg.RunsFilter(statuses=statuses))}


def own_runs(instance: dg.DagsterInstance, filters: dg.RunsFilter, limit: int | None = None) -> Iterator[dg.DagsterRun]:
    """Yields the runs of filings, oldest first. A shared instance may hold others."""
    jobs = {FILING_JOB, UNREACHED_JOB, *(f"{study}_study" for study in catalog.STUDIES)}
    filings = instance.get_dynamic_partitions(str(FILINGS.name))
    for record in reversed(instance.get_run_records(filters, limit)):
        run = record.dagster_run
        is_withdrawn = run.status == Status.CANCELED and record.start_time is None  # From the queue, by a person.
        if PARTITION in run.tags and (run.job_name in jobs or run.tags[PARTITION] in filings) and not is_withdrawn:
            yield run


def end_runs(workspace: Workspace, run_ids: list[str]) -> None:
    """Marks runs as canceled. GraphQL is Dagster's one public way to end a run and keep its log."""
    program = shutil.which("dagster-graphql", path=sysconfig.get_path("scripts")) or "dagster-graphql"
    command = [program, "--empty-workspace", "--text", _END_RUNS, "--variables", json.dumps({"ids": run_ids})]
    environment = {HOME: str(workspace.dagster_home), **os.environ}
    subprocess.run(command, env=environment, capture_output=True, check=True)
