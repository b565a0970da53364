"""Prints the tables of docs/performance.md. Each part is a file here, whose `ratios` times its own work."""

import argparse
import compileall
from importlib import import_module
from pathlib import Path

from timing import HERE, Options

PARTS = [path.stem.removeprefix("part_") for path in sorted(HERE.glob("part_*.py"))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the synthetic states: about 25 GB at full size")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--rows", type=int, default=10_000_000, help="of each extract")
    parser.add_argument("--spill-rows", type=int, default=50_000_000, help="for the memory test; 0 skips it")
    parser.add_argument("--rounds", type=int, default=3)
    given = parser.parse_args()
    given.folder.mkdir(parents=True, exist_ok=True)
    for package in ("ratebureau", "checks", "assets", "pipelines"):  # As installing does.
        compileall.compile_dir(HERE.parent / package, quiet=1)
    options = Options(given.folder, given.rounds, given.rows, given.spill_rows)
    print("| process | median seconds | range | peak GB |\n|---|--:|--:|--:|")
    ratios = [ratio for part in given.only for ratio in import_module(f"part_{part}").ratios(options)]
    print("\n| measure | result | target | |\n|---|--:|--:|---|")
    for label, value, target in ratios:
        print(f"| {label} | {value:.2f} | {target} | {'met' if value <= target else '**missed**'} |")


if __name__ == "__main__":
    main()
