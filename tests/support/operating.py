"""A workspace with its real instance and sensors, ticked by hand in this process."""

import json
from contextlib import contextmanager
from functools import cache

import dagster as dg

from assets import catalog
from pipelines.alerts.sending import send_owed
from pipelines.build.run import Request
from pipelines.graph.assets import BuildResource
from pipelines.graph.in_process import materialize
from pipelines.graph.instances import open_instance
from pipelines.graph.jobs import bare_job, graph, plan_of
from pipelines.graph.sensors import changed_files_sensor, failed_run_sensor
from pipelines.graph.sources import PARTITION
from ratebureau.workspace import Workspace
from tests.support.filings import edit


def quick_workspace(folder, watch_seconds=1, settle_seconds=0):
    workspace = Workspace.create(folder)
    quick = f"watch_seconds = {watch_seconds}\nsettle_seconds = {settle_seconds}"
    edit(folder / "workspace.toml", "watch_seconds = 30\nsettle_seconds = 60", quick)
    return workspace


def logged(workspace):
    lines = workspace.alert_log.read_text(encoding="utf-8").splitlines() if workspace.alert_log.exists() else []
    return [json.loads(line) for line in lines]


@cache
def _repository():
    return graph(BuildResource(None), catalog.reports()).get_repository_def()


class Office:
    def __init__(self, workspace, instance):
        self.workspace, self.instance, self.cursors = workspace, instance, {}
        self.watcher, self.recoverer = changed_files_sensor(workspace), failed_run_sensor(workspace)

    def tick(self, sensor):
        cursor = self.cursors.get(sensor.name)
        context = dg.build_sensor_context(
            cursor=cursor, instance_ref=self.instance.get_ref(), repository_def=_repository()
        )
        with context:
            tick = sensor.evaluate_tick(context)
        self.cursors[sensor.name] = tick.cursor
        return tick

    def due(self):
        """One tick sees the files move, and the next sees them still."""
        self.tick(self.watcher)
        return {request.tags[PARTITION]: request for request in self.tick(self.watcher).run_requests}

    def launch(self, request):
        """As the daemon would."""
        plan = plan_of(self.workspace.folder / request.tags[PARTITION])
        job = bare_job(BuildResource(self.workspace), [*(plan.tables.values() if plan else ()), *catalog.reports()])
        return job.execute_in_process(instance=self.instance, tags=request.tags, raise_on_error=False)

    def run(self, folder):
        """As the command would."""
        return materialize(Request(folder)).outcome

    def statuses(self):
        return [record.dagster_run.status.value for record in self.instance.get_run_records()]

    def alerts(self):
        send_owed(self.workspace)
        return logged(self.workspace)

    def titles(self):
        return [alert["title"] for alert in self.alerts()]


@contextmanager
def office_in(folder):
    workspace = quick_workspace(folder)
    with open_instance(workspace) as instance:
        yield Office(workspace, instance)
