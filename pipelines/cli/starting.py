"""`new` and `roll-forward`."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from pipelines.cli.terminal import say
from pipelines.workspace.new_filing import write_new_filing
from pipelines.workspace.roll_forward import roll_forward


def new(folder: Path, studies: Sequence[str], records: bool, state: str | None, effective: date | None) -> None:
    needed, optional = write_new_filing(folder, studies, records, state, effective)
    say(f"Started {folder}.", "bold")
    say(f"1. Give the values that {folder / 'filing.toml'} marks as needed.")
    say(f"2. Put these tables in {folder / 'inputs'}. Each has a blank form in {folder / 'templates'}.")
    say(f"   Needed: {', '.join(needed)}.")
    if optional:
        say(f"   Optional: {', '.join(optional)}.")
    say(f"3. ratebureau run {folder}")


def roll(folder: Path, target: Path) -> None:
    plan = roll_forward(folder, target)
    settings = plan.filing.settings
    say(f"Made {target}, effective {settings.effective_date}.", "bold")
    lists = {
        "Still needed before it can run:": [found.message for found in plan.waiting_for],
        "Carried over, to review:": settings.review,
    }
    for title, items in lists.items():
        if items:
            say()
            say(title, "bold")
            for item in items:
                say(f"  {item}")
    say()
    say(f"Both lists are in {target / 'filing.toml'}, as `awaiting` and `review`.")
