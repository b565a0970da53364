"""The `explain` command, which traces a figure back to its inputs."""

import csv
import sys
from pathlib import Path

from pipelines.cli import terminal
from pipelines.cli.last_run import opened
from ratebureau.output.figures import as_text
from ratebureau.reports.explain import find_figure, records, tree

_STYLES = {"figure": "bold", "formula": "", "source": "cyan"}


def explain(path: Path, table: str, column: str, row: str | None, depth: int | None, listed: bool) -> None:
    """Prints a figure's derivation as a tree, or its records as CSV."""
    if table.lower() == "experience_mods":
        from pipelines.cli import worksheet

        worksheet.explain(path, column, row)
        return
    output, results = opened(path)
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
