"""Works out what a run of a filing will build, and what the filing is still waiting for."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from assets import catalog
from assets.contents import Contents
from assets.deliveries.prior import is_a_year_on, prior_folder
from ratebureau.exhibits.tables import Input, Records, Report, Table, options
from ratebureau.filing.cycle import later_stages
from ratebureau.filing.folder import Filing
from ratebureau.filing.loading import FILE
from ratebureau.findings import MISSING_INPUT, MISSING_VALUE, FilingError, Finding, suggest
from ratebureau.output.results import Results
from ratebureau.reading.small_tables import Spellings, read_input

_ROW_FOR = ", row for "
_ADD_IT = "Add it, or take it out of `awaiting` if there is none this year."


def awaited_row(table: str, key: date | int) -> str:
    """Words the entry of `awaiting` that a row with this date or year satisfies."""
    return f"inputs/{table}{_ROW_FOR}{key}"


def awaited_parts(item: str) -> tuple[str, str]:
    """Splits an entry of `awaiting` into its key or table, and the date or year of its row if it names one."""
    name, _, key = item.removeprefix("inputs/").partition(_ROW_FOR)
    return name, key


@dataclass
class Plan:
    """The tables of one run, and the findings that can be made before any is built."""

    filing: Filing
    contents: Contents
    findings: list[Finding]

    @classmethod
    def of(cls, filing: Filing) -> "Plan":
        """Plans a run from a filing's settings and the names of its files."""
        contents = Contents(filing.settings, filing.inputs)
        plan = cls(filing, contents, [*_awaited(filing, contents), *_later_orders(filing)])
        # An awaited file would be named again by each table that needs it.
        if not any(found.edit == MISSING_INPUT for found in plan.findings):
            plan.findings += [_missing(name, contents) for name in contents.missing]
        plan.findings = list(dict.fromkeys([*plan.findings, *plan._remarks()]))
        return plan

    @property
    def tables(self) -> dict[str, Table]:
        """Lists the tables to build, each after all that it reads."""
        return self.contents.tables

    @property
    def reports(self) -> dict[str, Report[Results]]:
        """Lists the reports to write, which are those whose tables the filing has."""
        return {
            report.name: report
            for report in catalog.reports()
            if all(self.tables.keys() & options(need) for need in report.needs)
        }

    @property
    def waiting_for(self) -> list[Finding]:
        """Lists the errors that mean only that a file or a value has not arrived."""
        return [found for found in self.findings if found.edit in (MISSING_INPUT, MISSING_VALUE)]

    def reads(self, table: Table) -> list[str]:
        """Lists the tables of this filing that a table is built from."""
        return [] if isinstance(table, Input) else [name for name in catalog.reads(table.name) if name in self.tables]

    def why_absent(self, name: str) -> str:
        """Says, in a sentence, why a run of this filing leaves out a table or a report."""
        table = catalog.tables()[name]
        if isinstance(table, Report):
            needs = " and ".join(" or ".join(options(need)) for need in table.needs)
            return f"It is written only for a filing that has {needs}."
        if name in self.tables:
            return "It would have no rows in this filing."
        if self.contents.choose(name):
            return "No study in this filing needs it."
        ways = [] if isinstance(table, Input) else [", ".join(self.contents.lacks(table))]
        instead = [f"inputs/{name}"] if name in catalog.inputs() else []
        return f"The filing lacks {', and to derive it lacks '.join([*instead, *ways])}."

    def _remarks(self) -> Iterator[Finding]:
        """Finds the files that won't be read, and the reading settings that name nothing."""
        sources = {table.source: name for name, table in catalog.derivations().items() if isinstance(table, Records)}
        known = {name: name for name in catalog.inputs()} | sources
        for name, paths in self.filing.inputs.items():
            file = "/".join(self.filing.relative(paths[0]).split("/")[:2])
            if name not in known or not name:
                advice = suggest(name, filter(None, known), list_all=False) or "docs/inputs.md lists the names."
                yield Finding(
                    "warning", "unknown file", "No table has this name, so it is not read.", advice, file=file
                )
            elif known[name] not in self.tables and not self.waiting_for:
                yield Finding("note", "unused file", "Nothing in this filing needs it, so it is not read.", file=file)
        for name in self.filing.settings.reading.columns.keys() - known.keys():
            message = f"[reading.columns.{name}] names no table."
            yield Finding("error", "fault in filing.toml", message, suggest(name, filter(None, known)), file=FILE)
        for pattern in () if self.waiting_for else self.filing.idle_patterns():
            message = f'[reading.files."{pattern}"] names no file, so its settings are not used.'
            yield Finding("warning", "unknown file", message, "Correct the name, or remove it.", file=FILE)
        if not self.tables and not self.waiting_for:
            sections = ", ".join(
                f"[{group.name}]" for group in catalog.GROUPS if group.section and not group.written_by
            )
            advice = f"Add one of {sections}, with the inputs that it needs."
            yield Finding("error", MISSING_INPUT, "The filing has nothing to build.", advice, file=FILE)


