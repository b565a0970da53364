"""Measures the product against its speed budgets, and prints the tables of docs/performance.md."""

import argparse
import compileall
from pathlib import Path

import demo_state
import long_call
import records
import review_page
from timing import HERE, Options

PARTS = {
    "demo": demo_state.ratios,
    "classes": demo_state.class_ratios,
    "call": long_call.ratios,
    "years": long_call.year_ratios,
    "review": review_page.ratios,
    "records": records.ratios,
    "memory": records.memory_ratios,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the synthetic states: about 30 GB at full size")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--rows", type=int, default=10_000_000, help="of each extract")
    parser.add_argument("--most-rows", type=int, default=50_000_000, help="of each extract, for the memory test")
    parser.add_argument("--rounds", type=int, default=3)
    given = parser.parse_args()
    given.folder.mkdir(parents=True, exist_ok=True)
    for package in ("ratebureau", "checks", "assets", "pipelines"):  # As installing does.
        compileall.compile_dir(HERE.parent / package, quiet=1)
    options = Options(given.folder, given.rounds, given.rows, given.most_rows)
    print("| process | median seconds | range | peak GB |\n|---|--:|--:|--:|")
    ratios = [ratio for part in given.only for ratio in PARTS[part](options)]
    print("\n| measure | result | budget | |\n|---|--:|--:|---|")
    for label, value, budget in ratios:
        print(f"| {label} | {value:.2f} | {budget} | {'met' if value <= budget else '**missed**'} |")


if __name__ == "__main__":
    main()
