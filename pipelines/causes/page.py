"""Writes diff.html, which may be published. What concerns single carriers is left to the printed summary."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from assets import catalog
from assets.reports.confidential import EXPERIENCES, RATES, public
from pipelines.causes.attribution import Attribution
from pipelines.causes.waterfall import waterfall
from ratebureau.exhibits.sheet import Sheet
from ratebureau.filing.folder import input_name
from ratebureau.filing.keys import all_keys
from ratebureau.filing.loading import FILE
from ratebureau.output.results import Results
from ratebureau.reports.comparison import Moved, moved_assumptions, moved_figures, moved_headlines
from ratebureau.reports.pages import write_page
from ratebureau.reports.public_copy import carrier_codes, is_private_setting, without_codes
from ratebureau.reports.withholding import WITHHELD, is_amount

# A ratio of one class or band is as telling as its amount, once either filing has printed the other term.
_FINE_KEYS = {key for experience in EXPERIENCES for key in experience.ratios_by}


def write_diff_page(a: Results, b: Results, attribution: Attribution | None, path: Path) -> None:
    """Writes the causes, and the results, assumptions, inputs and figures that differ."""
    pair, has_other_records = [public(a), public(b)], _sums_differ(a, b)
    sheets = [
        {name: _ratios_of(sheet) if has_other_records else sheet for name, sheet in results.sheets.items()}
        for results in pair
    ]
    figures = {name: _not_withheld(moved) for name, moved in moved_figures(*sheets).items()}
    codes = carrier_codes(a) | carrier_codes(b)
    assumptions = [
        Moved(own.name, *(without_codes(text, codes) for text in (own.before, own.after)))
        if own.name.endswith("reason")
        else own
        for own in moved_assumptions(a, b)
    ]
    write_page(
        "diff.html",
        path,
        pair=pair,
        attribution=attribution,
        chart=attribution and waterfall(attribution),
        headlines=_not_withheld(moved_headlines(*pair)),
        titles={name: sheet.full_title for results in pair for name, sheet in results.sheets.items()},
        assumptions=[_labelled(moved) for moved in assumptions if not is_private_setting(moved.name)],
        private_assumptions=sum(is_private_setting(moved.name) for moved in assumptions),
        inputs=list(_changed_inputs(a, b)),
        figures={name: moved for name, moved in figures.items() if moved},
        has_other_records=has_other_records,
    )


def _labelled(moved: Moved) -> Moved:
    """Names a changed key by its labels. An entry of a list is numbered from 1."""
    keys, dotted, labels = {key.dotted: key for key in all_keys(catalog.settings_model())}, "", []
    for part in moved.name.split("."):
        if (inner := f"{dotted}.{part}".lstrip(".")) in keys:
            labels.append(keys[dotted := inner].declared.label)
        else:
            labels.append(str(int(part) + 1) if part.isdigit() and len(part) < 4 else part.replace("_", " "))
    return replace(moved, name=": ".join(labels))


def _sums_differ(a: Results, b: Results) -> bool:
    """Tells whether any sum of records differs. The difference may then be one carrier's amount, or one claim's."""
    pairs = ((sheet, b.sheets[name]) for name, sheet in a.sheets.items() if name in b.sheets)
    return any(
        "summed" in (old.origin, new.origin) and (old.rows, old.values) != (new.rows, new.values) for old, new in pairs
    )


def _ratios_of(sheet: Sheet) -> Sheet:
    """Leaves out a table's amounts and counts, and the whole of a table of experience by class or band."""
    is_fine = bool(_FINE_KEYS.intersection(sheet.key_names)) and sheet.name not in RATES
    ratios = (line for line in sheet.columns if not (line.kind.additive or is_amount(sheet, line.name)))
    kept = [] if is_fine else list(ratios)
    return replace(sheet, columns=kept, values={line.name: sheet.values[line.name] for line in kept})


def _not_withheld(moved: Sequence[Moved]) -> list[Moved]:
    return [own for own in moved if str(WITHHELD) not in (own.before, own.after)]


def _changed_inputs(a: Results, b: Results) -> Iterator[str]:
    """Counts the files that differ for each input. A file's own name may be a carrier's."""
    before, after = a.hashes, b.hashes
    changed = Counter(_input_of(file) for file in sorted({*before, *after}) if before.get(file) != after.get(file))
    for name, files in changed.items():
        yield (
            f"{name} differs"
            if name == FILE
            else f"{name}: {files:,} {'file differs' if files == 1 else 'files differ'}"
        )


def _input_of(file: str) -> str:
    folder, _, rest = file.partition("/")
    name = input_name(rest.partition("/")[0])
    if folder.lower() == "inputs" and (name in catalog.inputs() or f"raw_{name}" in catalog.tables()):
        return f"inputs/{name}"
    return file if file == FILE else "notes" if folder.lower() == "notes" else "Others"
