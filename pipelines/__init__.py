"""Builds filings, and operates them through Dagster and the command line."""

import atexit
import gc
import os


def for_one_run() -> None:
    """Tunes a process of our own, whose imports make a million objects and no garbage.

    Python's collector would search them again and again, which costs a fifth of a small run.
    """
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its idle threads spin, and no matrix here is large.
