"""`explain`."""

import csv
import sys
from pathlib import Path

from pipelines.cli import terminal
from pipelines.runs.freshness import changes_since
from ratebureau.filing.hashing import hash_files
from ratebureau.output.figures import as_text
from ratebureau.output.finished import files_seen, open_output
from ratebureau.reports.explain import find_figure, records, tree

_STYLES = {"figure": "bold", "formula": "", "source": "cyan"}


def explain(path: Path, table: str, column: str, row: str | None, depth: int | None, listed: bool) -> None:
    output, results = open_output(path)
    if output != path and (changes := changes_since(results, path, hash_files(path, files_seen(output)))):
        terminal.say(f"Warning: this explains the last good run. Since then {'; '.join(changes)}.", "yellow", True)
    cell = find_figure(results, table, column, row)
    if listed:
        rows = records(output, results, cell)
        safe = ([as_text(value) if isinstance(value, str) else value for value in row] for row in rows)
        csv.writer(sys.stdout, lineterminator="\n").writerows(safe)
        return
    terminal.heading(results)
    for branch, text, kind in tree(results, cell, depth):
        if sys.stdout.isatty():
            terminal.say(branch + text, _STYLES[kind])
        else:  # A whole derivation runs to thousands of lines, and this is far quicker.
            print(terminal.printable(branch + text))
