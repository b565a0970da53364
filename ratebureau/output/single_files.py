"""Writes one file at a time, such as a worksheet or a saved filing.toml, whole or not at all."""

import os
from collections.abc import Callable
from pathlib import Path
from uuid import uuid4

from ratebureau.findings import FilingError
from ratebureau.output.privacy import copy_access, open_private


def refuse_to_replace(path: Path, command: str, is_own: Callable[[bytes], bool]) -> None:
    """Refuses a path where there is already a file, unless `is_own` finds from its bytes that the command wrote it."""
    if os.path.lexists(path) and not (path.is_file() and is_own(path.read_bytes())):
        raise FilingError(
            f"{path} is there already, and `{command}` didn't write it. Move it, or choose another --out."
        )


def replace_file(
    path: Path, content: bytes, *, is_private: bool = False, last_check: Callable[[], None] = lambda: None
) -> None:
    """Writes a file in one step. One that is there keeps its group and mode, and a link stays a link.

    `last_check` is called just before the file is replaced, and may raise an error to prevent that.
    """
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_name(f".{uuid4().hex}.saving")  # Hidden, so that no run takes it for an input.
    try:
        with open(part, "xb", opener=open_private if is_private or path.exists() else None) as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            copy_access(path, part)
        last_check()
        if path.exists() and path.stat().st_nlink > 1:  # Only writing in place keeps a hard link.
            path.write_bytes(content)
        else:
            part.replace(path)
    finally:
        part.unlink(missing_ok=True)
