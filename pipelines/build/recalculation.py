"""Works out a finished run's exhibits again, on any settings, from the summary tables that it stored."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from shutil import rmtree
from tempfile import mkdtemp
from weakref import finalize

from assets import catalog
from assets.calculation import Calculation, calculate
from assets.contents import Contents
from assets.deliveries.effects import refuse_slips
from assets.trials import declared
from assets.unchanged import is_same, settings_read
from pipelines.build.freshness import changes_since
from pipelines.build.run import Request, run
from pipelines.causes.sides import Side
from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.exhibits.tables import Assumptions, Exhibit, Query, Table
from ratebureau.filing.folder import input_name
from ratebureau.filing.hashing import Seen, hash_files
from ratebureau.filing.loading import from_stored
from ratebureau.filing.settings import Settings
from ratebureau.findings import FilingError, Finding
from ratebureau.output.finished import files_seen, open_output
from ratebureau.output.results import Results


@dataclass(eq=False)
class FinishedRun:
    """A published output, opened so that its exhibits can be recalculated or compared."""

    folder: Path | None  # The filing, unless the output was opened on its own.
    output: Path
    results: Results
    seen: Mapping[str, Seen] = field(default_factory=dict)

    @classmethod
    def open(cls, path: Path) -> "FinishedRun":
        """Opens a filing that has been run, or an output folder itself."""
        output, results = open_output(path := path.resolve())
        return cls(None if output == path else path, output, results, files_seen(output))

    @cached_property
    def summaries(self) -> dict[str, Sheet]:
        """Returns the tables that the run was given or summed from records, which all its exhibits follow from."""
        stored = (sheet for sheet in self.results.sheets.values() if sheet.origin in ("supplied", "summed"))
        return {sheet.name: _as_now_declared(sheet) for sheet in stored}

    @cached_property
    def side(self) -> Side:
        """Recalculates the run as one side of a comparison. It is not checked, as it passed its own release's
        checks.
        """
        sheets = calculate(self.settings, self._held(self.settings), self.summaries, check=False).sheets
        return Side(self.settings, sheets, self.built, self.files)

    @cached_property
    def files(self) -> dict[str, str]:
        """Returns one hash for each name under inputs/."""
        hashes: dict[str, str] = {}
        for file, sha256 in self.results.hashes.items():
            if file.lower().startswith("inputs/"):
                name = input_name(file.split("/")[1])
                hashes[name] = hashes.get(name, "") + sha256
        return hashes

    @cached_property
    def built(self) -> set[str]:
        """Names the tables that the run built."""
        return {check["table"] for check in self.results.checks}

    @cached_property
    def settings(self) -> Settings:
        """Returns the assumptions that the run stored."""
        return from_stored(catalog.settings_model(), self.results.manifest["assumptions"])

    @cached_property
    def wanted(self) -> dict[str, Table]:
        """Lists the tables that a new run would build. An earlier release's output may lack some."""
        return Contents(self.settings, self.files).tables

    @cached_property
    def calculation(self) -> Calculation:
        """Works the exhibits out again. An earlier release's output opens even where a newer rule would stop it."""
        held = list(self._held(self.settings))
        checked = calculate(self.settings, held, self.summaries)
        if any(worked.failed for worked in checked.worked.values()):
            return calculate(self.settings, held, self.summaries, check=False).sound()
        return checked

    def revised(
        self, settings: Settings, tables: Mapping[str, Sheet | None] | None = None, like: Calculation | None = None
    ) -> Calculation | None:
        """Works out the exhibits on other settings. Returns None if those change how the files are read or summed.

        `tables` replace, join or (with None) leave the supplied ones. `like` is an earlier answer to start from.
        """
        tables = tables or {}
        summaries = {name: sheet for name, sheet in {**self.summaries, **tables}.items() if sheet}
        supplied = {*self.files, *tables} - {name for name, sheet in tables.items() if sheet is None}
        wanted = Contents(settings, supplied)
        others = (table for name, table in wanted.tables.items() if name not in tables)
        if wanted.missing or any(self._needs_the_files(table, settings) for table in others):
            return None
        from_files = (name for name, table in wanted.tables.items() if not isinstance(table, Assumptions | Exhibit))
        is_whole = {*from_files} <= {*self.built, *tables}
        held = list(wanted.tables.values() if is_whole else self._held(settings, supplied, summaries))
        now = self._from(like, settings, held, summaries) if like else None
        now = (now or _calculated(settings, held, summaries, self.calculation)).sound()
        given = {name for name in now.changed if not isinstance(wanted.tables.get(name), Exhibit)}
        queries = (name for name in now.stale if isinstance(wanted.tables[name], Query))
        if any(given.intersection(catalog.reads(name)) for name in queries):
            return None
        refuse_slips(now, self.results.facts)
        return now

    def _from(self, like: Calculation, settings: Settings, held: list[Table], summaries: Sheets) -> Calculation | None:
        """Recalculates from an earlier answer, or returns None if a table that was stale there may have come right.

        The result's `changed` and `stale` are against this run, and not against that answer.
        """
        skipped = _stale(held, set(), like.stale)
        rest = [table for table in held if table.name not in skipped]
        now = _calculated(settings, rest, summaries, like).sound()
        now.stale |= skipped
        own = self.calculation.sheets
        names = {*own, *now.sheets} - now.stale
        now.changed = {name for name in names if not _sums_alike(now.sheets.get(name), own.get(name))}
        return now if now.stale == _stale(held, now.changed, set()) else None

    def _held(
        self, settings: Settings, supplied: Iterable[str] | None = None, summaries: Sheets | None = None
    ) -> Iterable[Table]:
        """Lists the tables that can be had on these settings with no new reading of the files."""
        unread = catalog.inputs().keys() - (summaries or self.summaries).keys()
        return Contents(settings, {*(supplied or self.files)} - unread, self.built).tables.values()

    def _needs_the_files(self, table: Table, settings: Settings) -> bool:
        """Tells whether these settings would have a table read or summed differently from this run's."""
        if isinstance(table, Assumptions | Exhibit):
            return False
        if table is not self.wanted.get(table.name):
            return True
        if isinstance(table, Query):
            return settings_read(table, settings) != settings_read(table, self.settings)
        return (settings.reading, settings.effective_date.year) != (
            self.settings.reading,
            self.settings.effective_date.year,
        )

    def refuse_if_changed(self) -> None:
        """Raises FilingError if the filing's files have changed since the run."""
        if self.folder:
            self.seen = hash_files(self.folder, self.seen)
            if changes := changes_since(self.results, self.folder, self.seen):
                message = f"The inputs of {self.folder.name} have changed since it was run: {'; '.join(changes)}."
                advice = f"Run it again, or load {self.output} to have it as it was."
                raise FilingError(Finding("error", "changed since the run", message, advice))

    def again(self, overrides: Sequence[str]) -> "FinishedRun":
        """Makes a whole run with these overrides, in a temporary folder that lasts as long as the result."""
        if self.folder is None:
            raise FilingError(f"That needs the records summed again. Load the filing, and not {self.output} alone.")
        self.refuse_if_changed()
        scratch = Path(mkdtemp(prefix="ratebureau-"))
        outcome = run(Request(self.folder, scratch / "what-if", overrides))
        if outcome.results is None:
            rmtree(scratch, ignore_errors=True)
            raise FilingError(*(found for group in outcome.errors for found in group.firsts))
        whole = FinishedRun(None, scratch / "what-if", outcome.results)
        finalize(whole, rmtree, scratch, ignore_errors=True)
        return whole


