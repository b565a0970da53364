"""The `new` command, which starts a filing from templates."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from pipelines.cli.terminal import say
from pipelines.workspace.new_filing import write_new_filing


def new(folder: Path, studies: Sequence[str], records: bool, state: str | None, effective: date | None) -> None:
    """Writes the new filing, and lists what it needs before it can run."""
    wanted = write_new_filing(folder, studies, records, state, effective)
    say(f"Started {folder}.", "bold")
    say(f"1. Give the values that {folder / 'filing.toml'} marks as needed.")
    say(f"2. Put these tables in {folder / 'inputs'}. Each has a blank form in {folder / 'templates'}.")
    lists = {
        "Needed": wanted.needed,
        "Either these, for deriving the summary tables" if wanted.instead else "Needed too": wanted.extracts,
        "or these summary tables": wanted.instead,
        "Optional": wanted.optional,
    }
    for label, names in lists.items():
        if names:
            say(f"   {label}: {', '.join(names)}.")
    say(f"3. ratebureau run {folder}")
