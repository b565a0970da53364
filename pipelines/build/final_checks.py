"""Raises the findings that need the whole run: last year's tables and slips. Then it folds and accepts findings."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from assets import catalog
from assets.deliveries.effects import RATES, SUSPECTS, as_facts, of_the_settings_and_tables, weighed
from assets.deliveries.prior import is_a_year_on, prior_folder
from assets.deliveries.suspects import of_the_calls
from checks.causes import explain
from checks.changes import CHANGES
from checks.deliveries.last_year import LAST_YEARS, last_years_table
from checks.schemas import SCHEMA
from pipelines.build.build import Builder
from ratebureau.exhibits.tables import Input, Records
from ratebureau.filing.folder import Filing
from ratebureau.findings import DUE, CheckResult, FilingError
from ratebureau.output.findings_files import accepted_warnings
from ratebureau.output.results import Results
from ratebureau.reading.small_tables import Spellings, read_input


def refuse_last_years_tables(builder: Builder, prior: Results | None) -> None:
    """Fails each yearly table that is still the one that the prior filing had."""
    filing, folder = builder.plan.filing, prior_folder(builder.plan.filing)
    if folder is None or not is_a_year_on(filing):
        return
    then = Filing(folder, filing.settings)
    for name, step in builder.steps.items():
        table = step.table
        if isinstance(table, Input) and not table.carried and name in builder.sheets:
            before = prior.sheets.get(name) if prior else None
            if before is None and name in then.inputs:
                with suppress(FilingError):
                    before, _ = read_input(then, table, Spellings())
            others = prior.sheets if prior else {}
            if before and (found := last_years_table(builder.sheets[name], before, others)):
                builder.store.report([replace(found, table=name)])
                step.failed, step.checks = True, [CheckResult(SCHEMA, False, LAST_YEARS), *step.checks[1:]]


def weigh_slips(builder: Builder) -> None:
    """Raises an error for each doubtful value that moves the rates by over a point, unless it is accepted."""
    store, settings = builder.store, builder.plan.filing.settings
    sheets = {name: sheet for name, sheet in builder.sheets.items() if not builder.steps[name].failed}
    suspects = of_the_settings_and_tables(settings, sheets)
    # Beside a fault of a whole delivery, such as amounts in thousands, every cell would be in doubt.
    if (due := builder.steps.get(DUE)) and not due.failed:
        called = list(of_the_calls(store, sheets, RATES))
        due.facts = {**due.facts, SUSPECTS: as_facts(called)}
        suspects += called
    for suspect, finding in weighed(settings, sheets, suspects):
        if suspect.is_raised:
            store.run("bookkeeping/withdraw_finding", table=finding.table, message=suspect.finding.message)
        store.report([finding])


def fold_and_accept(builder: Builder) -> None:
    """Folds findings under their causes, and passes each check whose warnings are all accepted."""
    explain(builder.store, partial(_downstream, builder))
    accepted, _ = accepted_warnings(builder.store)
    raised = dict(builder.store.ask("bookkeeping/warning_counts").rows())
    settled = {table for table, count in accepted["table"].value_counts().rows() if count == raised[table]}
    for name, step in builder.steps.items():
        step.checks = [
            replace(check, passed=True, summary=f"Accepted: {check.summary}")
            if not (check.passed or step.failed) and (f"{name}_changes" if check.name == CHANGES else name) in settled
            else check
            for check in step.checks
        ]


def _downstream(builder: Builder, source: str) -> list[str]:
    """Lists the summaries and exhibits that are made from a table."""
    reached = {source}
    for name in builder.plan.tables:
        if name not in builder.plan.filing.inputs.keys() & catalog.inputs().keys() and reached & set(
            catalog.reads(name)
        ):
            reached.add(name)
    return [name for name in reached - {source} if not isinstance(builder.plan.tables[name], Records)]
