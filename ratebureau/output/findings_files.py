"""Lists every finding in findings.csv, and each carrier's in a file that can go back to it."""

import re
from hashlib import sha256
from itertools import groupby
from pathlib import Path

import polars as pl

from ratebureau.bundled import query
from ratebureau.findings import Finding
from ratebureau.output.figures import FORMULA_STARTS
from ratebureau.output.results import BY_CARRIER, FindingGroup
from ratebureau.store import Store, findings_frame

FINDINGS = "findings.csv"
_FIRSTS = 10


def first_findings(store: Store) -> list[FindingGroup]:
    rows = store.ask("bookkeeping/first_findings", each=_FIRSTS).to_dicts()
    kinds = groupby(rows, lambda row: (row.pop("count"), row["severity"], row["table"], row["edit"]))
    return [FindingGroup(count, [Finding(**row) for row in firsts]) for (count, *_), firsts in kinds]


def write_all_findings(store: Store, folder: Path) -> None:
    append_findings(findings_frame([]), folder / FINDINGS)
    for batch in store.db.sql(query("bookkeeping/findings")).to_arrow_reader(200_000):
        frame = pl.DataFrame(batch)
        append_findings(frame, folder / FINDINGS)
        for (carrier,), own in frame.filter(pl.col("carrier") != "").partition_by("carrier", as_dict=True).items():
            append_findings(own, folder / BY_CARRIER / f"{_file_name(carrier)}.csv")


def append_findings(frame: pl.DataFrame, path: Path) -> None:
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
