"""Defines the job that builds a filing, and one job for each study."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import dagster as dg

from assets import catalog
from pipelines.build.plan import Plan
from pipelines.graph.assets import PRIOR, BuildResource, filing_assets
from pipelines.graph.checks import CAN_RUN
from pipelines.graph.sources import PARTITION, source_specs
from pipelines.graph.specs import FIGURES, QUIET, STUDY, asset_spec, bare_spec
from ratebureau.exhibits.tables import Table
from ratebureau.findings import FilingError

FILING_JOB = "filing"
# All that a run selects, unless a person chooses. Dagster reddens whatever a failed run had selected, and shows a
# selected check as skipped if the filing has no such table. The run still reports every table and check that it has.
LEAST_SELECTION = dg.AssetCheckKey(dg.AssetKey(FIGURES), CAN_RUN)
# A run tag, for one that begins before all its data has arrived.
AWAITED_AT_LAUNCH = "ratebureau/awaited_at_launch"


def graph(resource: BuildResource, tables: Sequence[Table]) -> dg.Definitions:
    """Defines the assets, their sources and the filing job, as the UI shows them."""
    description = (
        "Builds, checks and publishes a whole filing. "
        "A table from records is reused from the last run if nothing that it reads has changed."
    )
    return dg.Definitions(
        assets=[*source_specs(), filing_assets(tables, [asset_spec(table) for table in tables])],
        jobs=[dg.define_asset_job(FILING_JOB, dg.AssetSelection.all(), description=description, config=QUIET)],
        resources={"build": resource, "io_manager": dg.mem_io_manager},
        executor=dg.in_process_executor,
    )


def bare_job(resource: BuildResource, tables: Sequence[Table]) -> dg.JobDefinition:
    """Defines the same job for the command line, without the descriptions that only the UI needs."""
    return dg.create_repository_using_definitions_args(
        "ratebureau",
        assets=[filing_assets(tables, [bare_spec(table.name) for table in tables])],
        jobs=[dg.define_asset_job(FILING_JOB, dg.AssetSelection.checks(LEAST_SELECTION))],
        resources={"build": resource, "io_manager": dg.mem_io_manager},
    ).get_job(FILING_JOB)


def run_request(filing: str, tags: Mapping[str, str], run_key: str | None = None) -> dg.RunRequest:
    """Asks Dagster for a run of one filing, on behalf of the sensor or the schedule."""
    return dg.RunRequest(
        run_key, partition_key=filing, tags=tags, asset_selection=[], asset_check_keys=[LEAST_SELECTION]
    )


def roll_request(name: str, prior: str, tags: Mapping[str, str], run_key: str | None = None) -> dg.RunRequest:
    """Asks for the run that makes next year's folder. Its partition is only a tag until the folder is there."""
    tags = {**tags, PARTITION: name, PRIOR: prior, AWAITED_AT_LAUNCH: "all"}
    return dg.RunRequest(run_key, tags=tags, asset_selection=[], asset_check_keys=[LEAST_SELECTION])


def launch_tags(plan: Plan | None) -> dict[str, str]:
    """Gives the tag that marks a run whose filing is still waiting for data."""
    return {AWAITED_AT_LAUNCH: str(len(plan.waiting_for))} if plan and plan.waiting_for else {}


def plan_of(folder: Path) -> Plan | None:
    """Plans a filing's run, or returns None if the filing can't be opened."""
    try:
        return Plan.of(catalog.open_filing(folder))
    except (FilingError, OSError):  # The run reports it.
        return None


def study_jobs() -> dg.Definitions:
    """Defines a job for each study. Each builds the whole filing, as an output is published whole or not at all."""
    return dg.Definitions(
        jobs=[
            dg.define_asset_job(
                f"{group.name}_study",
                dg.AssetSelection.tag(STUDY, group.name).upstream().materializable()
                | dg.AssetSelection.tag(STUDY, group.name).downstream(),
                description=f"Builds, checks and publishes the whole filing, as the job `{FILING_JOB}` does. It "
                f"differs only in its graph, which shows one study with what it reads and feeds: {group.title}.",
                config=QUIET,
            )
            for group in catalog.GROUPS
            if not group.is_source
        ]
    )
