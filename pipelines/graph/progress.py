"""Tells Dagster of a run's work while it goes on. Nothing is materialized until the output is published."""

import time
from dataclasses import dataclass, field

import dagster as dg

from assets import catalog
from pipelines.build.build import Step
from pipelines.build.run import Outcome
from ratebureau.exhibits.tables import Report

_QUIET_SECONDS = 10  # Work that takes longer than this says what it is doing.


@dataclass
class RunLog:
    """Writes to the log of one Dagster run."""

    context: dg.AssetExecutionContext
    _last: float = field(default_factory=time.monotonic)

    def finished(self, step: Step) -> None:
        """Reports a table or a report as soon as it is built, with its time, its rows and whether it was reused."""
        self._last = time.monotonic()
        if not step.failed:
            counted = {} if isinstance(step.table, Report) else {"rows": step.rows, "reused": step.reused}
            measures = {"seconds": round(step.seconds, 3), **counted}
            self.context.log_event(
                dg.AssetObservation(step.table.name, step.summary, measures, self.context.partition_key)
            )
        elif step.checks:  # It has none if it was left out for another table's fault.
            self.context.log.error(f"{step.table.name} has faults, which its checks list when the run ends.")

    def progress(self, text: str, done: int, total: int) -> None:
        """Logs what the run is doing, if it is waiting or has been silent for a while."""
        if time.monotonic() - self._last > _QUIET_SECONDS or text.startswith("Waiting"):
            self._last = time.monotonic()
            self.context.log.info(f"{text} ({done} of {total} tables built)")

    def not_built(self, outcome: Outcome) -> None:
        """Says why each selected table that the filing lacks was not built, with one line for each reason."""
        if outcome.plan is None:
            return
        selected = {key.to_user_string() for key in self.context.selected_asset_keys}
        # A run that fails stops short of tables that the filing does have.
        held = outcome.steps.keys() if outcome.results else {*outcome.plan.tables, *outcome.plan.reports}
        by_reason: dict[str, list[str]] = {}
        for name in catalog.tables():
            if name in selected and name not in held:
                by_reason.setdefault(outcome.plan.why_absent(name), []).append(name)
        # Most filings lack some of a job's tables. It is a surprise only if they are all that was asked for.
        log = self.context.log.info if any(name in held for name in selected) else self.context.log.warning
        for reason, names in by_reason.items():
            log(f"Not built: {', '.join(names)}. {reason}")
