"""Makes next year's filing folder from this year's."""

import os
import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from assets import catalog
from pipelines.build.freshness import changes_since
from pipelines.build.plan import Plan
from pipelines.build.run import Request, run
from pipelines.workspace import next_year
from ratebureau.exhibits.terms import Value
from ratebureau.filing.creating import new_folder
from ratebureau.filing.editing import Editor
from ratebureau.filing.folder import Filing, note_files
from ratebureau.filing.hashing import hash_files
from ratebureau.filing.loading import FILE, read_text
from ratebureau.findings import FilingError
from ratebureau.output.figures import as_text, plain, write_csv
from ratebureau.output.results import OUTPUT, Results


def roll_forward(folder: Path, target: Path) -> Plan:
    filing = catalog.open_filing(folder)
    if target.resolve().is_relative_to(filing.folder):
        raise FilingError(f"{target} is inside the filing. Put next year's folder beside it.")
    with new_folder(target) as draft:
        results = _results(filing)
        editor = Editor(read_text(folder))
        review = [
            *next_year.carry_settings(filing.settings, results.sheets, editor),
            *_carry_tables(filing, results, draft),
            *_carry_notes(filing, draft),
        ]
        awaited = list(next_year.awaited(filing, results.sheets))
        editor.remove("filed")
        editor.set("format_version", 1)
        editor.set("prior_filing", _path_between(target.resolve(), filing.folder))
        editor.set_list("awaiting", awaited, "The next run waits for each of these.")
        editor.set_list("review", review, "Carried over: take each out of this list once it is reviewed.")
        (draft / FILE).write_text(editor.text(), encoding="utf-8", newline="")
        catalog.open_filing(draft)  # Nothing is left behind if it doesn't load.
    return Plan.of(catalog.open_filing(target))


def _results(filing: Filing) -> Results:
    """Returns the results that were filed, or else those of the filing as it stands, running it if need be."""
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


def _carry_tables(filing: Filing, results: Results, draft: Path) -> Iterator[str]:
    """Writes next year's copy of each carried table, and yields the names of those to review."""
    for name, table in catalog.inputs().items():
        rows = next_year.rewritten_rows(table, filing.settings, results.sheets)
        paths = filing.inputs.get(name, []) if table.carried and not rows else []
        if rows:
            write_csv(draft / "inputs" / f"{name}.csv", rows[0], [map(_as_text, row.values()) for row in rows])
        for path in paths:
            copy = draft / "inputs" / filing.relative(path).partition("/")[2]
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
        if (rows or paths) and not next_year.holds_only_results(table):
            yield f"inputs/{name}"


def _carry_notes(filing: Filing, draft: Path) -> Iterator[str]:
    """Copies the actuary's notes, and yields their names: their words need reading again next year."""
    for path in note_files(filing.folder):
        name = f"notes/{filing.relative(path).partition('/')[2]}"
        (draft / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, draft / name)
        yield name


def _as_text(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else as_text(value) if isinstance(value, str) else plain(value, 0)


def _path_between(start: Path, end: Path) -> str:
    try:
        return Path(os.path.relpath(end, start)).as_posix()
    except ValueError:  # On another drive.
        return end.as_posix()
