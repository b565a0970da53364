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
from ratebureau.store import LISTED_SCHEMA, Store, findings_frame

FINDINGS = "findings.csv"
_FIRSTS = 10


def first_findings(store: Store) -> list[FindingGroup]:
    """Causes come first, each followed by its effects."""
    _list(store)
    rows = store.ask("bookkeeping/first_findings", each=_FIRSTS).to_dicts()
    kinds = groupby(rows, lambda row: (row.pop("count"), row.pop("number")))
    return [FindingGroup(count, [Finding(**row) for row in firsts]) for (count, _), firsts in kinds]


def accepted_warnings(store: Store) -> tuple[pl.DataFrame, list[Finding]]:
    """The `id`, `table` and `accepted` reason of each, and a finding for each entry that accepts nothing."""
    entries = store.filing.settings.quality.accepted
    ids, findings = [], []
    if entries:
        named = store.ask("bookkeeping/named_findings", edits=[kind_named(entry) for entry in entries])
        ids, findings = named["id"].to_list(), list(starmap(Finding, named.drop("id").iter_rows()))
    reasons = ((id, found.table, reason_for(found, entries)) for id, found in zip(ids, findings, strict=True))
    schema = pl.Schema({"id": pl.Int64, "table": pl.String, "accepted": pl.String})
    accepted = pl.DataFrame([row for row in reasons if row[2]], schema, orient="row")
    is_whole = bool(entries) and not store.ask("bookkeeping/error_count", table=None).item()
    return accepted, idle_entries(findings, entries, is_whole)


def _list(store: Store) -> None:
    """Makes the temporary table `listed_findings`. The stored findings stay as they were raised."""
    accepted, idle = accepted_warnings(store)
    store.db.register("accepted_findings", accepted.to_arrow())
    store.db.register("idle_entries", findings_frame(idle).to_arrow())
    store.run("bookkeeping/list_findings")


def write_all_findings(store: Store, folder: Path) -> None:
    _list(store)
    append_findings(findings_frame([]), folder / FINDINGS)
    for batch in store.db.sql(query("bookkeeping/findings")).to_arrow_reader(200_000):
        frame = pl.DataFrame(batch)
        append_findings(frame, folder / FINDINGS)
        for (carrier,), own in frame.filter(pl.col("carrier") != "").partition_by("carrier", as_dict=True).items():
            append_findings(own, folder / BY_CARRIER / f"{_file_name(carrier)}.csv")


def append_findings(frame: pl.DataFrame, path: Path) -> None:
    frame = pl.concat([LISTED_SCHEMA.to_frame(), frame], how="diagonal")
    text = pl.col(pl.String)
    is_formula = text.str.head(1).is_in(FORMULA_STARTS) & text.cast(pl.Float64, strict=False).is_null()
    safe = frame.with_columns(pl.when(is_formula).then("'" + text).otherwise(text.replace("", None)).name.keep())
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("ab") as file:
        file.write(safe.write_csv(include_header=not file.tell()).encode())


def _file_name(carrier: str) -> str:
    """A name that can't leave its folder, nor meet another carrier's where case is ignored."""
    if re.fullmatch(r"[0-9]{1,20}", carrier):
        return carrier
    return f"{re.sub(r'[^A-Za-z0-9]+', '_', carrier)[:40]}-{sha256(carrier.encode()).hexdigest()[:6]}"
