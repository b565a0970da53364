"""Chooses which filings the annual refresh runs."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date

from ratebureau.filing.loading import read_document
from ratebureau.findings import FilingError
from ratebureau.workspace import Workspace


def filings_due(workspace: Workspace, today: date) -> Iterator[tuple[str, str | None]]:
    """Yields each state's filing to run, and the one to roll it forward from if it is not there yet."""
    newest: dict[str, tuple[date, str, bool]] = {}
    for name, folder in workspace.filings().items():
        # Read loosely: a filing with a fault still counts, and its run reports the fault.
        with suppress(FilingError, OSError):
            document = read_document(folder)
            state, effective = str(document.get("state")).casefold(), document.get("effective_date")
            if type(effective) is date:
                this = (effective, name, document.get("filed") is True)
                newest[state] = max(newest.get(state, this), this)
    for effective, name, is_filed in newest.values():
        if effective <= today:
            yield next_name(name, effective.year), name
        elif not is_filed:
            yield name, None


def next_name(name: str, year: int) -> str:
    """Returns the name of next year's folder, such as de-2027 for de-2026."""
    before, found, after = name.rpartition(str(year))
    return f"{before}{year + 1}{after}" if found else f"{name}-{year + 1}"
