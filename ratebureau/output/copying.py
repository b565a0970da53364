"""Copies a database of gigabytes."""

import mmap
import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Event, Thread

from ratebureau.filing.hashing import stamp

LARGE_BYTES = 100_000_000
_PIECE_BYTES = 1 << 26
# Straight to the disk where the system allows, as little of the copy will be read, and caching it is slow.
_DIRECT = getattr(os, "O_DIRECT", 0)
_NAMELESS = getattr(os, "O_TMPFILE", 0)


def copy_large(source: Path, target: Path) -> None:
    if _DIRECT and source.stat().st_size >= LARGE_BYTES:
        with (
            suppress(OSError),  # The usual way either works, or meets the error too.
            open(target, "wb", 0, opener=lambda path, flags: os.open(path, flags | _DIRECT, 0o666)) as copy,
        ):
            _write(source, copy.write)
            return
    shutil.copyfile(source, target)


def _write(source: Path, write: Callable[[memoryview], int]) -> None:
    with (
        source.open("rb") as file,
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped,
        memoryview(mapped) as content,
    ):
        done = 0
        while done < len(content):
            with content[done : done + _PIECE_BYTES] as piece:
                done += write(piece)


class CopyAhead:
    """Begins a copy that may be wanted. It has no name until it is, so that even a killed run leaves nothing."""

    def __init__(self) -> None:
        self._file: int | None = None
        self._copied: tuple[Path, str] | None = None  # The source and its stamp, once the copy is whole.
        self._thread: Thread | None = None
        self._is_unwanted = Event()

    def start(self, source: Path, near: Path) -> None:
        """`near` is on the disk that the copy will be wanted on."""
        with suppress(OSError, StopIteration):
            if _NAMELESS and source.stat().st_size >= LARGE_BYTES:
                folder = next(filter(Path.is_dir, (near, *near.resolve().parents)))
                self._file = os.open(folder, os.O_WRONLY | _NAMELESS | _DIRECT, 0o666)
                self._thread = Thread(target=self._work, args=(source.resolve(), self._file), daemon=True)
                self._thread.start()

    def copy(self, source: Path, target: Path) -> None:
        if self._thread:
            self._thread.join()
        with suppress(OSError):
            if self._copied == (source.resolve(), stamp(source)):
                # Only with a folder to start from does Python have the system follow the link.
                os.link(f"/proc/self/fd/{self._file}", target, src_dir_fd=self._file, follow_symlinks=True)
                return
        self.close()
        copy_large(source, target)

    def close(self) -> None:
        self._is_unwanted.set()
        if self._thread:
            self._thread.join()
        if self._file is not None:
            os.close(self._file)
        self._file = self._copied = None

    def _work(self, source: Path, file: int) -> None:
        def write(piece: memoryview) -> int:
            if self._is_unwanted.is_set():
                raise InterruptedError
            return os.write(file, piece)

        with suppress(OSError):  # The run will then make its own.
            before = stamp(source)
            _write(source, write)
            self._copied = (source, before)
