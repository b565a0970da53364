"""Draws a filing's charts, for the reports that print them."""

from collections.abc import Mapping, Sequence
from functools import partial

from assets import catalog
from ratebureau.output.results import Chart, Results
from ratebureau.reports.drawing import draw


def charts(results: Results) -> Mapping[str, Sequence[Chart]]:
    """Returns the charts by the table that they are printed under. They are drawn once, for all reports."""
    if results.charts is None:
        drawn: dict[str, list[Chart]] = {}
        for plot in catalog.plots():
            if (sheet := results.sheets.get(plot.table)) and sheet.rows:
                chart = draw(plot.caption, partial(plot.draw, results.sheets), plot.panels, plot.height)
                drawn.setdefault(plot.table, []).append(chart)
        results.charts = drawn
    return results.charts
