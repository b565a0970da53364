"""Runs the filing job in this process, for the command line."""

import os
from contextlib import ExitStack
from uuid import uuid4

from assets import catalog
from pipelines.build.run import Request
from pipelines.graph.assets import BuildResource
from pipelines.graph.instances import open_instance
from pipelines.graph.jobs import bare_job, launch_tags, plan_of
from pipelines.graph.sources import FILINGS, PARTITION
from pipelines.workspace.locks import alive
from ratebureau.filing.loading import read_text
from ratebureau.output.results import OUTPUT
from ratebureau.workspace import Workspace


def materialize(request: Request, verbose: bool = False) -> BuildResource:
    """Runs a filing through Dagster. The run is recorded in a workspace only if it writes the filing's own output."""
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    read_text(request.folder)
    is_own = request.out is None or request.out.resolve() == (request.folder / OUTPUT).resolve()
    workspace = Workspace.around(request.folder) if is_own and not request.overrides else None
    resource = BuildResource(workspace, request, verbose)
    name, plan, run_id = "filing", None, str(uuid4())
    with ExitStack() as stack:
        if workspace:
            name, plan = workspace.name_of(request.folder), plan_of(request.folder)
            stack.enter_context(alive(workspace, run_id))
        instance = stack.enter_context(open_instance(workspace))
        instance.add_dynamic_partitions(str(FILINGS.name), [name])
        # Dagster spends time on each asset of a job, even one that is skipped.
        tables = [*(catalog.tables()[held] for held in (plan.tables if plan else ())), *catalog.reports()]
        result = bare_job(resource, tables).execute_in_process(
            {"loggers": {"console": {"config": {"log_level": "DEBUG" if verbose else "CRITICAL"}}}},
            instance=instance,
            raise_on_error=False,
            run_id=run_id,
            tags={PARTITION: name, **launch_tags(plan)},
        )
    if resource.error:
        raise resource.error
    if not result.success and not (resource.outcome and resource.outcome.errors):
        failures = [event.event_specific_data for event in result.all_events if event.is_step_failure]
        if not failures or "Interrupt" in str(failures[0]):
            raise KeyboardInterrupt
        raise RuntimeError("Dagster could not record the run. Run again with --verbose to see why.")
    return resource
