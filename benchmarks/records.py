"""Times millions of unit records, against a bare DuckDB script that does the same sums."""

import subprocess
import sys
from pathlib import Path

from timing import HERE, RATEBUREAU, Options, Process, Ratio, first_run, let_files_settle, side_by_side

from pipelines.synthetic.typed import type_the_factors


def state(folder: Path, rows: int, wcstat: str) -> Path:
    """Makes a synthetic state with typed factors, no class rates and no modifications, unless it is there already."""
    filing = folder / f"{rows}-wcstat-{wcstat}"
    if not filing.exists():
        command = ["synthesize", str(filing), "--claims", str(rows), "--wcstat", wcstat]
        subprocess.run([sys.executable, *RATEBUREAU, *command], check=True, stdout=subprocess.DEVNULL)
        type_the_factors(filing)
        let_files_settle()
    return filing


def ratios(options: Options) -> list[Ratio]:
    folder, rows = options.folder, options.rows
    tenth, tables, wcstat = state(folder, rows // 10, "none"), state(folder, rows, "none"), state(folder, rows, "all")
    script = (HERE / "bare_duckdb.py", tables, folder / "bare/bare.duckdb")
    bare, from_csv, smaller, from_wcstat = side_by_side(
        options.rounds,
        Process(f"bare DuckDB script, {rows:,} rows of each extract", script, folder / "bare", tables / "inputs"),
        first_run("`run`, CSV, on the same", tables),
        first_run("`run`, CSV, on a tenth of the rows", tenth),
        first_run(f"`run`, WCSTAT, {rows:,} rows of each", wcstat),
    )
    if (tables / "output/figures.csv").read_bytes() != (wcstat / "output/figures.csv").read_bytes():
        sys.exit("CSV and WCSTAT gave different figures.")
    return [
        ("CSV / bare DuckDB", from_csv.seconds / bare.seconds, 2),
        ("WCSTAT / CSV", from_wcstat.seconds / from_csv.seconds, 3),
        ("ten times the rows", from_csv.seconds / smaller.seconds, 10),
        (f"peak GB at {rows:,} rows, CSV or WCSTAT", max(from_csv.gigabytes, from_wcstat.gigabytes), 4),
    ]


def memory_ratios(options: Options) -> list[Ratio]:
    rows = options.most_rows
    (cost,) = side_by_side(1, first_run(f"`run`, CSV, {rows:,} rows of each", state(options.folder, rows, "none")))
    return [(f"peak GB at {rows:,} rows, CSV", cost.gigabytes, 4)]
