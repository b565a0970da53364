"""Copies a database of gigabytes."""

import mmap
import os
import shutil
from contextlib import suppress
from pathlib import Path

LARGE_BYTES = 100_000_000
_PIECE_BYTES = 1 << 26


def copy_large(source: Path, target: Path) -> None:
    """Straight to the disk where the system allows, as little of the copy will be read, and caching it is slow."""
    if (direct := getattr(os, "O_DIRECT", 0)) and source.stat().st_size >= LARGE_BYTES:
        with (
            suppress(OSError),  # The usual way either works, or meets the error too.
            source.open("rb") as file,
            mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped,
            memoryview(mapped) as content,
            open(target, "wb", 0, opener=lambda path, flags: os.open(path, flags | direct, 0o666)) as copy,
        ):
            done = 0
            while done < len(content):
                with content[done : done + _PIECE_BYTES] as piece:
                    done += copy.write(piece)
            return
    shutil.copyfile(source, target)
