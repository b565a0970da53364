"""The job that builds a whole filing, and one for each study."""

from collections.abc import Sequence

import dagster as dg

from assets import catalog
from pipelines.graph.filing_assets import Bureau, filing_assets
from pipelines.graph.sources import source_specs
from ratebureau.exhibits.tables import Table

FILING_JOB = "filing"
# The UI has every event anyway.
QUIET = {"loggers": {"console": {"config": {"log_level": "WARNING"}}}}


def graph(bureau: Bureau, tables: Sequence[Table]) -> dg.Definitions:
    description = "Builds every table, check and report that a filing holds."
    return dg.Definitions(
        assets=[*source_specs(), filing_assets(tables)],
        jobs=[dg.define_asset_job(FILING_JOB, dg.AssetSelection.all(), description=description, config=QUIET)],
        resources={"bureau": bureau, "io_manager": dg.mem_io_manager},
        executor=dg.in_process_executor,
    )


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
