"""Millions of unit records, against bare scripts that do the same sums."""

import sys
from pathlib import Path

from timing import HERE, Options, Process, Ratio, run, side_by_side, state

WHAT_IF = ("--set", "indication.trend.medical.selected=0.06")


def large(folder: Path, rows: int, rounds: int) -> list[Ratio]:
    tenth, tables, wcstat = state(folder, rows // 10, "none"), state(folder, rows, "none"), state(folder, rows, "all")
    inputs, scratch = tables / "inputs", folder / "bare"
    pandas, bare, first, what_if, smaller, fixed_width = side_by_side(
        rounds,
        Process("bare pandas script", (HERE / "bare_pandas.py", tables), reads=inputs),
        Process("bare DuckDB script", (HERE / "bare_duckdb.py", tables, scratch / "bare.duckdb"), scratch, inputs),
        run(f"`run`, CSV, {rows:,} rows of each extract", tables),
        run("a what-if on that", tables, folder / "what-if", *WHAT_IF),
        run(f"`run`, CSV, {rows // 10:,} rows of each", tenth),
        run(f"`run`, WCSTAT, {rows:,} rows of each", wcstat),
    )
    if (tables / "output/figures.csv").read_bytes() != (wcstat / "output/figures.csv").read_bytes():
        sys.exit("CSV and WCSTAT gave different figures.")
    return [
        ("CSV / bare DuckDB", first.seconds / bare.seconds, 1.5),
        ("CSV / bare pandas", first.seconds / pandas.seconds, 1),
        ("WCSTAT / CSV", fixed_width.seconds / first.seconds, 2),
        ("peak GB, CSV or WCSTAT", max(first.gigabytes, fixed_width.gigabytes), 3),
        ("ten times the rows / a tenth", first.seconds / smaller.seconds, 11),
        ("what-if / first run", what_if.seconds / first.seconds, 0.25),
    ]


def largest(folder: Path, rows: int) -> list[Ratio]:
    (cost,) = side_by_side(1, run(f"`run`, CSV, {rows:,} rows of each", state(folder, rows, "none")))
    return [(f"peak GB at {rows:,} rows of each", cost.gigabytes, 3)]


def ratios(options: Options) -> list[Ratio]:
    found = large(options.folder, options.rows, options.rounds)
    return found + (largest(options.folder, options.spill_rows) if options.spill_rows else [])
