"""Starts `run` before its libraries are imported, which keeps only one core busy."""

import gc
import sys
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from pipelines.build.second import start_if_worth_it
from ratebureau.filing.hashing_aside import hash_ahead
from ratebureau.output.copying import CopyAhead
from ratebureau.output.results import DATABASE, OUTPUT, REUSE
from ratebureau.second_process import SecondProcess


def run(folder: Path, out: Path | None, overrides: Sequence[str], memory_limit: str | None, verbose: bool) -> int:
    gc.set_threshold(5_000_000)  # It ends soon, and nearly all that it makes is in use until then.
    sys.setswitchinterval(0.0005)  # Reading a block asks for Python's lock a thousand times, while exhibits hold it.
    earlier = [output for output in (out, folder / OUTPUT) if output and (output / REUSE).exists()]
    hashed, second, copier = dict if earlier else hash_ahead(folder), SecondProcess(), CopyAhead()
    if earlier:
        copier.start(earlier[0] / DATABASE, out or folder / OUTPUT)
    start_if_worth_it(second, folder, not earlier)
    from pipelines.build.run import Request
    from pipelines.cli import building

    request = Request(folder, out, overrides, memory_limit, hashed_ahead=hashed, second=second, copier=copier)
    with closing(second), closing(copier):
        return building.run(request, verbose)
