"""Makes next year's filing folder from this year's."""

import os
import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from assets import catalog, next_year
from pipelines.runs.planning import Plan, awaited_row
from pipelines.runs.run import Request, run
from ratebureau.exhibits.tables import Records
from ratebureau.filing.creating import new_folder
from ratebureau.filing.editing import Editor
from ratebureau.filing.folder import Filing
from ratebureau.filing.hashing import hash_files
from ratebureau.filing.loading import FILE, read_text, setting
from ratebureau.findings import FilingError
from ratebureau.output.figures import write_csv
from ratebureau.output.freshness import changes_since
from ratebureau.output.results import OUTPUT, Results


def roll_forward(folder: Path, target: Path) -> Plan:
    filing = catalog.open_filing(folder)
    if target.resolve().is_relative_to(filing.folder):
        raise FilingError(f"{target} is inside the filing. Put next year's folder beside it.")
    with new_folder(target) as draft:
        results = _results(filing)
        editor = Editor(read_text(folder))
        review = [*_carry_settings(filing, results, editor), *_carry_tables(filing, results, draft)]
        editor.remove("filed")
        editor.set("format_version", 1)
        editor.set("prior_filing", _path_between(target.resolve(), filing.folder))
        editor.set_list("awaiting", list(_awaited(filing)), "The next run waits for each of these.")
        editor.set_list("review", review, "Carried over: take each out of this list once it is reviewed.")
        (draft / FILE).write_text(editor.text(), encoding="utf-8", newline="")
        catalog.open_filing(draft)  # Nothing is left behind if it doesn't load.
    return Plan.of(catalog.open_filing(target))


def _results(filing: Filing) -> Results:
    """What was filed, or else what the filing comes to as it stands."""
    with suppress(FilingError):
        stored = Results.load(filing.folder / OUTPUT)
        if filing.settings.filed or not changes_since(stored, filing.folder, hash_files(filing.folder, {})):
            return stored
    with TemporaryDirectory() as scratch:
        outcome = run(Request(filing.folder, Path(scratch) / "results"))
    if outcome.results is None:
        why = f"{filing.folder.name} must run before it is rolled forward: its results become current values."
        raise FilingError(why, *(found for group in outcome.errors for found in group.firsts))
    return outcome.results


def _carry_settings(filing: Filing, results: Results, editor: Editor) -> Iterator[str]:
    """Yields the keys to review."""
    settings = filing.settings
    for key in next_year.MOVED_ON:
        if (value := setting(settings, key)) is not None:
            editor.set(key, next_year.a_year_on(value))
    for key, value in next_year.current_values(settings, results.sheets):
        editor.set(key, value)
    for key in next_year.NOT_CARRIED:
        editor.blank(key)
    yield from (key for key in next_year.SELECTIONS if editor.has(key))


def _carry_tables(filing: Filing, results: Results, draft: Path) -> Iterator[str]:
    """Yields the files to review."""
    rewritten = dict(next_year.current_tables(results.sheets))
    for name, rows in rewritten.items():
        write_csv(draft / "inputs" / f"{name}.csv", rows[0], [row.values() for row in rows])
    for name in next_year.CARRIED_TABLES:
        if name in filing.inputs:
            yield f"inputs/{name}"
            for path in () if name in rewritten else filing.inputs[name]:
                copy = draft / "inputs" / filing.relative(path).partition("/")[2]
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, copy)


def _awaited(filing: Filing) -> Iterator[str]:
    """Even an optional extract is waited for, or a run would go ahead on part of the data."""
    extracts = {table.source for table in catalog.tables().values() if isinstance(table, Records)}
    yearly = (extracts | catalog.inputs().keys()) - {*next_year.CARRIED_TABLES, "current_relativities"}
    yield from (f"inputs/{name}" for name in filing.inputs if name in yearly)
    if filing.settings.indication:
        yield from next_year.ONE_OFFS
    if filing.settings.financial_calls:
        yield awaited_row("rate_levels", filing.settings.effective_date)


def _path_between(start: Path, end: Path) -> str:
    try:
        return Path(os.path.relpath(end, start)).as_posix()
    except ValueError:  # On another drive.
        return end.as_posix()
