"""Times a policy year call of 30 years, as bureaus hold, and sets one of 60 years against one of 6."""

import statistics
import subprocess
import sys
import time
from pathlib import Path
from random import Random

from timing import HERE, IMPORTS, RATEBUREAU, Options, Process, Ratio, let_files_settle, side_by_side

_SETTINGS = """
[financial_calls]
average = "volume"
latest = 5
lae_ratio = 0.18
tail = { paid_indemnity = 1.02, paid_medical = 1.05, incurred_indemnity = 1, incurred_medical = 1 }
"""
_HEADER = "carrier,policy_year,valuation_year,standard_premium,"
_HEADER += "paid_indemnity,paid_medical,incurred_indemnity,incurred_medical,indemnity_claims"
_LAST_YEAR, _CARRIERS = 2009, 20


def call_filing(folder: Path, years: int) -> Path:
    """Makes the 2010 example's indication on a made-up call, and runs it once."""
    filing, example, random = folder / f"call-{years}", HERE.parent / "examples/de-2010", Random(1)
    (filing / "inputs").mkdir(parents=True, exist_ok=True)
    (filing / "filing.toml").write_text((example / "filing.toml").read_text() + _SETTINGS)
    groups = "inputs/industry_group_ratios.csv"
    (filing / groups).write_text((example / groups).read_text())
    span, lines = range(_LAST_YEAR - years + 1, _LAST_YEAR + 1), [_HEADER]
    rates = (f"{year}-12-01,{random.uniform(-0.04, 0.04):.3f}\n" for year in span)
    (filing / "inputs/rate_levels.csv").write_text("effective_date,change\n" + "".join(rates))
    for carrier in range(10001, 10001 + _CARRIERS):
        for year in span:
            premium = 1e7 * random.uniform(0.9, 1.1)
            ultimates = [premium * 0.3 * random.uniform(0.9, 1.1)] * 4 + [premium / 1e5]
            for age in range(1, _LAST_YEAR - year + 2):
                shares = (
                    (1 - left**age) * (1 + random.gauss(0, 0.02) * left**age) for left in (0.8, 0.7, 0.5, 0.4, 0.3)
                )
                amounts = [premium * min(1, 0.55 * age), *(u * s for u, s in zip(ultimates, shares, strict=True))]
                lines.append(",".join(map(str, [carrier, year, year + age - 1, *map(round, amounts)])))
    (filing / "inputs/policy_year_call.csv").write_text("\n".join(lines) + "\n")
    let_files_settle()
    subprocess.run([sys.executable, *RATEBUREAU, "run", filing], check=True, stdout=subprocess.DEVNULL)
    return filing


def _what_if_seconds(filing: Path) -> float:
    import ratebureau

    model, times = ratebureau.load(filing), []
    for step in range(1, 10):
        start = time.perf_counter()
        model.what_if({"financial_calls.tail.paid_medical": 1.2 + step / 100}).table("rate_level_changes")
        times.append(time.perf_counter() - start)
    median = statistics.median(times)
    print(f"| a what-if in memory on that call | {median:.2f} | {min(times):.2f} to {max(times):.2f} | |", flush=True)
    return median


def ratios(options: Options) -> list[Ratio]:
    filing = call_filing(options.folder, 30)
    imports, usual = side_by_side(options.rounds, IMPORTS, _rerun(filing, 30))
    return [
        ("a rerun with a call of 30 years / imports", usual.seconds / imports.seconds, 5),
        ("a what-if in memory / imports", _what_if_seconds(filing) / imports.seconds, 0.1),
    ]


def year_ratios(options: Options) -> list[Ratio]:
    short, long = side_by_side(1, *(_rerun(call_filing(options.folder, years), years) for years in (8, 80)))
    return [("ten times the policy years", long.seconds / short.seconds, 10)]


def _rerun(filing: Path, years: int) -> Process:
    return Process(f"`run` again, a call of {years} years", (*RATEBUREAU, "run", filing))
