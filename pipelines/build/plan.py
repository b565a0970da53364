"""What a run of a filing will build, and what it is still waiting for."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from assets import catalog
from assets.contents import Contents
from ratebureau.exhibits.tables import Input, Records, Table
from ratebureau.filing.folder import Filing
from ratebureau.filing.loading import FILE
from ratebureau.findings import FilingError, Finding, suggest
from ratebureau.reading.small_tables import Spellings, read_input

MISSING_INPUT = "missing input"
MISSING_VALUE = "awaited value"
_ROW_FOR = ", row for "
_ADD_IT = "Add it, or take it out of `awaiting` if there is none this year."


def awaited_row(table: str, key: date | int) -> str:
    """An entry of `awaiting` that a row with that date or year satisfies."""
    return f"inputs/{table}{_ROW_FOR}{key}"


@dataclass
class Plan:
    filing: Filing
    tables: dict[str, Table]  # Each comes after all that it reads.
    findings: list[Finding]

    @classmethod
    def of(cls, filing: Filing) -> "Plan":
        contents = Contents(filing.settings, filing.inputs)
        plan = cls(filing, contents.tables, list(_awaited(filing, contents)))
        # An awaited file would be named again by each table that needs it.
        if not any(found.edit == MISSING_INPUT for found in plan.findings):
            plan.findings += [_missing(name, contents) for name in contents.missing]
        plan.findings = list(dict.fromkeys([*plan.findings, *plan._remarks()]))
        return plan

    @property
    def waiting_for(self) -> list[Finding]:
        return [found for found in self.findings if found.edit in (MISSING_INPUT, MISSING_VALUE)]

    def reads(self, table: Table) -> list[str]:
        return [] if isinstance(table, Input) else [name for name in catalog.reads(table.name) if name in self.tables]

    def _remarks(self) -> Iterator[Finding]:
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
            sections = ", ".join(f"[{group.name}]" for group in catalog.GROUPS if group.section)
            advice = f"Add one of {sections}, with the inputs that it needs."
            yield Finding("error", MISSING_INPUT, "The filing has nothing to build.", advice, file=FILE)


def _missing(name: str, contents: Contents) -> Finding:
    ways = []
    if supplied := catalog.inputs().get(name):
        columns = ", ".join(column.name for column in supplied.all_columns if not column.optional)
        ways.append(f"add inputs/{name}.csv, with the columns {columns}")
    if derived := catalog.derivations().get(name):
        ways.append(f"{'have it derived: ' * bool(supplied)}add {' and '.join(contents.lacks(derived))}")
    advice = "; or ".join(ways)
    return Finding("error", MISSING_INPUT, "The filing needs this table.", f"{advice[0].upper()}{advice[1:]}.", name)


def _awaited(filing: Filing, contents: Contents) -> Iterator[Finding]:
    for item in filing.settings.awaiting:
        name, _, key = item.removeprefix("inputs/").partition(_ROW_FOR)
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


def _lacks_row(filing: Filing, name: str, key: str) -> bool:
    if name not in filing.inputs or name not in catalog.inputs():
        return True
    try:
        sheet, _ = read_input(filing, catalog.inputs()[name], Spellings())
    except FilingError:
        return True
    return not any(key in map(str, row) for row in sheet.rows)
