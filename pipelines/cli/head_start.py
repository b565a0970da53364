"""Starts `run` before its libraries are imported, which keeps only one core busy."""

import gc
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from pipelines.runs.second import start_if_worth_it
from ratebureau.filing.hashing import hash_ahead
from ratebureau.output.results import OUTPUT, REUSE
from ratebureau.second_process import SecondProcess


def run(folder: Path, out: Path | None, overrides: Sequence[str], memory_limit: str | None, verbose: bool) -> int:
    gc.set_threshold(5_000_000)  # It ends soon, and nearly all that it makes is in use until then.
    is_first = not any((output / REUSE).exists() for output in filter(None, (folder / OUTPUT, out)))
    hashed, second = hash_ahead(folder) if is_first else dict, SecondProcess()
    start_if_worth_it(second, folder, is_first)
    from pipelines.cli import building
    from pipelines.runs.run import Request

    with closing(second):
        return building.run(Request(folder, out, overrides, memory_limit, hashed_ahead=hashed, second=second), verbose)
