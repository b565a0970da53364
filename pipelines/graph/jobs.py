"""The job that builds a whole filing, and one for each study."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import dagster as dg

from assets import catalog
from pipelines.build.plan import Plan
from pipelines.graph.assets import Bureau, filing_assets
from pipelines.graph.sources import source_specs
from pipelines.graph.specs import CAN_RUN, FIGURES, QUIET, asset_spec, bare_spec
from ratebureau.exhibits.tables import Table
from ratebureau.findings import FilingError

FILING_JOB = "filing"
# All that a run selects, unless a person chooses. Dagster reddens whatever a failed run had selected, and shows a
# selected check as skipped if the filing has no such table. The run still reports every table and check that it has.
LEAST_SELECTION = dg.AssetCheckKey(dg.AssetKey(FIGURES), CAN_RUN)
# A run tag, for one that begins before all its data has arrived.
AWAITED_AT_LAUNCH = "ratebureau/awaited_at_launch"


def graph(bureau: Bureau, tables: Sequence[Table]) -> dg.Definitions:
    description = "Builds every table, check and report that a filing holds."
    return dg.Definitions(
        assets=[*source_specs(), filing_assets(tables, [asset_spec(table) for table in tables])],
        jobs=[dg.define_asset_job(FILING_JOB, dg.AssetSelection.all(), description=description, config=QUIET)],
        resources={"bureau": bureau, "io_manager": dg.mem_io_manager},
        executor=dg.in_process_executor,
    )


def bare_job(bureau: Bureau, tables: Sequence[Table]) -> dg.JobDefinition:
    """The same step for the command line, without all that only the UI needs."""
    return dg.create_repository_using_definitions_args(
        "ratebureau",
        assets=[filing_assets(tables, [bare_spec(table.name) for table in tables])],
        jobs=[dg.define_asset_job(FILING_JOB, dg.AssetSelection.checks(LEAST_SELECTION))],
        resources={"bureau": bureau, "io_manager": dg.mem_io_manager},
    ).get_job(FILING_JOB)


def run_request(filing: str, tags: Mapping[str, str], run_key: str | None = None) -> dg.RunRequest:
    return dg.RunRequest(
        run_key, partition_key=filing, tags=tags, asset_selection=[], asset_check_keys=[LEAST_SELECTION]
    )


def launch_tags(plan: Plan | None) -> dict[str, str]:
    return {AWAITED_AT_LAUNCH: str(len(plan.waiting_for))} if plan and plan.waiting_for else {}


def plan_of(folder: Path) -> Plan | None:
    try:
        return Plan.of(catalog.open_filing(folder))
    except (FilingError, OSError):  # The run reports it.
        return None


def study_jobs() -> dg.Definitions:
    return dg.Definitions(
        jobs=[
            dg.define_asset_job(
                f"{group.name}_study",
                dg.AssetSelection.groups(group.name).upstream().materializable()
                | dg.AssetSelection.groups(group.name).downstream(),
                description=f"{group.title}: rebuilds the study, with what it reads and what it feeds.",
                config=QUIET,
            )
            for group in catalog.GROUPS
            if not group.is_source
        ]
    )
