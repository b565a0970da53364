"""Keeps a failed run from reddening all that a person had selected for it.

Dagster colours a table by the last run that selected it. So a run that is about to fail first starts one that
selects the tables and checks that have no fault, and skips them.
"""

from collections.abc import Collection, Iterator
from uuid import uuid4

import dagster as dg

from pipelines.graph.sources import FILINGS, PARTITION
from pipelines.graph.specs import QUIET, bare_spec
from pipelines.workspace.locks import alive
from ratebureau.workspace import Workspace

UNREACHED_JOB = "not_reached"


def mark_unreached(
    context: dg.AssetExecutionContext,
    workspace: Workspace,
    assets: Collection[dg.AssetKey],
    checks: Collection[dg.AssetCheckKey],
) -> None:
    """Runs a job that selects these assets and checks, and skips them all."""
    if not assets and not checks:
        return

    @dg.multi_asset(
        specs=[bare_spec(key.to_user_string()) for key in {*assets, *(check.asset_key for check in checks)}],
        check_specs=[dg.AssetCheckSpec(key.name, asset=key.asset_key, partitions_def=FILINGS) for key in checks],
        can_subset=True,
    )
    def skip() -> Iterator[dg.MaterializeResult[None]]:
        yield from ()

    selection = dg.AssetSelection.assets(*assets).without_checks() | dg.AssetSelection.checks(*checks)
    job = dg.create_repository_using_definitions_args(
        "ratebureau",
        assets=[skip],
        jobs=[dg.define_asset_job(UNREACHED_JOB, selection)],
        resources={"io_manager": dg.mem_io_manager},
    ).get_job(UNREACHED_JOB)
    with alive(workspace, run_id := str(uuid4())):
        tags = {PARTITION: context.partition_key, "ratebureau/failed_run": context.run.run_id}
        job.execute_in_process(QUIET, context.instance, run_id=run_id, tags=tags)
