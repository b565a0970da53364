"""What a second process may be asked to make. It returns each file, so that only the run writes to the output."""

from collections.abc import Mapping, Sequence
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


def charts(results: Results) -> Mapping[str, Sequence[Chart]]:
    """By the table that they are printed under. They are drawn once."""
    if results.charts is None:
        drawn: dict[str, list[Chart]] = {}
        for plot in catalog.plots():
            if (sheet := results.sheets.get(plot.table)) and sheet.rows:
                chart = draw(plot.caption, partial(plot.draw, results.sheets), plot.panels, plot.height)
                drawn.setdefault(plot.table, []).append(chart)
        results.charts = drawn
    return results.charts


def made(name: str, results: Results) -> tuple[Mapping[str, int], bytes]:
    """What the report of that name should hold, and its file."""
    report = next(report for report in catalog.reports() if report.name == name)
    with TemporaryDirectory() as scratch:
        path = Path(scratch) / report.file
        return report.write(results, path), path.read_bytes()
