"""Runs the filing job in this process, for the command line."""

import os
from contextlib import suppress

import dagster as dg

from assets import catalog
from pipelines.graph.filing_assets import Bureau
from pipelines.graph.jobs import FILING_JOB, graph
from pipelines.graph.sources import FILINGS
from pipelines.runs.planning import Plan
from pipelines.runs.run import Request
from ratebureau.exhibits.tables import Table
from ratebureau.filing.loading import read_text
from ratebureau.findings import FilingError
from ratebureau.output.results import OUTPUT
from ratebureau.workspace import Workspace


def materialize(request: Request, verbose: bool = False) -> Bureau:
    """Only a run that writes a filing's own output is recorded in its workspace."""
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    read_text(request.folder)
    is_own = request.out is None or request.out.resolve() == (request.folder / OUTPUT).resolve()
    workspace = Workspace.around(request.folder) if is_own and not request.overrides else None
    bureau, name = Bureau(workspace, request), "filing"
    if workspace:
        name = next((n for n, path in workspace.filings().items() if path.samefile(request.folder)), name)
    with open_instance(workspace) as instance:
        instance.add_dynamic_partitions(str(FILINGS.name), [name])
        result = (
            graph(bureau, _tables_held(request))
            .resolve_job_def(FILING_JOB)
            .execute_in_process(
                {"loggers": {"console": {"config": {"log_level": "DEBUG" if verbose else "CRITICAL"}}}},
                instance=instance,
                partition_key=name,
                raise_on_error=False,
            )
        )
    if not result.success and not (bureau.outcome and bureau.outcome.errors):
        failures = [event.step_failure_data.error for event in result.get_step_failure_events()]
        if not failures or "Interrupted" in str(failures[0]):
            raise KeyboardInterrupt
        raise RuntimeError(str(failures[0] and (failures[0].cause or failures[0]).message).strip())
    return bureau


def open_instance(workspace: Workspace | None) -> dg.DagsterInstance:
    if workspace is None:
        instance = dg.DagsterInstance.ephemeral(settings={"telemetry": {"enabled": False}})
        # No one will read this instance's log, and writing it takes a quarter of a small run.
        instance.event_log_storage.store_event = lambda event: None  # type: ignore[method-assign]
        return instance
    home = Workspace.create(workspace.folder).dagster_home
    try:
        return dg.DagsterInstance.from_config(str(home))
    except Exception as error:  # Its text may hold a database's password.
        raise FilingError(
            f"The workspace's Dagster instance can't be opened ({type(error).__name__}). "
            f"Check {home / 'dagster.yaml'} and its database, or give --out to run without it."
        ) from None


def _tables_held(request: Request) -> list[Table]:
    """Dagster spends time on each asset of a job, even one that is skipped."""
    names: list[str] = []
    with suppress(FilingError):  # The run reports it.
        names = list(Plan.of(catalog.open_filing(request.folder, request.overrides)).tables)
    return [*(catalog.tables()[name] for name in names), *catalog.reports()]
