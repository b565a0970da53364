"""The folder review/ in a filing. No run reads it, so writing there never makes the filing look changed."""

import getpass
import json
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from ratebureau.findings import FilingError

FOLDER = "review"
FORMAT_VERSION = 1
_SECONDS_TO_WAIT = 5


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Against another page on the same filing."""
    (folder / FOLDER).mkdir(exist_ok=True)
    try:
        held = FileLock(folder / FOLDER / ".lock").acquire(_SECONDS_TO_WAIT)
    except Timeout:
        raise FilingError("Another review page is saving this filing. Try again when it has finished.") from None
    with held:
        yield


def replace_file(path: Path, content: bytes) -> None:
    """In one step. The file that is on its way is hidden, so no run takes it for an input."""
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_name(f".{path.name}.saving")
    try:
        with part.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(path, part)
        part.replace(path)
    finally:
        part.unlink(missing_ok=True)


def write(path: Path, stored: Mapping[str, Any]) -> None:
    text = json.dumps({"format_version": FORMAT_VERSION, **stored}, indent=2, ensure_ascii=False)
    replace_file(path, f"{text}\n".encode())


def read(path: Path, *parts: str) -> dict[str, Any]:
    """`parts` are those that it must have."""
    try:
        stored: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
        if (version := stored["format_version"]) != FORMAT_VERSION:
            raise FilingError(f"{path} has format {version}, and this release reads 1. Upgrade ratebureau.")
        return {part: stored[part] for part in parts}
    except (ValueError, KeyError, TypeError):
        raise damaged(path) from None


def damaged(path: Path) -> FilingError:
    return FilingError(f"{path} is damaged. Mend it, or move it away.")


def signature() -> dict[str, str]:
    try:
        user = getpass.getuser()
    except (KeyError, OSError):
        user = "unknown"
    return {"by": user, "at": datetime.now().astimezone().isoformat(timespec="seconds")}
