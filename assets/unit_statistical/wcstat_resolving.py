"""Works out what stands of the landed WCSTAT units, after their corrections and replacements."""

import polars as pl

from assets.unit_statistical.settings import prices_exposure
from checks.edits import settle_faults
from ratebureau.bundled import query
from ratebureau.columns import WHOLE, Column
from ratebureau.exhibits.tables import Built, Query
from ratebureau.findings import CheckResult
from ratebureau.storage.database import quoted
from ratebureau.storage.store import Store
from ratebureau.wcstat.renaming import Named, newest_names
from ratebureau.wcstat.tables import PART

UNIT_TOTALS = "unit_totals"

# The rules under sql/wcstat, in their order. A round of checks sees only the units that passed the rounds before it.
_RULES = (
    *("units", "replacements", "copies", "unreadable_fields", "whole_units", "earlier_reports", "set_apart"),
    *("previous_losses", "previous_exposures", "unit_totals", "set_apart"),
    *("blank_premium", "set_apart"),
    *("standard_premium", "classes", "set_aside", "findings"),
)
_RENAMED = "wcstat_renamed_parts"
_TEMPORARY = "select table_name, table_type = 'VIEW' from information_schema.tables where table_catalog = 'temp'"


def follow_links(store: Store, table: Query) -> Built:
    """Puts each part under its policy's newest carrier, number, effective date and state."""
    store.run("wcstat/sent")
    names = newest_names(Named(*row) for row in store.db.sql(query("wcstat/corrected_names")).fetchall())
    columns = [Column(PART, "Part", WHOLE), *(c for c in table.columns if c.name.startswith("new_"))]
    store.create(_RENAMED, columns)
    rows = [(part, *name) for part, name in names.items()]
    store.insert(_RENAMED, pl.DataFrame(rows, [column.name for column in columns], orient="row"))
    store.run(table.sql)
    return Built()


def resolve(store: Store, table: Query) -> Built:
    """Applies the rules to every unit, and makes the view of the records that stand."""
    others, landing = set(store.db.sql(_TEMPORARY).fetchall()), store.facts["raw_wcstat"]
    values = {name: landing[name] for name in ("broken_files", "refused_carriers")}
    values["prices_exposure"] = prices_exposure(store.filing.settings)
    for rule in _RULES:
        store.run(f"wcstat/{rule}", **values)
    facts = store.ask(table.sql).row(0, named=True)
    settle_faults(store, table.name, facts["records"])
    store.run("wcstat/say_set_aside")
    # The working tables would hold their memory for the rest of the run.
    for name, is_view in set(store.db.sql(_TEMPORARY).fetchall()) - others:
        store.db.execute(f"drop {'view' if is_view else 'table'} temp.{quoted(name)}")
    return Built([], facts)


def as_it_stands(store: Store, table: Query) -> Built:
    """Makes the table of exposures or of claims, and says how many of the units' totals of them were wrong."""
    store.run(table.sql)
    facts, side = store.facts["wcstat_reports"], table.name.removeprefix("wcstat_")
    totals, wrong = facts["totals"], facts[f"wrong_{side}"]
    check = CheckResult(UNIT_TOTALS, not wrong, f"{wrong:,} of {totals:,} unit totals differ")
    return Built([check], {"set_aside": facts[f"{side}_set_aside"]})
