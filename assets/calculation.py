"""Works out the exhibits, as one pure function of the settings and the summary tables."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from assets import catalog
from assets.unchanged import content_read, is_same
from checks.schemas import SCHEMA, check_sheet
from ratebureau.exhibits.assumed import assumed_sheet
from ratebureau.exhibits.compute import compute
from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.exhibits.tables import Assumptions, Exhibit, Query, Records, Reruns, Table
from ratebureau.filing.settings import Settings
from ratebureau.findings import CheckResult, FilingError, Finding


@dataclass(frozen=True)
class Worked:
    """What one table came to. It has no sheet if it can't be worked out, or is omitted."""

    sheet: Sheet | None
    checks: Sequence[CheckResult] = ()
    findings: Sequence[Finding] = ()

    @classmethod
    def refused(cls, table: Table, error: FilingError) -> "Worked":
        """Makes the result of a table that raised an error."""
        faults = "; ".join(dict.fromkeys(found.edit for found in error.findings if found.severity == "error"))
        return cls(None, [CheckResult(SCHEMA, False, faults)], [replace(f, table=table.name) for f in error.findings])

    @property
    def failed(self) -> bool:
        """Tells whether the table failed its blocking check."""
        return any(check.name == SCHEMA and not check.passed for check in self.checks)


@dataclass
class Calculation:
    """The exhibits on one set of settings, and how they differ from those that it started from."""

    settings: Settings
    worked: dict[str, Worked] = field(default_factory=dict)  # Each comes after all that it reads.
    sheets: dict[str, Sheet] = field(default_factory=dict)
    changed: set[str] = field(default_factory=set)  # The tables that differ from those it started from.
    stale: set[str] = field(default_factory=set)  # Those that need the records summed again, and all that read them.
    reruns: dict[str, Reruns] = field(default_factory=dict)  # Left until they are asked for.

    @property
    def findings(self) -> list[Finding]:
        """Lists the findings of every table that was worked out."""
        return [found for worked in self.worked.values() for found in worked.findings]

    def sound(self) -> "Calculation":
        """Returns the calculation, or raises FilingError if any table failed."""
        if any(worked.failed for worked in self.worked.values()):
            raise FilingError(*(found for found in self.findings if found.severity == "error"))
        return self


def work_out(
    table: Table, settings: Settings, sheets: Sheets, given: Sheet | None = None, check: bool = True
) -> Worked:
    """Works out one small table, and checks it.

    `given` is the sheet of a table that is supplied or summed. `sheets` has all that the table reads.
    """
    try:
        if isinstance(table, Exhibit):
            found = table.find(settings, sheets) if isinstance(table, Reruns) else None
            sheet = compute(table, sheets, found)
            if table.omitted_when_empty and not sheet.rows:
                return Worked(None)
        else:
            sheet = given or _assumed(table, settings)
    except FilingError as error:
        return Worked.refused(table, error)
    return Worked(sheet, *check_sheet(table, {**sheets, table.name: sheet})) if check else Worked(sheet)


# Polars' streaming engine takes twice as long to start, and these are thousands of small queries.
@pl.Config(engine_affinity="in-memory", apply_on_context_enter=True)
def calculate(
    settings: Settings,
    tables: Iterable[Table],
    summaries: Sheets,
    earlier: Calculation | None = None,
    check: bool = True,
    summed_for_earlier: bool = False,
) -> Calculation:
    """Works out only what lies downstream of a difference from `earlier`. What reads a failed table is skipped.

    With `summed_for_earlier`, a table from records is stale once anything that it reads differs.
    """
    now, before, failed = Calculation(settings), earlier or Calculation(settings), set[str]()
    held = list(tables)
    now.changed = before.sheets.keys() - {table.name for table in held}
    for table in held:
        reads = catalog.reads(table.name) if isinstance(table, Exhibit | Query) else ()
        is_outdated = summed_for_earlier and isinstance(table, Query) and not now.changed.isdisjoint(reads)
        if not failed.isdisjoint(reads):
            failed.add(table.name)
        elif is_outdated or not now.stale.isdisjoint(reads):
            now.stale.add(table.name)
        elif isinstance(table, Reruns):
            now.reruns[table.name] = table
        elif not isinstance(table, Records):
            worked = now.worked[table.name] = _reworked(table, summaries, now, before, check)
            if not is_same(worked.sheet, before.sheets.get(table.name)):
                now.changed.add(table.name)
            if worked.failed:
                failed.add(table.name)
            elif worked.sheet:
                now.sheets[table.name] = worked.sheet
    return now


def _reworked(table: Table, summaries: Sheets, now: Calculation, before: Calculation, check: bool) -> Worked:
    """Returns a table's earlier result if nothing that it reads has changed, or else works it out."""
    old, given = before.worked.get(table.name), None
    if isinstance(table, Exhibit):
        changed = now.changed.intersection(catalog.reads(table.name))
        pairs = ((now.sheets.get(name), before.sheets.get(name)) for name in changed)
        are_alike = (new and was and content_read(table, new) == content_read(table, was) for new, was in pairs)
        is_as_it_was = old and _was_computed(old) and all(are_alike)
    else:
        given = _assumed(table, now.settings) if isinstance(table, Assumptions) else summaries[table.name]
        is_as_it_was = old and is_same(given, old.sheet)
    if old and is_as_it_was and (old.checks or not old.sheet or not check):
        return old
    return work_out(table, now.settings, now.sheets, given, check)


def _assumed(table: Table, settings: Settings) -> Sheet:
    """Makes a table of assumptions from the settings."""
    assert isinstance(table, Assumptions), f"{table.name} needs its sheet"
    return assumed_sheet(table, settings)


def _was_computed(worked: Worked) -> bool:
    """Tells whether a result came from formulas, and not from a supplied file."""
    return worked.sheet is None or worked.sheet.origin == "computed"
