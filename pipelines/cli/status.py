"""The `status` command, which shows the state of each filing in a workspace."""

from pathlib import Path

from pipelines.cli.terminal import say
from pipelines.workspace.journal import Journal
from pipelines.workspace.status import standing_of
from ratebureau.workspace import Workspace

_MOST_LINES = 20


def status(folder: Path | None) -> None:
    """Prints each filing's state, faults, awaited data, last run and headline figures."""
    journal = Journal(Workspace.chosen(folder))
    filings = journal.workspace.filings()
    for name, path in filings.items():
        standing = standing_of(journal, path)
        say(f"{name}: {standing.state}", "bold red" if standing.faults else "bold")
        parts = {
            "Fault": standing.faults,
            "Awaits": standing.awaited,
            "To review": [", ".join(standing.review)] * bool(standing.review),
            "Last run": [standing.last_run or "none"],
            "Output of": [standing.built] * bool(standing.built and not standing.last_run.endswith("published")),
            "Headline": standing.headlines,
        }
        for label, lines in parts.items():
            more = [f"and {len(lines) - _MOST_LINES} more"] * (len(lines) > _MOST_LINES)
            for number, line in enumerate([*lines[:_MOST_LINES], *more]):
                say(f"  {'' if number else label:<11}{line}")
    if not filings:
        say(f"{journal.workspace.folder} holds no filings.")
    if owed := journal.owed():
        say(f"Alerts not yet sent: {len(owed)}. The next run, or `ratebureau ui`, tries again.", "yellow")
