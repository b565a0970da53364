"""Makes a new filing folder, whole or not at all, and never over anything."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from ratebureau.findings import FilingError


@contextmanager
def new_folder(folder: Path) -> Iterator[Path]:
    """Yields a hidden draft with an empty inputs/, which takes the folder's name once it is finished."""
    folder = folder.resolve()
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise FilingError(f"{folder} already exists, and nothing is overwritten. Choose a new folder.")
    draft = folder.parent / f".{folder.name}.{uuid4().hex[:8]}"
    try:
        (draft / "inputs").mkdir(parents=True)
        yield draft
        if folder.exists():
            for entry in sorted(draft.iterdir(), key=lambda path: path.suffix == ".toml"):
                entry.rename(folder / entry.name)
        else:
            draft.rename(folder)
    except OSError as error:
        raise FilingError(f"{folder} can't be written: {error.strerror}. Choose another folder.") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def refuse_inside(target: Path, folder: Path) -> None:
    """Raises FilingError if a new folder would be within the filing that it is made from."""
    if target.resolve().is_relative_to(folder.resolve()) and target.resolve() != folder.resolve():
        raise FilingError(f"{target} is inside the filing. Put the new folder beside it.")


def path_between(start: Path, end: Path) -> str:
    """Writes the way from one folder to another, as filing.toml gives it."""
    try:
        return Path(os.path.relpath(end.resolve(), start.resolve())).as_posix()
    except ValueError:  # On another drive.
        return end.resolve().as_posix()
