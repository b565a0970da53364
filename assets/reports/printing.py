"""The charts and the PDFs. Each is returned and not written, as a second process may make it."""

from collections.abc import Mapping
from functools import partial
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from assets import catalog
from ratebureau.output.results import Chart, Results
from ratebureau.reports.drawing import draw


def get_ready() -> None:
    catalog.declarations()
    import_module("typst")
    draw("", lambda axes: axes.legend(axes.plot([0, 1]), ["Fonts are read on first use"]))


def charts(results: Results) -> dict[str, list[Chart]]:
    """By the table that they are printed under."""
    drawn: dict[str, list[Chart]] = {}
    for plot in catalog.plots():
        if (sheet := results.sheets.get(plot.table)) and sheet.rows:
            chart = draw(plot.caption, partial(plot.draw, results.sheets), plot.panels, plot.height)
            drawn.setdefault(plot.table, []).append(chart)
    return drawn


def typeset(name: str, results: Results) -> tuple[Mapping[str, int], bytes]:
    """What the report of that name should hold, and the document."""
    report = next(report for report in catalog.reports() if report.name == name)
    with TemporaryDirectory() as scratch:
        path = Path(scratch) / report.file
        return report.write(results, path), path.read_bytes()
