"""Declares the assets' checks, and gives Dagster a run's results.

A check is red on the table that has the fault, and amber while the filing waits for data.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import dagster as dg

from assets import catalog
from checks.changes import CHANGES
from checks.schemas import REASONABLE, SCHEMA, has_warning_rules
from checks.tie_out import TIE_OUT
from pipelines.alerts.messages import fault_lines
from pipelines.build.run import Outcome
from pipelines.graph.sources import FILINGS
from pipelines.graph.specs import FIGURES
from pipelines.workspace.awaited import Awaited
from ratebureau.exhibits.tables import Query, Table
from ratebureau.findings import CheckResult, FilingError
from ratebureau.output.results import OUTPUT, FindingGroup, Results

# These two are of the whole filing, and `figures` carries them.
CAN_RUN, DATA_ARRIVED = "can_run", "data_arrived"
_CHECKS = {
    SCHEMA: "Pandera: every row fits the schema on the asset's page, and the table's own identities hold.",
    REASONABLE: "No figure is surprising.",
    TIE_OUT: "Every figure in published.csv is matched to its printed digit.",
    CAN_RUN: "filing.toml can be read and the output written. A fault in a table shows on that table.",
    DATA_ARRIVED: "The filing is waiting for nothing. If it is, this says for what and from whom.",
    "all_rows_landed": "Rows read = rows landed + rows set aside.",
    "edits": "No record has an error or a warning.",
    "expectations": "Great Expectations: the profile is within the thresholds under [quality].",
    "changes": "Nothing material has changed since the last good run, or the prior filing.",
    "reconciles": "The totals equal those of the step before.",
    "unit_totals": "Each unit's control totals equal its records.",
}


def check_specs(table: Table) -> Iterator[dg.AssetCheckSpec]:
    """Declares a table's checks, and which of them stop a run."""
    blocks = {SCHEMA: True, **(table.checks if isinstance(table, Query) else {})}
    if has_warning_rules(table) or has_warning_rules(catalog.inputs().get(table.name, table)):
        blocks[REASONABLE] = False
    if table.name == FIGURES:
        blocks |= {TIE_OUT: False, CAN_RUN: True, DATA_ARRIVED: False}
    for name, blocking in blocks.items():
        yield dg.AssetCheckSpec(
            name, asset=table.name, description=_CHECKS.get(name), blocking=blocking, partitions_def=FILINGS
        )


def check_results(outcome: Outcome, awaited: Sequence[Awaited]) -> Iterator[dg.AssetCheckResult]:
    """Yields the result of every check of a run. A fault of no one table fails the check `can_run`."""
    faults: dict[str, list[FindingGroup]] = {}
    for group in outcome.faults:
        table = group.firsts[0].table
        faults.setdefault(table if table in outcome.steps else "", []).append(group)
    for name, step in outcome.steps.items():
        checks = step.checks
        if name in faults and all(check.passed for check in checks):
            checks = [CheckResult(SCHEMA, False, ""), *(check for check in checks if check.name != SCHEMA)]
        warned = (group for group in outcome.findings if group.firsts[0].severity == "warning")
        own = [group for group in warned if group.firsts[0].table in (name, f"{name}_changes")]
        yield from _results(name, checks, faults.get(name, []), own)
    yield from _results(FIGURES, [CheckResult(CAN_RUN, "" not in faults, "The run could go ahead")], faults.get("", []))
    if outcome.plan:
        summary = " ".join(["Waiting:", *map(str, awaited)]) if awaited else "Nothing is awaited"
        yield from _results(FIGURES, [CheckResult(DATA_ARRIVED, not awaited, summary)])


def stored_check_results(folder: Path) -> Iterator[dg.AssetCheckResult]:
    """Yields the results stored in a filed output, so that a run that leaves it alone doesn't show them as skipped."""
    with suppress(FilingError):
        for stored in Results.load(folder / OUTPUT).checks:
            if stored["table"] in catalog.tables():
                yield from _results(stored["table"], [CheckResult(stored["name"], stored["passed"], stored["summary"])])
    yield from _results(FIGURES, [CheckResult(name, True, "It is filed") for name in (CAN_RUN, DATA_ARRIVED)])


def _results(
    table: str, checks: Sequence[CheckResult], faults: Sequence[FindingGroup] = (), warned: Sequence[FindingGroup] = ()
) -> Iterator[dg.AssetCheckResult]:
    """Turns one table's checks into Dagster's results, with its first faults on the check that failed."""
    blocks = {spec.name: spec.blocking for spec in check_specs(catalog.tables()[table])}
    # Where a fault has failed a check that blocks, the table's other checks only warn.
    is_placed = any(not check.passed and blocks.get(check.name) for check in checks)
    for check in (check for check in checks if check.name in blocks):
        is_error, details = blocks[check.name] or bool(faults and not is_placed), {}
        if faults and is_error and not check.passed:
            check = replace(check, summary="; ".join(fault_lines(faults)))
            # As text and not as a description, which is Markdown.
            details = {"first faults": "\n".join(str(found) for group in faults for found in group.firsts)}
        elif not check.passed:
            own = [group for group in warned if (group.firsts[0].table != table) == (check.name == CHANGES)]
            details = (
                {"first warnings": "\n".join(str(found) for group in own for found in group.firsts)} if own else {}
            )
            if own and check.name != CHANGES:
                check = replace(check, summary="; ".join(fault_lines(own)))
        yield dg.AssetCheckResult(
            asset_key=table,
            check_name=check.name,
            passed=check.passed,
            severity=dg.AssetCheckSeverity.ERROR if is_error else dg.AssetCheckSeverity.WARN,
            metadata={"result": check.summary, **details},
        )
