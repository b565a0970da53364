"""Lists every finding in findings.csv, and each carrier's in a file that can go back to it."""

import re
from hashlib import sha256
from itertools import groupby, starmap
from pathlib import Path

import polars as pl

from ratebureau.accepting import idle_entries, kind_named, reason_for
from ratebureau.bundled import query
from ratebureau.findings import Finding
from ratebureau.output.figures import FORMULA_STARTS
from ratebureau.output.results import BY_CARRIER, FindingGroup
from ratebureau.storage.store import LISTED_SCHEMA, Store, findings_frame

FINDINGS = "findings.csv"
_FIRSTS = 10
_FORMULA = f"^(?:{'|'.join(map(pl.escape_regex, FORMULA_STARTS))})"


def first_findings(store: Store) -> list[FindingGroup]:
    """Returns the count and the first few findings of each kind. Each cause comes before its effects."""
    _list(store)
    rows = store.ask("bookkeeping/first_findings", each=_FIRSTS).to_dicts()
    kinds = groupby(rows, lambda row: (row.pop("count"), row.pop("number")))
    return [FindingGroup(count, [Finding(**row) for row in firsts]) for (count, _), firsts in kinds]


def accepted_warnings(store: Store) -> tuple[pl.DataFrame, list[Finding]]:
    """Returns each accepted warning's `id`, `table` and reason, and a finding for each entry that accepts nothing."""
    entries = store.filing.settings.quality.accepted
    named = store.ask(
        "bookkeeping/named_findings",
        edits=[kind_named(entry) for entry in entries],
        by_words=any(entry.containing for entry in entries),
        by_row=any(entry.row is not None for entry in entries),
    )
    findings = list(starmap(Finding, named.drop("id").iter_rows()))
    reasons = pl.Series([reason_for(found, entries) for found in findings], dtype=pl.String)
    accepted = named.select("id", "table", accepted=reasons).filter(pl.col("accepted") != "").explode("id")
    is_whole = bool(entries) and not store.ask("bookkeeping/error_count", table=None).item()
    return accepted, idle_entries(findings, entries, is_whole)


def _list(store: Store) -> None:
    """Makes the temporary view `listed_findings`, if any are new. The stored findings stay as they were raised."""
    (raised,) = store.db.table("findings").count("*").fetchall()[0]
    if raised == store.listed:
        return
    store.listed = raised
    accepted, idle = accepted_warnings(store)
    store.db.register("accepted_findings", accepted.drop("table").to_arrow())
    store.db.register("idle_entries", findings_frame(idle).to_arrow())
    store.run("bookkeeping/list_findings")


def write_all_findings(store: Store, folder: Path) -> None:
    """Writes findings.csv, and a file for each carrier that has findings."""
    _list(store)
    append_findings(findings_frame([]), folder / FINDINGS)
    for batch in store.db.sql(query("bookkeeping/findings")).to_arrow_reader(200_000):
        frame = pl.DataFrame(batch)
        safe = _as_text(frame)
        _append(safe, folder / FINDINGS)
        for (carrier,), own in safe.with_columns(of=frame["carrier"]).partition_by("of", as_dict=True).items():
            if carrier:
                _append(own.drop("of"), folder / BY_CARRIER / f"{_file_name(carrier)}.csv")


def append_findings(frame: pl.DataFrame, path: Path) -> None:
    """Adds findings to a CSV file, with every column that findings.csv has."""
    _append(_as_text(pl.concat([LISTED_SCHEMA.to_frame(), frame], how="diagonal")), path)


def _as_text(frame: pl.DataFrame) -> pl.DataFrame:
    """Puts an apostrophe before any text that a spreadsheet would take for a formula."""
    texts = frame.select(pl.col(pl.String))
    text = pl.col([column.name for column in texts if column.str.contains(_FORMULA).any()])
    is_formula = text.str.contains(_FORMULA) & text.cast(pl.Float64, strict=False).is_null()
    return frame.with_columns(pl.when(is_formula).then("'" + text).otherwise(text).name.keep())


def _append(frame: pl.DataFrame, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    blank = [pl.when(pl.col(name) != "").then(name) for name in frame.select(pl.col(pl.String)).columns]
    with path.open("ab") as file:
        file.write(frame.with_columns(blank).write_csv(include_header=not file.tell()).encode())


def _file_name(carrier: str) -> str:
    """Returns a file name that can't leave its folder, nor meet another carrier's where case is ignored."""
    if re.fullmatch(r"[0-9]{1,20}", carrier):
        return carrier
    return f"{re.sub(r'[^A-Za-z0-9]+', '_', carrier)[:40]}-{sha256(carrier.encode()).hexdigest()[:6]}"
