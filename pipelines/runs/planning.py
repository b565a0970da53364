"""Decides which tables a filing holds, where each comes from, and what is missing."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

from assets import catalog
from ratebureau.exhibits.tables import Assumptions, Exhibit, Input, Need, Query, Records, Summary, Table
from ratebureau.filing.folder import Filing
from ratebureau.filing.loading import FILE
from ratebureau.findings import FilingError, Finding, suggest
from ratebureau.reading.small_tables import Spellings, read_input

MISSING_INPUT = "missing input"
MISSING_VALUE = "awaited value"
_ROW_FOR = ", row for "


def awaited_row(table: str, day: date) -> str:
    """An entry of `awaiting` that a dated row satisfies."""
    return f"inputs/{table}{_ROW_FOR}{day}"


@dataclass
class Plan:
    filing: Filing
    tables: dict[str, Table] = field(default_factory=dict)  # Each comes after all that it reads.
    findings: list[Finding] = field(default_factory=list)
    _chosen: dict[str, Table | None] = field(default_factory=dict)

    @classmethod
    def of(cls, filing: Filing) -> "Plan":
        plan = cls(filing)
        for name, is_required in plan._targets():
            if plan._choose(name) or is_required:
                plan._include(name)
        awaited = list(plan._awaited())
        if any(found.edit == MISSING_INPUT for found in awaited):
            plan.findings = []  # They would name the same files again, table by table.
        plan.findings = [*awaited, *plan.findings]
        plan.findings = list(dict.fromkeys([*plan.findings, *plan._remarks()]))
        return plan

    @property
    def waiting_for(self) -> list[Finding]:
        return [found for found in self.findings if found.edit in (MISSING_INPUT, MISSING_VALUE)]

    def reads(self, table: Table) -> list[str]:
        return [] if isinstance(table, Input) else [name for name in catalog.reads(table.name) if name in self.tables]

    def _targets(self) -> Iterator[tuple[str, bool]]:
        settings = self.filing.settings
        has_study = any(getattr(settings, study) for study in catalog.STUDIES)
        for name, table in catalog.derivations().items():
            if getattr(settings, table.group, None):
                if isinstance(table, Exhibit):
                    yield name, not table.optional
                elif isinstance(table, Summary) and table.group == "unit_statistical" and not has_study:
                    yield name, False

    def _choose(self, name: str) -> Table | None:
        if name not in self._chosen:
            derived = catalog.derivations().get(name)
            if name in catalog.inputs() and name in self.filing.inputs:
                self._chosen[name] = catalog.inputs()[name]
            else:
                self._chosen[name] = derived if derived and not self._lacks(derived) else None
        return self._chosen[name]

    def _lacks(self, table: Table) -> list[str]:
        """The files and sections that a derivation still needs."""
        if isinstance(table, Assumptions):
            return [] if self.filing.has_section(table.section) else [f"[{table.section}] in {FILE}"]
        if isinstance(table, Records) and table.source and table.source not in self.filing.inputs:
            return [f"inputs/{table.source}"]
        lacking = [part for need in catalog.needs(table.name) for part in self._lacks_for(need)]
        if isinstance(table, Exhibit) and not getattr(self.filing.settings, table.group):
            lacking.append(f"[{table.group}] in {FILE}")
        return list(dict.fromkeys(lacking))

    def _lacks_for(self, need: Need) -> list[str]:
        names = [need] if isinstance(need, str) else need
        if any(map(self._choose, names)):
            return []
        derived = catalog.derivations()
        each = [self._lacks(derived[name]) if name in derived else [f"inputs/{name}"] for name in names]
        return each[0] if len(each) == 1 else [" or ".join(dict.fromkeys(lacks[0] for lacks in each))]

    def _include(self, name: str) -> None:
        """Adds what can be built even when the table itself can't, so that one run finds every fault."""
        if name in self.tables:
            return
        table = self._choose(name)
        if table is None and (name in catalog.inputs() or not isinstance(catalog.tables()[name], Exhibit)):
            self.findings.append(self._missing(name))
            return
        if not isinstance(table, Input):
            for read in catalog.reads(name):
                if self._choose(read) or read in catalog.needs(name):
                    self._include(read)
        if table:
            self.tables[name] = table
            for companion in catalog.derivations().values():
                if isinstance(companion, Query) and name in companion.watches and self._choose(companion.name):
                    self._include(companion.name)

    def _missing(self, name: str) -> Finding:
        ways = []
        if supplied := catalog.inputs().get(name):
            columns = ", ".join(column.name for column in catalog.columns_of(supplied) if not column.optional)
            ways.append(f"add inputs/{name}.csv, with the columns {columns}")
        if derived := catalog.derivations().get(name):
            ways.append(f"{'have it derived: ' * bool(supplied)}add {' and '.join(self._lacks(derived))}")
        advice = "; or ".join(ways)
        return Finding(
            "error", MISSING_INPUT, "The filing needs this table.", f"{advice[0].upper()}{advice[1:]}.", name
        )

    def _awaited(self) -> Iterator[Finding]:
        advice = "Add it, or take it out of `awaiting` if there is none this year."
        for item in self.filing.settings.awaiting:
            name, _, day = item.removeprefix("inputs/").partition(_ROW_FOR)
            if not item.startswith("inputs/"):
                if not self.filing.has_value(item):
                    yield Finding("error", MISSING_VALUE, f"{item} has no value yet.", advice, file=FILE)
            elif day:
                if not self._has_row(name, day):
                    message = f"inputs/{name} has no row yet for the change that was approved for {day}."
                    yield Finding("error", MISSING_VALUE, message, advice, file=FILE)
            elif name not in self.filing.inputs and not (name in catalog.inputs() and self._choose(name)):
                yield Finding("error", MISSING_INPUT, f"{item} has not arrived.", advice, file=FILE)
        for item in self.filing.settings.review:
            advice = "Review it, and take it out of `review`."
            yield Finding("warning", "carried over", f"{item} was carried over from last year.", advice, file=FILE)

    def _has_row(self, name: str, day: str) -> bool:
        if name not in self.filing.inputs or name not in catalog.inputs():
            return False
        try:
            sheet, _ = read_input(self.filing, catalog.inputs()[name], Spellings())
        except FilingError:
            return False
        return any(day in key for key in sheet.rows)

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
        if not self.tables and not self.waiting_for:
            sections = ", ".join(f"[{name}]" for name in (*catalog.STUDIES, "financial_calls"))
            advice = f"Add one of {sections}, or [unit_statistical] with its extracts, classes and carriers."
            yield Finding("error", MISSING_INPUT, "The filing has nothing to build.", advice, file=FILE)
