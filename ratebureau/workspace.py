"""A workspace: a folder of filings, with its settings, its Dagster instance and its log of alerts."""

import os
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

SETTINGS = "workspace.toml"
VARIABLE = "RATEBUREAU_WORKSPACE"
DEMO = "ratebureau-demo"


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
        """Adds whichever of the settings files a folder lacks."""
        workspace = cls(folder.resolve())
        if (folder / FILE).exists():
            raise FilingError(f"{folder} is a filing. A workspace is the folder that holds filings.")
        workspace.dagster_home.mkdir(parents=True, exist_ok=True)
        for path in (workspace.folder / SETTINGS, workspace.dagster_home / "dagster.yaml"):
            if not path.exists():
                path.write_bytes((TEMPLATES / path.name).read_bytes())
        return workspace

    @classmethod
    def around(cls, filing: Path) -> "Workspace | None":
        # A filing may be a link to a folder elsewhere.
        for parent in (Path(os.path.normpath(filing.absolute())).parent, filing.resolve().parent):
            if cls(parent).exists:
                return cls(parent.resolve())
        return None

    @classmethod
    def default(cls, otherwise: Path) -> "Workspace":
        if named := os.environ.get(VARIABLE):
            return cls(Path(named).resolve())
        nearby = (cls(Path.cwd()), cls(Path.cwd() / DEMO))
        return next((workspace for workspace in nearby if workspace.exists), cls(otherwise))

    @property
    def exists(self) -> bool:
        return (self.folder / SETTINGS).is_file()

    @property
    def dagster_home(self) -> Path:
        return self.folder / ".dagster"

    @property
    def alert_log(self) -> Path:
        return self.folder / "alerts.log"

    def filings(self) -> dict[str, Path]:
        folders = sorted(path.parent for path in self.folder.glob(f"*/{FILE}"))
        return {folder.name: folder for folder in folders if not folder.name.startswith(".")}

    def filing(self, name: str) -> Path:
        if Path(name).name != name or name.startswith("."):
            raise FilingError(f"{name} is not the name of a folder in {self.folder}.")
        return self.folder / name

    def settings(self) -> WorkspaceSettings:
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
