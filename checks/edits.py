"""Runs an extract's edits in DuckDB, and sets faulty records aside where the filing allows it."""

from collections.abc import Sequence

from ratebureau.database import quoted
from ratebureau.exhibits.tables import Query
from ratebureau.findings import CheckResult, Finding
from ratebureau.store import Store

EDITS = "edits"


def edit_records(
    store: Store, table: Query, key: Sequence[str], dollars: Sequence[str], set_aside_before: int
) -> tuple[CheckResult, int]:
    """The check fails on any finding. Only errors stop the filing."""
    names = [column.name for column in table.columns]
    carrier = next(name for name in names if name.endswith("carrier"))
    records = quoted(f"{table.name}_records")
    # The edits that all extracts share read this view. Only declared column names go into it.
    store.db.execute(
        f"create or replace temp view editing as select source_file, source_row, {quoted(carrier)} as carrier, "
        f"{_row(key or names[2:])} as key, {_row(names[2:])} as content, "
        f"concat_ws(', ', {', '.join(map(quoted, key or names[2:]))}) as key_text, "
        f"{' + '.join(map(quoted, dollars))} as dollars from {records}"
    )
    values = {"table": table.name, "key": ", ".join(key)}
    if "carriers" in table.uses:
        store.run("edits/unknown_carrier", **values)
    if key:
        store.run("edits/repeated_key", **values)
    store.run(f"edits/{table.name}", **values)
    store.run("edits/set_aside", **values)
    rows = store.db.table(f"{table.name}_records").count("*").pl().item()
    set_aside = settle_faults(store, table.name, rows + set_aside_before, set_aside_before)
    found = store.ask("bookkeeping/edit_counts", table=table.name).rows()
    summary = "; ".join(f"{edit}: {count:,}" for edit, count in found) or f"{rows:,} records pass every edit"
    return CheckResult(EDITS, not found, summary), set_aside


def settle_faults(store: Store, table: str, rows: int, set_aside_before: int = 0) -> int:
    """Errors in records become warnings if those records are within the share that may be set aside."""
    faulty = dict(store.ask("bookkeeping/set_aside").select("table", "records").rows()).get(table, 0)
    allowed, share = store.filing.settings.quality.set_aside_share, (faulty + set_aside_before) / max(rows, 1)
    if faulty and share <= allowed:
        store.run("bookkeeping/allow_faults", table=table)
    elif faulty and allowed:
        message = f"{share:.2%} of the records are faulty, and quality.set_aside_share allows {allowed:.2%}."
        store.report([Finding("error", "too many faulty records", message, "Have them corrected.", table)])
    return int(faulty)


def _row(columns: Sequence[str]) -> str:
    return f"struct_pack({', '.join(map(quoted, columns))})"
