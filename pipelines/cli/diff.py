"""The `diff` command, which compares two outputs."""

from collections.abc import Sequence
from pathlib import Path

from pipelines.build.recalculation import FinishedRun
from pipelines.causes import carriers
from pipelines.causes.attribution import as_points, attribute
from pipelines.causes.waterfall import waterfall
from pipelines.cli.terminal import say, table
from ratebureau.output.single_files import refuse_to_replace
from ratebureau.reports.comparison import Moved, compare
from ratebureau.reports.pages import write_page

_MOST_LINES = 4  # Of each list. The page has them all.


def diff(a: Path, b: Path, page: Path) -> None:
    """Prints why the indication moved and what else changed, and writes the page that has it all."""
    first, second = FinishedRun.open(a), FinishedRun.open(b)
    if page.suffix.lower() != ".html":
        page = page / "diff.html"
    refuse_to_replace(page, "diff", lambda content: b"<title>What changed from " in content)
    comparison, sides = compare(first.results, second.results), (first.side, second.side)
    attribution = attribute(*sides)
    moved = carriers.moving_carriers(*sides, (first.output, second.output))
    by_carrier = [(f"Carrier {carrier}", as_points(move)) for carrier, move in moved.items()]
    if attribution:
        lines = list(attribution.lines())
        say("Why the rate indication moved", "bold")
        table([line[:2] for line in lines], bold=[n for n, line in enumerate(lines) if line[2]])
        say()
    if by_carrier:
        say(f"Moved most by the calls of {', '.join(f'{name.lower()} ({move})' for name, move in by_carrier)}.")
        say()
    for letter, path, results in (("A", a, first.results), ("B", b, second.results)):
        say(f"{letter}: {'. '.join([results.title, *results.marks])} ({path})", "dim")
    _listed("Input files", [(change,) for change in comparison.files])
    _listed("Assumptions", _rows(comparison.assumptions))
    _listed("Results", _rows(comparison.headlines))
    page.parent.mkdir(parents=True, exist_ok=True)
    write_page(
        "diff.html",
        page,
        names=[str(a), str(b)],
        pair=[first.results, second.results],
        attribution=attribution,
        chart=attribution and waterfall(attribution),
        carriers=by_carrier,
        carriers_method=carriers.METHOD,
        comparison=comparison,
    )
    say(f"Every figure that moved is in {page}.")


def _rows(moved: Sequence[Moved]) -> list[tuple[str, ...]]:
    return [(one.name, one.before, one.after) for one in moved]


def _listed(title: str, rows: Sequence[Sequence[str]]) -> None:
    """Prints the first few rows of a list, under its title."""
    shown = f", the first {_MOST_LINES} of {len(rows):,}" * (len(rows) > _MOST_LINES)
    say(f"{title}{shown}" if rows else f"{title}: none changed", "bold")
    table(rows[:_MOST_LINES])
