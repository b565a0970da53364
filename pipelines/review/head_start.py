"""Makes an exclusion quick. It moves one age of one measure, but the engine would bind every triangle again."""

from dataclasses import replace

from assets import catalog
from assets.calculation import Calculation, Worked
from checks.schemas import check_sheet
from pipelines.review.selections import EXCLUDED, rows_of
from ratebureau.exhibits.compute import compute
from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.exhibits.tables import Exhibit

# In their order. A row of each depends on the exclusions of its own measure and age alone.
_BY_AGE = ("link_ratios", "link_ratio_averages")


def with_exclusions(like: Calculation, excluded: Sheet | None) -> Calculation:
    """A calculation to start from, which has these exclusions and has forgotten what else reads them."""
    old, new = rows_of(like.sheets.get(EXCLUDED)), rows_of(excluded)
    if old == new or not all(name in like.sheets for name in _BY_AGE):
        return like
    ages = {(measure, age) for measure, _, age in old.keys() ^ new.keys()}
    known = {EXCLUDED, *_BY_AGE}
    sheets = {name: sheet for name, sheet in {**like.sheets, EXCLUDED: excluded}.items() if sheet}
    worked = {name: own for name, own in like.worked.items() if known.isdisjoint([name, *catalog.reads(name)])}
    for name in _BY_AGE:
        sheets[name] = _spliced(sheets[name], ages, sheets)
    for name in known & sheets.keys():
        worked[name] = Worked(sheets[name], *check_sheet(catalog.tables()[name], sheets))
    return replace(like, worked=worked, sheets=sheets)


def _spliced(sheet: Sheet, ages: set[tuple[str, int]], sheets: Sheets) -> Sheet:
    exhibit = catalog.derivations()[sheet.name]
    assert isinstance(exhibit, Exhibit)
    rows = [sheet.keyed(at) for at, keys in enumerate(sheet.rows) if (keys[0], keys[-1]) in ages]
    if not rows:
        return sheet
    part, values = compute(exhibit, sheets, rows), {name: list(own) for name, own in sheet.values.items()}
    for name, own in part.values.items():
        for keys, value in zip(part.rows, own, strict=True):
            values[name][sheet.index[keys]] = value
    return replace(sheet, values=values)
