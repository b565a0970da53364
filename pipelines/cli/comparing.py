"""`diff`."""

from collections.abc import Sequence
from pathlib import Path

from assets.indication.attribution import attribute
from assets.indication.waterfall import waterfall
from pipelines.cli.terminal import say, table
from ratebureau.findings import FilingError
from ratebureau.output.finished import open_output
from ratebureau.reports.comparison import Moved, compare
from ratebureau.reports.pages import write_page


def diff(a: Path, b: Path, page: Path) -> None:
    (first, before), (second, after) = open_output(a), open_output(b)
    if page.suffix.lower() != ".html":
        page = page / "diff.html"
    if page.resolve() in ((folder / "index.html").resolve() for folder in (first, second)):
        raise FilingError(f"{page} is a filing's own page. Choose another --out.")
    comparison, attribution = compare(before, after), attribute(before.sheets, after.sheets)
    for letter, path, results in (("A", a, before), ("B", b, after)):
        say(f"{letter}: {'. '.join([results.title, *results.marks])} ({path})", "bold")
    _heading("Input files", comparison.files)
    for change in comparison.files:
        say(f"  {change}")
    _moved("Assumptions", comparison.assumptions)
    _moved("Results", comparison.headlines)
    _heading("Figures that moved, by table", list(comparison.figures))
    table([(name, f"{len(moved):,}") for name, moved in comparison.figures.items()])
    if attribution:
        lines = list(attribution.lines())
        _heading("Why the rate indication moved", lines)
        table([line[:2] for line in lines], bold=[n for n, line in enumerate(lines) if line[2]])
        say(attribution.method, "dim")
    page.parent.mkdir(parents=True, exist_ok=True)
    write_page(
        "diff.html",
        page,
        names=[str(a), str(b)],
        pair=[before, after],
        attribution=attribution,
        chart=attribution and waterfall(attribution),
        comparison=comparison,
    )
    say()
    say(f"Every figure that moved is in {page}.")


def _heading(title: str, items: Sequence[object]) -> None:
    say()
    say(title if items else f"{title}: none changed", "bold")


def _moved(title: str, moved: Sequence[Moved]) -> None:
    _heading(title, moved)
    if moved:
        table([("", "A", "B"), *((one.name, one.before, one.after) for one in moved)])
