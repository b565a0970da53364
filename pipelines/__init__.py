"""Runs, the Dagster wiring and the command line."""

import atexit
import gc
import os


def for_one_run() -> None:
    """For a process of our own, whose imports make a million objects and no garbage.

    Searching them again and again costs a fifth of a small run.
    """
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its idle threads spin, and no matrix here is large.
