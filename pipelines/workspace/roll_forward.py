"""Makes next year's filing folder from this year's, starting from the rates in force."""

import shutil
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import prod
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from assets import catalog
from assets.financial_calls.on_level import date_in_force
from pipelines.build.freshness import changes_since
from pipelines.build.plan import Plan, awaited_row
from pipelines.build.run import Request, run
from pipelines.workspace import next_year
from pipelines.workspace.amendment import after_amendment
from ratebureau.exhibits.sheet import Sheets
from ratebureau.filing.creating import new_folder, path_between, refuse_inside
from ratebureau.filing.cycle import in_force
from ratebureau.filing.describing import keys_of
from ratebureau.filing.editing import Editor
from ratebureau.filing.folder import Filing, note_files
from ratebureau.filing.hashing import hash_files
from ratebureau.filing.loading import FILE, read_text
from ratebureau.filing.section import NextYear
from ratebureau.filing.settings import Settings
from ratebureau.findings import FilingError
from ratebureau.output.results import OUTPUT, Results

_SHARE = "indication.current_loss_cost_share"


class _Amended(NamedTuple):
    """One amendment that has followed the annual filing."""

    settings: Settings
    sheets: Sheets


def roll_forward(folder: Path, target: Path) -> Plan:
    """Writes next year's folder from the last order that follows from `folder`, and returns its plan."""
    catalog.open_filing(folder)
    refuse_inside(target, folder)
    filing, amendments = _annual_filing(in_force(folder))
    with new_folder(target) as draft:
        results, amended = _results(filing), [_Amended(own.settings, _results(own).sheets) for own in amendments]
        editor = Editor(read_text(filing.folder))
        review = [
            *next_year.carry_settings(filing.settings, results.sheets, editor),
            *_carry_tables(filing, results, amended, draft),
            *_carry_notes(filing, draft),
        ]
        awaited = list(next_year.awaited(filing, results.sheets))
        awaited += [awaited_row("rate_levels", own.effective_date) for own, _ in amended if not own.at("order")]
        _carry_loss_cost_share(results.sheets, amended, editor)
        _carry_reasons(filing.settings, editor)
        for key in ("filed", "order"):
            editor.remove(key)
        editor.set("format_version", 1)
        editor.set("prior_filing", path_between(target, filing.folder))
        editor.set_list("awaiting", awaited, "The next run waits for each of these.")
        editor.set_list("review", review, "Carried over: take each out of this list once it is reviewed.")
        (draft / FILE).write_text(editor.text(), encoding="utf-8", newline="")
        effective = catalog.open_filing(draft).settings.effective_date  # Nothing is left behind if it doesn't load.
        if amendments and (last := date_in_force(amendments[-1].settings)) >= effective:
            raise FilingError(f"{amendments[-1].folder.name} takes effect on {last}, and next year's filing by then.")
    return Plan.of(catalog.open_filing(target))


def _annual_filing(folder: Path) -> tuple[Filing, list[Filing]]:
    """Follows amendments back to the annual filing. Returns that, and the amendments in their order."""
    filing, amendments = catalog.open_filing(folder), list[Filing]()
    while filing.settings.at("amendment"):
        amendments.insert(0, filing)
        earlier = (filing.folder / (filing.settings.at("amendment.filing") or ".")).resolve()
        if not (earlier / FILE).exists() or earlier in [own.folder for own in amendments]:
            raise FilingError(
                f"Next year needs the filing that {filing.folder.name} amends. Give its folder as amendment.filing."
            )
        filing = catalog.open_filing(earlier)
    return filing, amendments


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


def _carry_tables(filing: Filing, results: Results, amended: Sequence[_Amended], draft: Path) -> Iterator[str]:
    """Writes next year's copy of each carried table, and yields the names of those to review."""
    for name, table in catalog.inputs().items():
        rows = next_year.rewritten_rows(table, filing.settings, results.sheets)
        for own in amended:
            rows = (
                after_amendment(name, rows or next_year.own_rows(table, results.sheets), results.sheets, *own) or rows
            )
        paths = filing.inputs.get(name, []) if table.carried and not rows else []
        if rows:
            next_year.write_rows(draft, name, rows)
        for path in paths:
            copy = draft / "inputs" / filing.relative(path).partition("/")[2]
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
        if (rows or paths) and not next_year.holds_only_results(table):
            yield f"inputs/{name}"


def _carry_loss_cost_share(sheets: Sheets, amended: Sequence[_Amended], editor: Editor) -> None:
    """Moves next year's current share where an amendment's order set loss costs apart from rates."""
    orders = [own.at("order") for own, _ in amended if own.at("order.loss_cost_change") is not None]
    if orders and "rate_level_changes" in sheets:
        moved = prod((1 + order.loss_cost_change) / (1 + order.change) for order in orders)
        editor.set(_SHARE, round(sheets["rate_level_changes"].value("proposed_loss_cost_share") * moved, 4))


def _carry_reasons(settings: Settings, editor: Editor) -> None:
    """Keeps only the reasons for the selections that carry over unchanged."""
    keys, document = keys_of(type(settings)), tomllib.loads(editor.text())
    unchanged = (NextYear.KEEP, NextYear.REVIEW, NextYear.REVIEW_AND_EXTEND)

    def is_kept(key: str) -> bool:
        if key not in keys:
            table = catalog.inputs().get(key.split("/")[1])
            return bool(table and table.carried and not table.current)
        return keys[key].declared.next_year in unchanged and not keys[key].declared.current_of

    editor.change("reasons", [own for own in document.get("reasons", ()) if is_kept(own["key"])] or None)


def _carry_notes(filing: Filing, draft: Path) -> Iterator[str]:
    """Copies the actuary's notes, and yields their names: their words need reading again next year."""
    for path in note_files(filing.folder):
        name = f"notes/{filing.relative(path).partition('/')[2]}"
        (draft / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, draft / name)
        yield name
