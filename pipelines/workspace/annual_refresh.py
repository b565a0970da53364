"""Chooses which filings the annual refresh runs."""

from collections.abc import Iterator
from datetime import date

from ratebureau.filing.cycle import Stage, stages
from ratebureau.workspace import Workspace


def filings_due(workspace: Workspace, today: date) -> Iterator[tuple[str, str | None]]:
    """Yields each state's filing to run, and the one to roll it forward from if it is not there yet.

    Orders and amendments are not filings of their own here: rolling forward finds them from the annual filing.
    """
    names = {folder.resolve(): name for name, folder in workspace.filings().items()}
    found = list(stages(names))
    decided = {stage.follows for stage in found if stage.order is not None}
    newest: dict[str, Stage] = {}
    for stage in sorted(found, key=lambda own: (own.filed_date, own.folder.name)):
        if stage.amendment is None and stage.follows not in names:
            newest[stage.state.casefold()] = stage
    for stage in newest.values():
        if stage.filed_date <= today:
            yield next_name(names[stage.folder], stage.filed_date.year), names[stage.folder]
        elif not stage.is_filed and stage.folder not in decided:
            yield names[stage.folder], None


def next_name(name: str, year: int) -> str:
    """Returns the name of next year's folder, such as de-2027 for de-2026."""
    before, found, after = name.rpartition(str(year))
    return f"{before}{year + 1}{after}" if found else f"{name}-{year + 1}"
