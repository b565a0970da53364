"""The `diff` command, which compares two outputs."""

from collections.abc import Sequence
from pathlib import Path

from pipelines.build.recalculation import FinishedRun
from pipelines.causes import carriers
from pipelines.causes.attribution import as_points, attribute
from pipelines.causes.page import write_diff_page
from pipelines.cli.terminal import say, table
from ratebureau.filing.hashing import changed_files
from ratebureau.output.single_files import refuse_to_replace
from ratebureau.reports.comparison import Moved, moved_assumptions, moved_headlines
from ratebureau.reports.public_copy import is_private_setting

_MOST_LINES = 4  # Of each list.


def diff(a: Path, b: Path, page: Path) -> None:
    """Prints why the indication moved and what else changed, and writes the page of the figures that moved."""
    first, second = FinishedRun.open(a), FinishedRun.open(b)
    if page.suffix.lower() != ".html":
        page = page / "diff.html"
    refuse_to_replace(page, "diff", lambda content: b"<title>What changed from " in content)
    sides = first.side, second.side
    attribution = attribute(*sides)
    moved = carriers.moving_carriers(*sides, (first.output, second.output))
    if attribution:
        lines = list(attribution.lines())
        say("Why the rate indication moved", "bold")
        table([line[:2] for line in lines], bold=[n for n, line in enumerate(lines) if line[2]])
        say()
    if moved:
        named = ", ".join(f"carrier {carrier} ({as_points(move)})" for carrier, move in moved.items())
        say(f"Moved most by the calls of {named}.")
        say()
    for letter, path, results in (("A", a, first.results), ("B", b, second.results)):
        say(f"{letter}: {'. '.join([results.title, *results.marks])} ({path})", "dim")
    _listed("Input files", [(change,) for change in changed_files(first.results.hashes, second.results.hashes)])
    assumptions = moved_assumptions(first.results, second.results)
    private = [own for own in assumptions if is_private_setting(own.name)]
    others = [own for own in assumptions if own not in private]
    _listed("Other assumptions" if private else "Assumptions", _rows(others))
    if private:
        say("Assumptions that the page withholds", "bold")
        table(_rows(private))
    _listed("Results", _rows(moved_headlines(first.results, second.results)))
    page.parent.mkdir(parents=True, exist_ok=True)
    write_diff_page(first.results, second.results, attribution, page)
    say(f"The figures that moved are in {page}. Unlike this summary, it names no carrier and may be published.")


def _rows(moved: Sequence[Moved]) -> list[tuple[str, ...]]:
    return [(one.name, one.before, one.after) for one in moved]


def _listed(title: str, rows: Sequence[Sequence[str]]) -> None:
    """Prints the first few rows of a list, under its title."""
    shown = f", the first {_MOST_LINES} of {len(rows):,}" * (len(rows) > _MOST_LINES)
    say(f"{title}{shown}" if rows else f"{title}: none changed", "bold")
    table(rows[:_MOST_LINES])
