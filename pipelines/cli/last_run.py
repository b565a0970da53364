"""Opens a filing's last good run, for a command that reads it."""

from pathlib import Path

from pipelines.build.freshness import changes_since
from pipelines.cli import terminal
from ratebureau.filing.hashing import hash_files
from ratebureau.output.finished import files_seen, open_output
from ratebureau.output.results import Results


def opened(path: Path) -> tuple[Path, Results]:
    """Returns the output folder and its results. It warns if the filing's files have changed since."""
    output, results = open_output(path)
    if output != path and (changes := changes_since(results, path, hash_files(path, files_seen(output)))):
        terminal.say(f"Warning: this explains the last good run. Since then {'; '.join(changes)}.", "yellow", True)
    return output, results
