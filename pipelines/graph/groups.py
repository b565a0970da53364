"""Puts each asset in a group, so that the lineage reads from left to right: files, records, summaries, studies."""

from functools import cache

from assets import catalog
from ratebureau.exhibits.tables import Exhibit, Records, Report, Summary

_RECORDS, _SUMMARIES, _RATES, _REPORTS = "records", "summaries", "rates", "reports"
# Four studies stand side by side. Each group is named for the result that a newcomer looks for.
_STUDIES = {
    "experience_rating": ("collectible_premium_ratios", "collectible_premium_ratios"),
    "indication": ("trended_loss_ratios", "trended_loss_ratios"),
    "deductibles": ("loss_elimination_ratios", "loss_elimination_ratios"),
    "hazard_groups": ("relativities", "hazard_group_relativities"),
}
_COLUMNS = {_RECORDS: 0, _SUMMARIES: 1, **{group: 2 for group, _ in _STUDIES.values()}, _RATES: 3, _REPORTS: 4}


@cache
def group_of(name: str) -> str:
    """Returns a table's group. It is never to the left of one that the table reads, so no arrow points back."""
    groups = {_own_group(name), *map(group_of, catalog.reads(name))}
    last = [group for group in groups if _COLUMNS[group] == max(map(_COLUMNS.__getitem__, groups))]
    return last[0] if len(last) == 1 else _RATES


def _own_group(name: str) -> str:
    table = catalog.tables()[name]
    if isinstance(table, Report):
        return _REPORTS
    if isinstance(table, Records) or (name in _read_by_records() and not isinstance(table, Summary | Exhibit)):
        return _RECORDS
    # Development, expenses and trend are factors that several of the four share, so they go with the summaries.
    feeds = {study for study, (_, result) in _STUDIES.items() if name in catalog.all_read(result)}
    if not isinstance(table, Exhibit) or feeds - {table.group} or table.group not in catalog.STUDIES:
        return _SUMMARIES
    return _STUDIES[table.group][0] if table.group in _STUDIES else _RATES


@cache
def _read_by_records() -> set[str]:
    return {
        read for name, table in catalog.tables().items() if isinstance(table, Records) for read in catalog.reads(name)
    }