def _missing(name: str, contents: Contents) -> Finding:
    """Words the error for a table that is needed, with each way to provide it."""
    ways = []
    if supplied := catalog.inputs().get(name):
        columns = ", ".join(column.name for column in supplied.all_columns if not column.optional)
        ways.append(f"add inputs/{name}.csv, with the columns {columns}")
    if derived := catalog.derivations().get(name):
        ways.append(f"{'have it derived: ' * bool(supplied)}add {' and '.join(contents.lacks(derived))}")
    advice = "; or ".join(ways)
    return Finding("error", MISSING_INPUT, "The filing needs this table.", f"{advice[0].upper()}{advice[1:]}.", name)


def _awaited(filing: Filing, contents: Contents) -> Iterator[Finding]:
    """Finds each item under `awaiting` that has not arrived, and warns of each under `review`."""
    for item in filing.settings.awaiting:
        name, key = awaited_parts(item)
        if not item.startswith("inputs/"):
            if not filing.has_value(item):
                yield Finding("error", MISSING_VALUE, f"{item} has no value yet.", _ADD_IT, file=FILE)
        elif key:
            if _lacks_row(filing, name, key):
                what = f"policy year {key}" if key.isdigit() else f"the change that was approved for {key}"
                file = filing.relative(filing.inputs[name][0]) if name in filing.inputs else f"inputs/{name}"
                yield Finding("error", MISSING_VALUE, f"inputs/{name} has no row yet for {what}.", _ADD_IT, file=file)
        elif name not in filing.inputs and not (name in catalog.inputs() and contents.choose(name)):
            yield Finding("error", MISSING_INPUT, f"{item} has not arrived.", _ADD_IT, file=FILE)
    for item in filing.settings.review:
        advice = "Review it, and take it out of `review`."
        yield Finding("warning", "carried over", f"{item} was carried over from last year.", advice, file=FILE)


def _later_orders(filing: Filing) -> Iterator[Finding]:
    """Finds each order that has followed last year's filing, and that this year's rate levels don't have."""
    settings, prior = filing.settings, prior_folder(filing)
    if prior and is_a_year_on(filing) and (settings.at("financial_calls") or settings.at("class_rates")):
        later = later_stages(prior)
        decided = {stage.follows for stage in later if stage.order is not None}
        for stage in (stage for stage in later if stage.order is not None and stage.folder not in decided):
            day = str(stage.effective_date)
            is_awaited = awaited_row("rate_levels", stage.effective_date) in settings.awaiting
            if (
                stage.effective_date < settings.effective_date
                and not is_awaited
                and _lacks_row(filing, "rate_levels", day)
            ):
                message = (
                    f"{stage.folder.name} changed the rates in force on {day}, and this filing doesn't start from them."
                )
                advice = "Roll forward again, or add the change to inputs/rate_levels and its rates to inputs/classes."
                yield Finding("error", "rates in force have changed", message, advice, file=FILE)


def _lacks_row(filing: Filing, name: str, key: str) -> bool:
    """Tells whether an input has no row yet for a date or a year."""
    if name not in filing.inputs or name not in catalog.inputs():
        return True
    try:
        sheet, _ = read_input(filing, catalog.inputs()[name], Spellings())
    except FilingError:
        return True
    return not any(key in map(str, row) for row in sheet.rows)
