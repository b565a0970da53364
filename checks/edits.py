"""Runs an extract's edits in DuckDB, and sets faulty records aside where the filing allows it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ratebureau.exhibits.tables import Query
from ratebureau.findings import CheckResult, Finding
from ratebureau.storage.database import quoted
from ratebureau.storage.store import Store

EDITS = "edits"
_UNTIDY = ("paid above incurred", "negative amount", "year of zeros")


@dataclass(frozen=True)
class Editing:
    """What the edits that extracts share need to know of one."""

    key: Sequence[str]
    dollars: Sequence[str]
    # Each identifier, with the other columns that say that two records are of one thing.
    identifiers: Mapping[str, Sequence[str]] = field(default_factory=dict)


def carrier_column(table: Query) -> str:
    return next(column.name for column in table.columns if column.name.endswith("carrier"))


def edit_records(
    store: Store, table: Query, editing: Editing, rows: int, set_aside_before: int
) -> tuple[CheckResult, int]:
    """Runs the edits of a table, and returns their check and how many records were set aside.

    The check fails on any finding, but only errors stop the filing.
    """
    names, records = [column.name for column in table.columns], quoted(f"{table.name}_records")
    carrier = carrier_column(table)
    # A unit record follows its carrier to a new code. In a call, each of two merged carriers has its own rows.
    is_call = "correction" not in names
    key = ["reported_carrier" if is_call and name == carrier else name for name in editing.key or [carrier]]
    class_code = "class_code, coverage_act," if "class_code" in names else ""
    # The edits that all extracts share read this view. Only declared column names go into it.
    store.db.execute(
        f"create or replace temp view editing as select source_file, source_row, {quoted(carrier)} as carrier, "
        f"{class_code} reported_carrier, struct_pack({_listed(key)}) as key, "
        f"struct_pack({_listed(names[2:])}) as content, concat_ws(', ', {_listed(key)}) as key_text, "
        f"{_listed(editing.dollars, ' + ')} as dollars from {records}"
    )
    shared = {
        "identifiers": True,
        "unknown_carrier": "carriers" in table.uses and carrier == "carrier",
        "unknown_class": "classes" in table.uses,
        "repeated_key": bool(editing.key),
        "under_both_codes": is_call,
        table.name: True,
    }
    for name in (name for name, applies in shared.items() if applies):
        store.run(f"edits/{name}", table=table.name, key=", ".join(editing.key))
    for identifier in editing.identifiers:
        _find_two_spellings(store, table, editing, identifier)
    if is_call:
        year = next(name for name in names if name.endswith("_year"))
        # All carriers' amount for an average year and valuation.
        sizes = f"select sum(abs(dollars)) as size from editing group by content.{year}"
        valuation = "".join(f", content.{name}" for name in names if name.startswith("valuation"))
        (market,) = store.db.sql(f"select avg(size) from ({sizes}{valuation})").fetchall()[0]
        store.run("edits/many_alike", table=table.name, edits=list(_UNTIDY), market=market or 0.0)
    store.run("edits/set_aside", table=table.name)
    set_aside = settle_faults(store, table.name, rows + set_aside_before, set_aside_before)
    found = store.ask("bookkeeping/edit_counts", table=table.name).rows()
    summary = "; ".join(f"{edit}: {count:,}" for edit, count in found) or f"{rows:,} records pass every edit"
    return CheckResult(EDITS, not found, summary), set_aside


def settle_faults(store: Store, table: str, rows: int, set_aside_before: int = 0) -> int:
    """Counts the faulty records. If they are within the share that may be set aside, their errors become warnings."""
    faulty = dict(store.ask("bookkeeping/set_aside").select("table", "records").rows()).get(table, 0)
    allowed, share = store.filing.settings.quality.set_aside_share, (faulty + set_aside_before) / max(rows, 1)
    if faulty and share <= allowed:
        store.run("bookkeeping/allow_faults", table=table)
    elif faulty and allowed:
        message = f"{share:.2%} of the records are faulty, and quality.set_aside_share allows {allowed:.2%}."
        store.report([Finding("error", "too many faulty records", message, "Have them corrected.", table)])
    return int(faulty)


def _find_two_spellings(store: Store, table: Query, editing: Editing, identifier: str) -> None:
    """Looks for one policy or claim whose number is written in two ways, such as with and without zeros."""
    scope = (f"stem({name})" if name in editing.identifiers else name for name in editing.identifiers[identifier])
    version = [column.name for column in table.columns if column.name in ("report", "correction")] or ["source_file"]
    store.db.execute(
        f"create or replace temp view identified as select source_file, source_row, carrier, "
        f"{identifier} as identifier, hash({', '.join(scope)}) as scope, hash({_listed(version)}) as version, "
        f"{_listed(editing.dollars, ' + ')} as dollars from {quoted(f'{table.name}_records')}"
    )
    if carriers := store.ask("edits/carriers_with_fragile_identifiers")["carrier"].to_list():
        store.run("edits/two_spellings", table=table.name, column=identifier, carriers=carriers)


def _listed(columns: Sequence[str], between: str = ", ") -> str:
    return between.join(map(quoted, columns))
