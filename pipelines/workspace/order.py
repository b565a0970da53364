"""Makes the folder of an approved filing: a copy of the filed one, with the regulator's order."""

import shutil
from collections.abc import Mapping
from datetime import date
from pathlib import Path

from assets import catalog
from pipelines.build.recalculation import FinishedRun
from ratebureau.exhibits.sheet import Sheets
from ratebureau.filing.creating import new_folder, path_between, refuse_inside
from ratebureau.filing.editing import Editor
from ratebureau.filing.folder import Filing
from ratebureau.filing.loading import FILE, as_overrides, read_text, revised
from ratebureau.findings import FilingError

# Keys that name another folder, which the copy may be at another distance from.
_PATHS = ("prior_filing", "amendment.filing")


def approve(
    folder: Path,
    target: Path,
    change: float,
    loss_cost_change: float | None = None,
    effective_date: date | None = None,
    reference: str | None = None,
) -> None:
    """Writes the approved filing's folder. Nothing is written unless the rates can be balanced to the order."""
    filing = catalog.open_filing(folder)
    refuse_inside(target, filing.folder)
    with new_folder(target) as draft:
        filed = FinishedRun.open(filing.folder)
        filed.refuse_if_changed()
        given = {
            "change": change,
            "loss_cost_change": loss_cost_change,
            "effective_date": effective_date,
            "reference": reference,
            "filing": path_between(target, filing.folder),
            **_filed_changes(filed.results.sheets),
        }
        order = {key: value for key, value in given.items() if value is not None}
        _try(filed, order)
        _copy(filing, draft)
        editor = Editor(read_text(filing.folder))
        for key in ("filed", "sign_off", "order"):
            editor.remove(key)
        for key in filter(filing.settings.at, _PATHS):
            editor.change(key, path_between(target, filing.folder / filing.settings.at(key)))
        editor.add_section("order", order)
        (draft / FILE).write_text(editor.text(), encoding="utf-8", newline="")
        catalog.open_filing(draft)


def _filed_changes(sheets: Sheets) -> dict[str, float]:
    """Returns the changes that the output gives, as keys of [order]. A second order keeps those of the first."""
    factors: dict[str, float | None] = {}
    if first := sheets.get("approved_changes"):
        factors = {of: first.value("filed_factor", row) for (of,), row in first.index.items()}
    elif level := sheets.get("rate_level_changes"):
        factors = {"rates": level.value("residual_compromise"), "loss_costs": level.value("voluntary_compromise")}
    keys = {"rates": "filed_change", "loss_costs": "filed_loss_cost_change"}
    return {keys[of]: round(factor - 1, 6) for of, factor in factors.items() if factor}


def _try(filed: FinishedRun, order: Mapping[str, object]) -> None:
    """Works the exhibits out under the order, and raises the errors that a run would."""
    try:
        settings = revised(filed.settings, as_overrides({"order": order}))
    except FilingError as error:
        raise FilingError(*(found.message.removeprefix("In the what-if, ") for found in error.findings)) from None
    if filed.revised(settings) is None:
        filed.again(as_overrides({"order": order}))


def _copy(filing: Filing, draft: Path) -> None:
    """Copies the inputs and the notes. They keep their permissions, as they are confidential."""
    for entry in filing.folder.iterdir():
        if entry.is_dir() and entry.name.lower() in ("inputs", "notes"):
            shutil.copytree(entry, draft / entry.name.lower(), dirs_exist_ok=True)
    shutil.copymode(filing.folder, draft)
