"""Prints to the terminal. Names from users' files are never read as markup or as control codes."""

import re
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from ratebureau.findings import DUE
from ratebureau.output.results import FindingGroup, Results

_STYLES = {"error": "red", "warning": "yellow", "note": "dim"}
_SECONDS_BETWEEN_LINES = 5
_CONSOLES = [Console(stderr=stderr, markup=False, emoji=False, highlight=False) for stderr in (False, True)]


def say(text: str = "", style: str = "", stderr: bool = False) -> None:
    """Prints one line."""
    _CONSOLES[stderr].print(printable(text), style=style, soft_wrap=True)


def printable(text: str) -> str:
    """Replaces each control character with its escape, such as \\n."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda found: repr(found[0])[1:-1], text)


def table(rows: Sequence[Sequence[str]], bold: Iterable[int] = ()) -> None:
    """Prints a column of labels, and columns of figures aligned to the right."""
    widths, stressed = [max(map(len, column)) for column in zip(*rows, strict=True)], set(bold)
    for number, (label, *figures) in enumerate(rows):
        cells = (figure.rjust(width) for figure, width in zip(figures, widths[1:], strict=True))
        say("  ".join(["", label.ljust(widths[0]), *cells]).rstrip(), "bold" * (number in stressed))


def heading(results: Results) -> None:
    """Prints a filing's title, and whether it is a draft, a what-if or synthetic."""
    say(results.title, "bold")
    for label, text in results.cover:
        say(f"{label}: {text}", "dim")
    for mark in results.marks:
        say(mark, "yellow")


def headlines(results: Results) -> None:
    """Prints the headline figures, study by study."""
    for group, members in results.headlines_by_group():
        say()
        say(results.group_titles[group], "bold")
        table([(headline.label.ljust(42), headline.text.rjust(10)) for headline in members])


def findings(groups: Sequence[FindingGroup], severity: str, each: int) -> None:
    """Prints the first few findings of each kind, and counts the findings that follow from them.

    Errors are followed by the warnings about a delivery as a whole, which may be what is behind them.
    """
    is_failed = severity == "error" and any(group.firsts[0].severity == "error" for group in groups)
    for group, effects in _with_effects(groups):
        first = group.firsts[0]
        is_of_a_delivery = first.table == DUE and first.severity == "warning"
        if severity == ("warning" if first.accepted else first.severity) or (is_failed and is_of_a_delivery):
            shown = group.firsts[: None if is_of_a_delivery else 1 if first.accepted else each]
            for found in shown:
                if found.accepted:
                    say(f"Accepted: {replace(found, advice='')} Reason: {found.accepted}", "dim")
                else:
                    say(f"{found.severity.capitalize()}: {found}", _STYLES[found.severity], is_failed)
            if (more := group.count - len(shown)) > 0:
                say(f"  and {more:,} more of this kind: {first.edit}", "dim", is_failed)
            if total := effects.total():
                kinds = ", ".join(f"{edit} ({count:,})" for edit, count in effects.most_common())
                say(f"  {total:,} more {'follows' if total == 1 else 'follow'} from this: {kinds}", "dim", is_failed)


def _with_effects(groups: Sequence[FindingGroup]) -> list[tuple[FindingGroup, Counter[str]]]:
    """Pairs each group of findings with the counts, by kind, of those that it caused."""
    causes: list[tuple[FindingGroup, Counter[str]]] = []
    for group in groups:
        if group.firsts[0].cause and causes:
            causes[-1][1][group.firsts[0].edit] += group.count
        else:
            causes.append((group, Counter()))
    return causes


@contextmanager
def progress(plainly: bool) -> Iterator[Callable[[str, int, int], None]]:
    """Yields a function that shows progress: as a bar on a terminal, or as a line every few seconds in a log."""
    console, last = _CONSOLES[True], time.monotonic()

    def line(text: str, done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last > _SECONDS_BETWEEN_LINES or text.startswith("Waiting"):
            last = time.monotonic()
            say(f"[{done / total:4.0%}] {text}", stderr=True)

    if plainly or not console.is_terminal:
        yield line
        return
    columns = (BarColumn(20), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("Starting", total=None)
        yield lambda text, done, total: bar.update(task, description=printable(text), completed=done, total=total)
