"""Defines the schedule that starts each year's filings."""

from collections.abc import Iterator

import dagster as dg

from pipelines.graph.jobs import FILING_JOB, launch_tags, plan_of, roll_request, run_request
from pipelines.graph.sources import FILINGS
from pipelines.workspace.annual_refresh import filings_due
from ratebureau.workspace import Workspace


def annual_refresh(workspace: Workspace) -> dg.ScheduleDefinition:
    """Defines the schedule, on the date that workspace.toml gives."""
    settings = workspace.settings()

    @dg.schedule(
        name="annual_refresh",
        description="Runs each state's newest filing, first rolling it forward if it has taken effect.",
        cron_schedule=f"0 {settings.refresh_hour} {settings.refresh_day} {settings.refresh_month} *",
        execution_timezone=settings.time_zone,
        job_name=FILING_JOB,
        # The bundled examples are no workspace, and gain no folders.
        default_status=dg.DefaultScheduleStatus["RUNNING" if workspace.exists else "STOPPED"],
    )
    def refresh(context: dg.ScheduleEvaluationContext) -> Iterator[dg.RunRequest]:
        # The run does the rolling, so that previewing a tick leaves no folder and no partition.
        for name, prior in filings_due(workspace, context.scheduled_execution_time.date()):
            if prior:
                yield roll_request(name, prior, {}, name)
            else:
                context.instance.add_dynamic_partitions(str(FILINGS.name), [name])
                yield run_request(name, launch_tags(plan_of(workspace.filing(name))), name)

    return refresh
