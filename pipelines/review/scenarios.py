"""Stores named sets of changes in the filing."""

from pathlib import Path

from pipelines.review import storage
from pipelines.review.proposal import Proposal

SCENARIOS = f"{storage.FOLDER}/scenarios.json"


def stored(folder: Path) -> dict[str, Proposal]:
    """Returns the filing's scenarios by name."""
    path = folder / SCENARIOS
    if not path.exists():
        return {}
    try:
        return {name: Proposal.from_json(own) for name, own in storage.read(path, "scenarios")["scenarios"].items()}
    except (ValueError, KeyError, TypeError, AttributeError):
        raise storage.damaged(path) from None


def keep(folder: Path, name: str, proposal: Proposal | None) -> None:
    """Stores a scenario, or deletes it if the proposal is None."""
    with storage.locked(folder):
        every = {**stored(folder), name: proposal}
        kept = {name: own.to_json() for name, own in every.items() if own is not None}
        storage.write(folder / SCENARIOS, {"scenarios": kept})
