"""A workspace: a folder of filings, with its settings, its Dagster instance and its log of alerts."""

import os
import re
import tomllib
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import Field, ValidationError, model_validator

from ratebureau.bundled import TEMPLATES
from ratebureau.filing.loading import FILE, read_text
from ratebureau.filing.section import Section
from ratebureau.findings import FilingError, suggest
from ratebureau.output.privacy import PRIVATE_FOLDER

SETTINGS = "workspace.toml"
VARIABLE = "RATEBUREAU_WORKSPACE"
DEMO = "ratebureau-demo"
_OF_THE_SYSTEM = ("lost+found", "System Volume Information", "$RECYCLE.BIN")


class WorkspaceSettings(Section):
    format_version: Literal[1] = 1
    refresh_month: int = 7
    refresh_day: int = 1
    refresh_hour: Annotated[int, Field(ge=0, le=23)] = 6
    time_zone: str = "America/New_York"
    watch_seconds: Annotated[int, Field(ge=1)] = 30
    settle_seconds: Annotated[int, Field(ge=0)] = 60

    @model_validator(mode="after")
    def _comes_every_year(self) -> Self:
        try:
            date(2001, self.refresh_month, self.refresh_day)
        except ValueError:
            raise ValueError("refresh_month and refresh_day must be a date that every year has") from None
        try:
            ZoneInfo(self.time_zone)
        except (KeyError, ValueError, OSError):
            raise ValueError(f'time_zone "{self.time_zone}" is not a name like "America/Chicago"') from None
        return self


@dataclass(frozen=True)
class Workspace:
    folder: Path

    @classmethod
    def create(cls, folder: Path) -> "Workspace":
        """Makes a folder a workspace, by adding whichever of the settings files it lacks."""
        workspace = cls(folder.resolve())
        _refuse_a_filing(folder)
        _refuse_url_characters(workspace.folder)
        workspace.dagster_home.mkdir(PRIVATE_FOLDER, parents=True, exist_ok=True)  # It stores previews of tables.
        for path in (workspace.folder / SETTINGS, workspace.dagster_home / "dagster.yaml"):
            if not path.exists():
                path.write_bytes((TEMPLATES / path.name).read_bytes())
        return workspace

    @classmethod
    def around(cls, filing: Path) -> "Workspace | None":
        """Finds the workspace that holds a filing, if any does."""
        # A filing may be a link to a folder elsewhere.
        for parent in (Path(os.path.normpath(filing.absolute())).parent, filing.resolve().parent):
            if cls(parent).exists:
                return cls(parent.resolve())
        return None

    @classmethod
    def default(cls, otherwise: Path) -> "Workspace":
        """Finds the workspace that the environment names, or else this folder or the demo's if it is one."""
        if named := os.environ.get(VARIABLE):
            return cls(Path(named).resolve())
        nearby = (cls(Path.cwd()), cls(Path.cwd() / DEMO))
        return next((workspace for workspace in nearby if workspace.exists), cls(otherwise))

    @classmethod
    def chosen(cls, folder: Path | None) -> "Workspace":
        """Returns the workspace that a command names, or else the default one."""
        workspace = cls(folder) if folder else cls.default(otherwise=Path.cwd())
        _refuse_a_filing(workspace.folder)
        if not workspace.folder.is_dir() or not (folder or workspace.exists or workspace.filings()):
            raise FilingError(f"{workspace.folder} holds no filings. Name a folder of them, or run `ratebureau demo`.")
        return cls(workspace.folder.resolve())

    @property
    def exists(self) -> bool:
        return (self.folder / SETTINGS).is_file()

    @property
    def dagster_home(self) -> Path:
        return self.folder / ".dagster"

    @property
    def alert_log(self) -> Path:
        return self.folder / "alerts.log"

    @property
    def journal(self) -> Path:
        return self.folder / ".ratebureau" / "journal.sqlite"

    def filings(self) -> dict[str, Path]:
        """Lists the filings by name. A folder that can't be looked into counts as one, so that it gets an alert."""
        entries = sorted(self.folder.iterdir()) if self.folder.is_dir() else []
        shown = (path for path in entries if not path.name.startswith(".") and path.name not in _OF_THE_SYSTEM)
        return {folder.name: folder for folder in shown if _may_be_filing(folder)}

    def name_of(self, filing: Path) -> str:
        """Returns the name that a filing has in this workspace. For a linked folder, that is the link's name."""
        own = filing.resolve()
        names = [name for name, path in self.filings().items() if os.path.realpath(path) == str(own)]
        return filing.name if filing.name in names else next(iter(names), own.name)

    def filing(self, name: str) -> Path:
        """Returns the folder of the filing with this name, which need not exist yet."""
        if Path(name).name != name or name.startswith("."):
            raise FilingError(f"{name} is not the name of a folder in {self.folder}.")
        return self.folder / name

    def settings(self) -> WorkspaceSettings:
        """Reads workspace.toml, or gives the defaults if there is none."""
        try:
            return WorkspaceSettings(**tomllib.loads(read_text(self.folder, SETTINGS) if self.exists else ""))
        except tomllib.TOMLDecodeError as error:
            raise FilingError(f"{self.folder / SETTINGS}: {error}.") from None
        except ValidationError as error:
            fault = error.errors()[0]
            key, said = "".join(map(str, fault["loc"])), fault["msg"].removeprefix("Value error, ")
            if fault["type"] == "extra_forbidden":
                said = f"not a known key. {suggest(key, WorkspaceSettings.model_fields)}"
            raise FilingError(": ".join(filter(None, (str(self.folder / SETTINGS), key, said)))) from None


def _refuse_url_characters(folder: Path) -> None:
    """Refuses a path that Dagster would misread, as it puts its instance's path into a database URL unescaped."""
    if found := re.search(r"\?|%[0-9a-fA-F]{2}", str(folder)):
        raise FilingError(
            f"{folder} can't be a workspace, as Dagster can't use a path with \"{found[0]}\" in it. "
            "Rename that folder, or move the workspace."
        )


def _refuse_a_filing(folder: Path) -> None:
    """Refuses a folder that is itself a filing, which is an easy slip."""
    if (folder / FILE).exists():
        raise FilingError(f"{folder} is a filing. A workspace is the folder that holds filings.")


def _may_be_filing(folder: Path) -> bool:
    """Tells whether a folder holds a filing.toml, or can't be looked into."""
    try:
        (folder / FILE).lstat()
    except NotADirectoryError:
        return False
    except FileNotFoundError:
        return folder.is_symlink() and not folder.exists()  # Such as a link to a share that is down.
    except OSError:
        pass
    return True
