"""Defines what Dagster loads: the assets, their jobs, the annual schedule and the sensors."""

import dagster as dg

from assets import catalog
from pipelines import for_one_run
from pipelines.graph.assets import BuildResource
from pipelines.graph.jobs import graph, study_jobs
from pipelines.graph.schedules import annual_refresh
from pipelines.graph.sensors import changed_files_sensor, failed_run_sensor
from ratebureau.bundled import EXAMPLES
from ratebureau.workspace import Workspace


def definitions_for(workspace: Workspace) -> dg.Definitions:
    """Gathers the definitions for one workspace."""
    automation = dg.Definitions(
        schedules=[annual_refresh(workspace)],
        sensors=[changed_files_sensor(workspace), failed_run_sensor(workspace)],
    )
    assets = graph(BuildResource(workspace), list(catalog.tables().values()))
    return dg.Definitions.merge(assets, study_jobs(), automation)


@dg.definitions
def defs() -> dg.Definitions:
    """Gives Dagster the definitions for the default workspace, or else for the bundled examples."""
    for_one_run()
    return definitions_for(Workspace.default(otherwise=EXAMPLES))
