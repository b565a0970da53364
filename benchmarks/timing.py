"""Times whole processes side by side, on Linux or macOS."""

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

Ratio = tuple[str, float, float]  # What it is, its value and its budget.


class Options(NamedTuple):
    folder: Path
    rounds: int
    rows: int  # Of each extract.
    most_rows: int


class Cost(NamedTuple):
    seconds: float
    gigabytes: float


class Process(NamedTuple):
    label: str
    arguments: tuple[object, ...]
    writes: Path | None = None  # Removed beforehand, so that nothing is reused.
    reads: Path | None = None  # Read beforehand, or only the first to take its turn would wait for the disk.


IMPORTS = Process("importing the four libraries", ("-c", "import dagster, polars, duckdb, pandera.polars"))


def first_run(label: str, filing: Path) -> Process:
    """Describes a run with default settings and no earlier output."""
    return Process(label, (*RATEBUREAU, "run", filing), filing / "output", filing / "inputs")


def measure(process: Process) -> Cost:
    """Runs a process, and returns its time and its peak memory."""
    if process.writes:
        shutil.rmtree(process.writes, ignore_errors=True)
        process.writes.mkdir()
    os.sync()  # Or it would wait for the last one's writes.
    for path in filter(Path.is_file, process.reads.rglob("*") if process.reads else ()):
        with path.open("rb") as file:
            while file.read(1 << 20):
                pass
    command, start = [sys.executable, *map(str, process.arguments)], time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"Failed: {' '.join(command)}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9)


def side_by_side(rounds: int, *processes: Process) -> list[Cost]:
    """Returns each process's median time and peak memory. They take turns, so that a slow spell falls on all."""
    costs = []
    for process, own in zip(
        processes, zip(*([measure(p) for p in processes] for _ in range(rounds)), strict=True), strict=True
    ):
        times = [cost.seconds for cost in own]
        costs.append(cost := Cost(statistics.median(times), max(cost.gigabytes for cost in own)))
        spread = f"{min(times):.1f} to {max(times):.1f}"
        print(f"| {process.label} | {cost.seconds:.1f} | {spread} | {cost.gigabytes:.2f} |", flush=True)
    return costs


def let_files_settle() -> None:
    """Waits a moment, as every run hashes a file again if it was only just written."""
    time.sleep(3)
