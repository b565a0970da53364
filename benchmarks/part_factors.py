"""Triangles, curves and limit charges from millions of claims, which the bare scripts don't work out."""

import json
import resource
import statistics
import subprocess
import sys
import time
from pathlib import Path
from shutil import rmtree

from timing import Options, Ratio, peak_gigabytes, state

_GROUPS = ("unit_development", "excess_losses")
_OTHER_TABLES = ("industry_links", "rated_losses", "losses_over_limits")


def _timed_run(filing: Path, out: Path) -> dict[str, float]:
    """One first run, with the seconds that these tables took of it."""
    start = time.perf_counter()
    from pipelines.build import run, steps

    own, build = [0.0], steps.Builder.build

    def timed(builder: steps.Builder, table: steps.Table) -> None:
        began = time.perf_counter()
        build(builder, table)
        own[0] += (time.perf_counter() - began) * (table.group in _GROUPS or table.name in _OTHER_TABLES)

    steps.Builder.build = timed
    if run.run(run.Request(filing, out, memory_limit="2GB")).results is None:
        sys.exit(f"{filing} doesn't run.")
    peak = peak_gigabytes(resource.getrusage(resource.RUSAGE_SELF))
    return {"factors": own[0], "rest": time.perf_counter() - start - own[0], "gigabytes": peak}


def _medians(options: Options, rows: int) -> dict[str, float]:
    filing, out, runs = state(options.folder, rows, "none", "derived"), options.folder / "factors-output", []
    for _ in range(options.rounds):
        rmtree(out, ignore_errors=True)
        done = subprocess.run([sys.executable, __file__, filing, out], check=True, stdout=subprocess.PIPE)
        runs.append(json.loads(done.stdout))
    rmtree(out)
    times, peak = [one["factors"] for one in runs], max(one["gigabytes"] for one in runs)
    spread = f"{min(times):.1f} to {max(times):.1f}"
    print(
        f"| triangles and curves, in a run of {rows:,} rows | {statistics.median(times):.1f} | {spread} | {peak:.2f} |"
    )
    return {"factors": statistics.median(times), "rest": statistics.median(one["rest"] for one in runs), "peak": peak}


def ratios(options: Options) -> list[Ratio]:
    tenth, whole = (_medians(options, rows) for rows in (options.rows // 10, options.rows))
    return [
        ("triangles and curves / the rest of the run", whole["factors"] / whole["rest"], 0.2),
        ("triangles and curves, ten times the rows / a tenth", whole["factors"] / tenth["factors"], 11),
        ("peak GB with triangles and curves", whole["peak"], 3),
    ]


if __name__ == "__main__":
    print(json.dumps(_timed_run(Path(sys.argv[1]), Path(sys.argv[2]))))