def _calculated(settings: Settings, held: list[Table], summaries: Sheets, earlier: Calculation) -> Calculation:
    """Recalculates from `earlier`. A change to a table's selections alone makes no table from records stale."""
    pairs = ((name, sheet, earlier.sheets.get(name)) for name, sheet in summaries.items())
    moved = {name: new for name, new, old in pairs if not is_same(new, old) and _sums_alike(new, old)}
    worked = {
        name: own for name, own in earlier.worked.items() if moved.keys().isdisjoint([name, *catalog.reads(name)])
    }
    start = replace(earlier, worked=worked, sheets={**earlier.sheets, **moved})
    return calculate(settings, held, summaries, start, summed_for_earlier=True)


def _sums_alike(one: Sheet | None, other: Sheet | None) -> bool:
    """Tells whether two sheets give the same sums of records. SQL may read a supplied table, but never its
    selections.
    """
    if not (one and other and one.origin == other.origin == "supplied" and one.rows == other.rows):
        return is_same(one, other)
    return all(name.startswith("selected_") or own == other.values.get(name) for name, own in one.values.items())


def _stale(held: Iterable[Table], changed: set[str], known: set[str]) -> set[str]:
    """Finds the tables from records that read what has changed, those known already, and all that read either."""
    stale: set[str] = set()
    for table in held:
        reads = catalog.reads(table.name) if isinstance(table, Exhibit | Query) else ()
        is_outdated = isinstance(table, Query) and not changed.isdisjoint(reads)
        if is_outdated or table.name in known or not stale.isdisjoint(reads):
            stale.add(table.name)
    return stale


def _as_now_declared(sheet: Sheet) -> Sheet:
    """Adds the optional keys and columns that a later release has given a table, with their defaults."""
    table = declared(sheet)
    columns = table.all_columns[len(table.keys) :]
    added = {column.name: column.default for column in table.all_columns if column.kind.type == "label"}
    rows = [added | {name: sheet.value(name, row) for name in sheet.headings} for row in range(len(sheet.rows))]
    return replace(table.sheet(sheet.origin, columns, rows), places=sheet.places)
