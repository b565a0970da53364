"""Reads and writes a filing's review/ folder. No run reads it, so writing there starts no run."""

import getpass
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from ratebureau.findings import FilingError
from ratebureau.output.single_files import replace_file

FOLDER = "review"
FORMAT_VERSION = 1
_SECONDS_TO_WAIT = 5


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keeps any other review page from writing to this filing meanwhile."""
    (folder / FOLDER).mkdir(exist_ok=True)
    try:
        held = FileLock(folder / FOLDER / ".lock").acquire(_SECONDS_TO_WAIT)
    except Timeout:
        raise FilingError("Another review page is saving this filing. Try again when it has finished.") from None
    with held:
        yield


def write(path: Path, stored: Mapping[str, Any]) -> None:
    """Writes a JSON file whole, with its format's version."""
    text = json.dumps({"format_version": FORMAT_VERSION, **stored}, indent=2, ensure_ascii=False)
    replace_file(path, f"{text}\n".encode())


def read(path: Path, *parts: str) -> dict[str, Any]:
    """Reads a JSON file, and refuses it as damaged if it lacks one of `parts`."""
    try:
        stored: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
        if (version := stored["format_version"]) != FORMAT_VERSION:
            raise FilingError(f"{path} has format {version}, and this release reads 1. Upgrade ratebureau.")
        return stored | {part: stored[part] for part in parts}
    except (ValueError, KeyError, TypeError):
        raise damaged(path) from None


def damaged(path: Path) -> FilingError:
    """Returns the error for a file that can't be understood."""
    return FilingError(f"{path} is damaged. Mend it, or move it away.")


def signature() -> dict[str, str]:
    """Returns who is saving, by the system's user name, and when."""
    try:
        user = getpass.getuser()
    except (KeyError, OSError):
        user = "unknown"
    return {"by": user, "at": datetime.now().astimezone().isoformat(timespec="seconds")}
