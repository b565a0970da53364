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


class Cost(NamedTuple):
    seconds: float
    gigabytes: float


def measure(label: str, *arguments: object, repeats: int = 1) -> Cost:
    """The median time and the peak resident memory of a new Python process."""
    costs = []
    for _ in range(repeats):
        start = time.perf_counter()
        command = [sys.executable, *map(str, arguments)]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"Failed: {' '.join(command)}")
        costs.append(Cost(time.perf_counter() - start, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 976562)))
    cost = Cost(statistics.median(cost.seconds for cost in costs), max(cost.gigabytes for cost in costs))
    print(f"| {label} | {cost.seconds:.1f} s | {cost.gigabytes:.2f} GB |", flush=True)
    return cost


def state(folder: Path, rows: int, wcstat: str) -> Path:
    """Kept for the next benchmark, but without its output."""
    filing = folder / f"{rows}-wcstat-{wcstat}"
    if not filing.exists():
        command = ["synthesize", str(filing), "--claims", str(rows), "--wcstat", wcstat]
        subprocess.run([sys.executable, *RATEBUREAU, *command], check=True, stdout=subprocess.DEVNULL)
        time.sleep(3)  # A file that was only just written is hashed again by every run.
    shutil.rmtree(filing / "output", ignore_errors=True)
    return filing


def run(label: str, filing: Path, *options: object) -> Cost:
    return measure(label, *RATEBUREAU, "run", filing, "--memory-limit", "2GB", *options)


def small(folder: Path) -> list[tuple[str, float, float]]:
    imports = measure("importing the libraries", "-c", "import dagster, polars, duckdb, pandera.polars", repeats=5)
    runs = []
    for example in sorted((HERE.parent / "examples").glob("de-*")):
        out = folder / example.name
        runs.append(measure(f"`run` {example.name}", *RATEBUREAU, "run", example, "--out", out, repeats=3))
    explain = measure("`explain`", *RATEBUREAU, "explain", out, "rate_level_changes", "residual_indicated", repeats=3)
    usage = measure("`--help`", *RATEBUREAU, "--help", repeats=3)
    return [
        ("the slowest published filing / imports", max(runs).seconds / imports.seconds, 3),
        ("`explain` / imports", explain.seconds / imports.seconds, 1),
        ("`--help` / imports", usage.seconds / imports.seconds, 1),
    ]


def large(folder: Path, rows: int) -> list[tuple[str, float, float]]:
    tenth, tables, wcstat = state(folder, rows // 10, "none"), state(folder, rows, "none"), state(folder, rows, "all")
    (folder / "bare.duckdb").unlink(missing_ok=True)
    shutil.rmtree(folder / "what-if", ignore_errors=True)
    bare = measure("bare DuckDB script", HERE / "bare_duckdb.py", tables, folder / "bare.duckdb")
    pandas = measure("the same in pandas", HERE / "bare_pandas.py", tables)
    first = run(f"`run`, {rows:,} rows of each extract, CSV", tables)
    what_if = run("a what-if on that", tables, *WHAT_IF, "--out", folder / "what-if")
    fixed_width = run("`run`, the same as WCSTAT", wcstat)
    smaller = run(f"`run`, {rows // 10:,} rows of each extract, CSV", tenth)
    if (tables / "output/figures.csv").read_bytes() != (wcstat / "output/figures.csv").read_bytes():
        sys.exit("CSV and WCSTAT gave different figures.")
    return [
        ("CSV / bare DuckDB", first.seconds / bare.seconds, 2),
        ("CSV / pandas", first.seconds / pandas.seconds, 1),
        ("WCSTAT / CSV", fixed_width.seconds / first.seconds, 2),
        ("peak GB, CSV or WCSTAT", max(first.gigabytes, fixed_width.gigabytes), 3),
        ("ten times the rows / a tenth", first.seconds / smaller.seconds, 11),
        ("what-if / first run", what_if.seconds / first.seconds, 0.25),
    ]


def largest(folder: Path, rows: int) -> list[tuple[str, float, float]]:
    cost = run(f"`run`, {rows:,} rows of each extract, CSV", state(folder, rows, "none"))
    return [(f"peak GB at {2 * rows:,} rows in all", cost.gigabytes, 3)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the synthetic states: about 25 GB at full size")
    parser.add_argument("--rows", type=int, default=10_000_000, help="of each extract; 0 skips these runs")
    parser.add_argument("--spill-rows", type=int, default=50_000_000, help="for the memory test; 0 skips it")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    for package in ("ratebureau", "checks", "assets", "pipelines"):  # As installing does.
        compileall.compile_dir(HERE.parent / package, quiet=1)
    print("| process | time | peak memory |\n|---|--:|--:|")
    ratios = small(options.folder)
    ratios += large(options.folder, options.rows) if options.rows else []
    ratios += largest(options.folder, options.spill_rows) if options.spill_rows else []
    print("\n| measure | result | target | |\n|---|--:|--:|---|")
    for label, value, target in ratios:
        print(f"| {label} | {value:.2f} | {target} | {'met' if value <= target else '**missed**'} |")


if __name__ == "__main__":
    main()
