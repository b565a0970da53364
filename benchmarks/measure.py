"""Times whole processes side by side, and prints the tables of docs/performance.md. Linux or macOS."""

import argparse
import compileall
import os
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
RATEBUREAU = ("-m", "pipelines")
WHAT_IF = ("--set", "indication.trend.medical.selected=0.06")

Ratio = tuple[str, float, float]  # What it is, its value and its target.


class Cost(NamedTuple):
    seconds: float
    gigabytes: float


class Process(NamedTuple):
    label: str
    arguments: tuple[object, ...]
    writes: Path | None = None  # Removed beforehand, so that nothing is reused.


def measure(process: Process) -> Cost:
    if process.writes:
        shutil.rmtree(process.writes, ignore_errors=True)
        process.writes.mkdir()
    os.sync()  # Or it would wait for the last one's writes.
    command, start = [sys.executable, *map(str, process.arguments)], time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"Failed: {' '.join(command)}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9)


def side_by_side(rounds: int, *processes: Process) -> list[Cost]:
    """Each one's median time and peak memory. They take turns, so that a slow spell falls on all."""
    costs = []
    for process, own in zip(
        processes, zip(*([measure(p) for p in processes] for _ in range(rounds)), strict=True), strict=True
    ):
        times = [cost.seconds for cost in own]
        costs.append(cost := Cost(statistics.median(times), max(cost.gigabytes for cost in own)))
        spread = f"{min(times):.1f} to {max(times):.1f}"
        print(f"| {process.label} | {cost.seconds:.1f} | {spread} | {cost.gigabytes:.2f} |", flush=True)
    return costs


def state(folder: Path, rows: int, wcstat: str) -> Path:
    """Kept for the next benchmark."""
    filing = folder / f"{rows}-wcstat-{wcstat}"
    if not filing.exists():
        command = ["synthesize", str(filing), "--claims", str(rows), "--wcstat", wcstat]
        subprocess.run([sys.executable, *RATEBUREAU, *command], check=True, stdout=subprocess.DEVNULL)
        time.sleep(3)  # A file that was only just written is hashed again by every run.
    return filing


def run(label: str, filing: Path, out: Path | None = None, *options: str) -> Process:
    out = out or filing / "output"
    return Process(label, (*RATEBUREAU, "run", filing, "--out", out, "--memory-limit", "2GB", *options), out)


def small(folder: Path, rounds: int) -> list[Ratio]:
    examples = sorted((HERE.parent / "examples").glob("de-*"))
    imports, *runs, explain, usage = side_by_side(
        rounds,
        Process("importing the four libraries", ("-c", "import dagster, polars, duckdb, pandera.polars")),
        *(run(f"`run` {example.name}", example, folder / example.name) for example in examples),
        Process("`explain`", (*RATEBUREAU, "explain", folder / "de-2010", "rate_level_changes", "residual_indicated")),
        Process("`--help`", (*RATEBUREAU, "--help")),
    )
    return [
        ("the slowest published filing / imports", max(runs).seconds / imports.seconds, 3),
        ("`explain` / imports", explain.seconds / imports.seconds, 1),
        ("`--help` / imports", usage.seconds / imports.seconds, 1),
    ]


def large(folder: Path, rows: int, rounds: int) -> list[Ratio]:
    tenth, tables, wcstat = state(folder, rows // 10, "none"), state(folder, rows, "none"), state(folder, rows, "all")
    pandas, bare, first, what_if, smaller, fixed_width = side_by_side(
        rounds,
        Process("bare pandas script", (HERE / "bare_pandas.py", tables)),
        Process("bare DuckDB script", (HERE / "bare_duckdb.py", tables, folder / "bare/bare.duckdb"), folder / "bare"),
        run(f"`run`, CSV, {rows:,} rows of each extract", tables),
        run("a what-if on that", tables, folder / "what-if", *WHAT_IF),
        run(f"`run`, CSV, {rows // 10:,} rows of each", tenth),
        run(f"`run`, WCSTAT, {rows:,} rows of each", wcstat),
    )
    if (tables / "output/figures.csv").read_bytes() != (wcstat / "output/figures.csv").read_bytes():
        sys.exit("CSV and WCSTAT gave different figures.")
    return [
        ("CSV / bare DuckDB", first.seconds / bare.seconds, 2),
        ("CSV / bare pandas", first.seconds / pandas.seconds, 1),
        ("WCSTAT / CSV", fixed_width.seconds / first.seconds, 2),
        ("peak GB, CSV or WCSTAT", max(first.gigabytes, fixed_width.gigabytes), 3),
        ("ten times the rows / a tenth", first.seconds / smaller.seconds, 11),
        ("what-if / first run", what_if.seconds / first.seconds, 0.25),
    ]


def largest(folder: Path, rows: int) -> list[Ratio]:
    (cost,) = side_by_side(1, run(f"`run`, CSV, {rows:,} rows of each", state(folder, rows, "none")))
    return [(f"peak GB at {rows:,} rows of each", cost.gigabytes, 3)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the synthetic states: about 25 GB at full size")
    parser.add_argument("--rows", type=int, default=10_000_000, help="of each extract; 0 skips these runs")
    parser.add_argument("--spill-rows", type=int, default=50_000_000, help="for the memory test; 0 skips it")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    for package in ("ratebureau", "checks", "assets", "pipelines"):  # As installing does.
        compileall.compile_dir(HERE.parent / package, quiet=1)
    print("| process | median seconds | range | peak GB |\n|---|--:|--:|--:|")
    ratios = small(options.folder, options.rounds)
    ratios += large(options.folder, options.rows, options.rounds) if options.rows else []
    ratios += largest(options.folder, options.spill_rows) if options.spill_rows else []
    print("\n| measure | result | target | |\n|---|--:|--:|---|")
    for label, value, target in ratios:
        print(f"| {label} | {value:.2f} | {target} | {'met' if value <= target else '**missed**'} |")


if __name__ == "__main__":
    main()
