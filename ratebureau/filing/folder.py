"""Opens a filing folder, and lists the files that make up each of its inputs."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePath
from typing import TypeVar

from ratebureau.filing.clutter import is_clutter
from ratebureau.filing.loading import load_settings
from ratebureau.filing.reading_settings import SHEET, names_file
from ratebureau.filing.reasons import NONE
from ratebureau.filing.settings import Settings

AnyPath = TypeVar("AnyPath", bound=PurePath)


@dataclass(frozen=True)
class Filing:
    """Holds a filing's folder and its settings."""

    folder: Path
    settings: Settings
    overrides: Sequence[str] = field(default=())  # A what-if's KEY=VALUE pairs, already in `settings`.

    @classmethod
    def open(cls, model: type[Settings], folder: Path, overrides: Sequence[str] = ()) -> "Filing":
        folder = folder.resolve()
        return cls(folder, load_settings(model, folder, overrides), tuple(overrides))

    @cached_property
    def inputs(self) -> dict[str, list[Path]]:
        return input_files(self.folder)

    def has_section(self, key: str) -> bool:
        return self.settings.at(key) is not None

    def has_value(self, key: str) -> bool:
        """Tells whether a dotted key has a value."""
        return bool(self.settings.stored_at(key) != NONE)

    def idle_patterns(self) -> list[str]:
        """Lists the patterns under [reading.files] that name no file. A scale given there would be lost in silence."""
        paths = [*(path for paths in self.inputs.values() for path in paths), published_file(self.folder)]
        files = [self.relative(path) for path in paths if path]
        # What lies within a workbook or an archive isn't known until it is opened.
        outer = {own: re.split(f"(?i){SHEET}|(?<=.zip)/", own)[0] for own in self.settings.reading.files}
        return [own for own, pattern in outer.items() if not any(names_file(pattern, file) for file in files)]

    def size_of(self, name: str) -> int:
        """Returns the size of an input's files, in bytes."""
        return sum(path.stat().st_size for path in self.inputs[name] if path.is_file())

    def relative(self, path: Path) -> str:
        return path.relative_to(self.folder).as_posix()


def input_files(folder: Path) -> dict[str, list[Path]]:
    """Lists the files under inputs/, by the name of the table or extract that they hold."""
    found: dict[str, list[Path]] = {}
    for inputs in _visible(folder):
        if inputs.name.lower() == "inputs":
            for entry in _visible(inputs):
                if files := _files(entry):
                    found.setdefault(input_name(entry.name), []).extend(files)
    return found


def note_files(folder: Path) -> list[Path]:
    """Lists the files under notes/."""
    return [
        file for notes in _visible(folder) if notes.name.lower() == "notes" and notes.is_dir() for file in _files(notes)
    ]


def input_name(entry: str) -> str:
    """Returns the name of the table or extract that a file or folder directly under inputs/ holds."""
    return re.sub(r"[\s-]+", "_", entry.partition(".")[0].strip().lower())


def published_file(folder: Path) -> Path | None:
    """Finds the filing's file of published figures, if it has one."""
    return next((path for path in _visible(folder) if path.name.lower() in ("published.csv", "published.xlsx")), None)


def in_name_order(paths: Iterable[AnyPath]) -> list[AnyPath]:
    """Sorts paths in the same order on every system: by their characters' codes, so that capitals come first.

    Paths themselves compare without regard to case on Windows, and the order decides which WCSTAT replacement stands.
    """
    return sorted(paths, key=lambda path: path.parts)


def _files(entry: Path) -> list[Path]:
    return [file for child in _visible(entry) for file in _files(child)] if entry.is_dir() else [entry]


def _visible(folder: Path) -> list[Path]:
    """Lists what a folder holds, in order, without the clutter that programs leave there."""
    return in_name_order(entry for entry in (folder.iterdir() if folder.is_dir() else ()) if not is_clutter(entry.name))
