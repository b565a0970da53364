"""Times whole processes side by side. Linux or macOS."""

import os
import shutil
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from resource import struct_rusage
from threading import Event
from typing import Literal, NamedTuple

import psutil

HERE = Path(__file__).parent
RATEBUREAU = ("-m", "pipelines")

Ratio = tuple[str, float, float]  # What it is, its value and its target.


class Options(NamedTuple):
    folder: Path
    rounds: int
    rows: int  # Of each extract.
    spill_rows: int


class Cost(NamedTuple):
    seconds: float
    gigabytes: float


class Process(NamedTuple):
    label: str
    arguments: tuple[object, ...]
    writes: Path | None = None  # Removed beforehand, so that nothing is reused.
    reads: Path | None = None  # Read beforehand, or only the first to take its turn would wait for the disk.


def measure(process: Process) -> Cost:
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
    is_over = Event()
    with ThreadPoolExecutor(1) as pool:
        together = pool.submit(_peak_together, psutil.Process(child.pid), is_over)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        is_over.set()
    if status:
        sys.exit(f"Failed: {' '.join(command)}")
    return Cost(seconds, max(peak_gigabytes(usage), together.result()))


def peak_gigabytes(usage: struct_rusage) -> float:
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9


def _peak_together(process: psutil.Process, is_over: Event) -> float:
    """The system gives only the largest process's peak, so a run's two are sampled and added up."""
    peak = 0
    while not is_over.wait(0.25):
        with suppress(psutil.Error):
            peak = max(peak, sum(own.memory_info().rss for own in (process, *process.children())))
    return peak / 1e9


def let_files_settle() -> None:
    """A file that was only just written is hashed again by every run."""
    time.sleep(3)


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


def state(folder: Path, rows: int, wcstat: str, factors: Literal["typed", "derived"] = "typed") -> Path:
    """A synthetic state without class rates and modifications, which have parts of their own. It is kept."""
    from pipelines.synthetic.typed import leave_out, type_the_factors

    whole, filing = folder / f"{rows}-wcstat-{wcstat}", folder / f"{rows}-wcstat-{wcstat}-{factors}"
    if not whole.exists():
        command = ["synthesize", str(whole), "--claims", str(rows), "--wcstat", wcstat]
        subprocess.run([sys.executable, *RATEBUREAU, *command], check=True, stdout=subprocess.DEVNULL)
    if not filing.exists():
        shutil.copytree(whole / "inputs", filing / "inputs", copy_function=os.link)
        shutil.copy(whole / "filing.toml", filing)
        leave_out(filing, "class_rates", "experience_mods")
        if factors == "typed":
            type_the_factors(filing)
        let_files_settle()
    return filing


def run(label: str, filing: Path, out: Path | None = None, *options: str) -> Process:
    out = out or filing / "output"
    arguments = (*RATEBUREAU, "run", filing, "--out", out, "--memory-limit", "2GB", *options)
    return Process(label, arguments, out, filing / "inputs")


IMPORTS = Process("importing the four libraries", ("-c", "import dagster, polars, duckdb, pandera.polars"))
