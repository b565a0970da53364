"""A run's checks as Dagster shows them: red on the table that has the fault, and amber while the filing waits."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import dagster as dg

from assets import catalog
from checks.schemas import SCHEMA
from pipelines.alerts.messages import fault_lines
from pipelines.build.run import Outcome
from pipelines.graph.specs import CAN_RUN, DATA_ARRIVED, FIGURES, check_specs
from pipelines.workspace.awaited import Awaited
from ratebureau.findings import CheckResult, FilingError
from ratebureau.output.results import OUTPUT, FindingGroup, Results


def check_results(outcome: Outcome, awaited: Sequence[Awaited]) -> Iterator[dg.AssetCheckResult]:
    faults: dict[str, list[FindingGroup]] = {}
    for group in outcome.faults:
        table = group.firsts[0].table
        faults.setdefault(table if table in outcome.steps else "", []).append(group)
    for name, step in outcome.steps.items():
        checks = step.checks
        if name in faults and all(check.passed for check in checks):
            checks = [CheckResult(SCHEMA, False, ""), *(check for check in checks if check.name != SCHEMA)]
        yield from _results(name, checks, faults.get(name, []))
    yield from _results(FIGURES, [CheckResult(CAN_RUN, "" not in faults, "The run could go ahead")], faults.get("", []))
    if outcome.plan:
        summary = " ".join(["Waiting:", *map(str, awaited)]) if awaited else "Nothing is awaited"
        yield from _results(FIGURES, [CheckResult(DATA_ARRIVED, not awaited, summary)])


def stored_check_results(folder: Path) -> Iterator[dg.AssetCheckResult]:
    """Those of a filed output. They stand, so a run that leaves it alone must not show them as skipped."""
    with suppress(FilingError):
        for stored in Results.load(folder / OUTPUT).checks:
            if stored["table"] in catalog.tables():
                yield from _results(stored["table"], [CheckResult(stored["name"], stored["passed"], stored["summary"])])
    yield from _results(FIGURES, [CheckResult(name, True, "It is filed") for name in (CAN_RUN, DATA_ARRIVED)])


def _results(
    table: str, checks: Sequence[CheckResult], faults: Sequence[FindingGroup] = ()
) -> Iterator[dg.AssetCheckResult]:
    blocks = {spec.name: spec.blocking for spec in check_specs(catalog.tables()[table])}
    # Where a fault has failed a check that blocks, the table's other checks only warn.
    is_placed = any(not check.passed and blocks.get(check.name) for check in checks)
    for check in (check for check in checks if check.name in blocks):
        is_error, details = blocks[check.name] or bool(faults and not is_placed), {}
        if faults and is_error and not check.passed:
            check = replace(check, summary="; ".join(fault_lines(faults)))
            # As text and not as a description, which is Markdown.
            details = {"first faults": "\n".join(str(found) for group in faults for found in group.firsts)}
        yield dg.AssetCheckResult(
            asset_key=table,
            check_name=check.name,
            passed=check.passed,
            severity=dg.AssetCheckSeverity.ERROR if is_error else dg.AssetCheckSeverity.WARN,
            metadata={"result": check.summary, **details},
        )
