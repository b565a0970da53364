"""Remembers each filing that could not be rolled forward, so that it is tried again once it has changed."""

from collections.abc import Iterable, Iterator

from pipelines.workspace.journal import Journal
from pipelines.workspace.stopped_runs import stamps_or_blank
from ratebureau.filing.cycle import later_stages

_NOTE = "refused roll"


def remember(journal: Journal, prior: str, name: str | None) -> None:
    """Notes that the folder `name` is still to be made from `prior`, or with None that nothing is."""
    journal.set_note(_NOTE, prior, to=name and {"name": name, "stamps": _stamps(journal, prior)})


def due_again(journal: Journal, settled: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Yields each folder that is still to be made, with its prior filing, if that has changed since the last try."""
    for prior in settled:
        note = journal.note(_NOTE, prior)
        if (
            note
            and note["stamps"] != _stamps(journal, prior)
            and not (journal.workspace.folder / note["name"]).exists()
        ):
            yield note["name"], prior


def _stamps(journal: Journal, prior: str) -> list[str]:
    """Stamps a filing with its orders and amendments, as the fault may be in any of them."""
    folder = journal.workspace.folder / prior
    return [stamps_or_blank(own) for own in (folder, *(stage.folder for stage in later_stages(folder)))]
