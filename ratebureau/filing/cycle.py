"""Follows a filing through its year: draft, filed, approved and amended.

An order and an amendment each have a folder beside the filing's, and name the folder that they follow.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from ratebureau.filing.loading import read_document
from ratebureau.findings import FilingError
from ratebureau.printing import as_change, in_words


@dataclass(frozen=True)
class Stage:
    """One folder's place in the year. It is read loosely, so a filing with a fault still has one."""

    folder: Path
    state: str
    filed_date: date
    is_filed: bool
    order: Mapping[str, Any] | None
    amendment: Mapping[str, Any] | None

    @classmethod
    def of(cls, folder: Path, document: Mapping[str, Any]) -> "Stage | None":
        """Reads the stage from a parsed filing.toml, or returns None if that has no effective date."""
        if type(day := document.get("effective_date")) is not date:
            return None
        order, amendment = (
            own if isinstance(own := document.get(name), dict) else None for name in ("order", "amendment")
        )
        return cls(folder.resolve(), str(document.get("state")), day, document.get("filed") is True, order, amendment)

    @property
    def effective_date(self) -> date:
        """Returns the date on which the rates take effect, which an order may have moved."""
        ordered = self.order and self.order.get("effective_date")
        return ordered if type(ordered) is date else self.filed_date

    @property
    def follows(self) -> Path | None:
        """Returns the folder that this one approves or amends."""
        named = (self.order or self.amendment or {}).get("filing")
        return (self.folder / named).resolve() if isinstance(named, str) else None

    @property
    def name(self) -> str:
        """Names the stage in a word or two."""
        if self.amendment is not None:
            return "amended" if self.order is not None else f"{'filed' if self.is_filed else 'draft'} amendment"
        return "approved" if self.order is not None else "filed" if self.is_filed else "draft"

    @property
    def sentence(self) -> str:
        """Says whether the rates are proposed or approved, and from when."""
        day, law = in_words(self.effective_date), " for a change in the law" * (self.amendment is not None)
        if self.order is None:
            return f"Proposed{law}, to take effect on {day}."
        change, reference = self.order.get("change"), self.order.get("reference")
        at = f" at {as_change(1 + change)}" if isinstance(change, int | float) and abs(change) < 1 else ""
        return f"Approved{at}{law}, from {day}{f' ({reference})' if reference else ''}."


def stages(folders: Iterable[Path]) -> Iterator[Stage]:
    """Yields the stage of each folder that holds a readable filing."""
    for folder in folders:
        with suppress(FilingError, OSError):
            if stage := Stage.of(folder, read_document(folder)):
                yield stage


def later_stages(folder: Path) -> list[Stage]:
    """Lists the orders and amendments beside a filing that follow from it, each after the one that it follows."""
    beside: list[Stage] = []
    with suppress(OSError):
        visible = (path for path in folder.resolve().parent.iterdir() if not path.name.startswith("."))
        beside = list(stages(sorted(visible)))
    found: dict[Path, Stage | None] = {folder.resolve(): None}
    while new := [stage for stage in beside if stage.follows in found and stage.folder not in found]:
        found |= {stage.folder: stage for stage in new}
    return [stage for stage in found.values() if stage]


def in_force(folder: Path) -> Path:
    """Returns the folder of the last order that follows from a filing, or else the filing itself."""
    later = {stage.folder: stage for stage in later_stages(folder)}
    orders = [stage.folder for stage in later.values() if stage.order is not None]
    superseded: set[Path | None] = set()
    for order in orders:
        earlier = later[order].follows
        while earlier and earlier in later:
            superseded.add(earlier)
            earlier = later[earlier].follows
    last = [order for order in orders if order not in superseded]
    if len(last) > 1:
        raise FilingError(
            f"{' and '.join(path.name for path in last)} each hold an order that follows from {folder.resolve().name}. "
            f"Name the one that is in force, or move the others away."
        )
    return last[0] if last else folder.resolve()
