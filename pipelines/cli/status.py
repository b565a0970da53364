"""The `status` command, which shows the state of each filing in a workspace."""

from pathlib import Path

from pipelines.cli.terminal import say
from pipelines.workspace.journal import Journal
from pipelines.workspace.status import status_of, unsent_lines
from ratebureau.workspace import Workspace

_MOST_LINES = 20


def status(folder: Path | None) -> None:
    """Prints each filing's state, faults, awaited data, last run and headline figures."""
    journal = Journal(Workspace.chosen(folder))
    filings = journal.workspace.filings()
    for name, path in filings.items():
        found = status_of(journal, path)
        say(f"{name}: {found.state}", "bold red" if found.faults else "bold")
        parts = {
            "Stage": [found.stage] * bool(found.stage),
            "Fault": found.faults,
            "Awaits": found.awaited,
            "To review": [", ".join(found.review)] * bool(found.review),
            "Last run": [found.last_run or "none"],
            "Output of": [found.built] * bool(found.built and not found.last_run.endswith("published")),
            "Headline": found.headlines,
        }
        for label, lines in parts.items():
            more = [f"and {len(lines) - _MOST_LINES} more"] * (len(lines) > _MOST_LINES)
            for number, line in enumerate([*lines[:_MOST_LINES], *more]):
                say(f"  {'' if number else label:<11}{line}")
    if not filings:
        say(f"{journal.workspace.folder} holds no filings.")
    if owed := journal.owed():
        say(f"Alerts not yet sent: {len(owed)}. The next run, or `ratebureau ui`, tries again.", "yellow")
    for line in unsent_lines(journal.owed_and_latest()):
        say(line, "yellow")
