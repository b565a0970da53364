"""Draws the chart of why the indication moved."""

from itertools import accumulate
from textwrap import fill

from pipelines.causes.attribution import Attribution
from ratebureau.output.results import Chart
from ratebureau.reports.drawing import GREEN, GREY, NAVY, RED, Axes, draw


def waterfall(attribution: Attribution) -> Chart:
    """Draws a bar for A, one for each cause, and one for B."""
    start, end = attribution.before - 1, attribution.after - 1
    parts = [float(part) for part in attribution.parts.values()]

    def plot(axes: Axes) -> None:
        labels = ["A", *(fill(cause, 11, break_long_words=False) for cause in attribution.parts), "B"]
        levels = list(accumulate(parts, initial=start))
        colours = [NAVY, *(RED if part > 0 else GREEN for part in parts), NAVY]
        bars = axes.bar(labels, [start, *parts, end], 0.6, [0, *levels[:-1], 0], color=colours)
        axes.bar_label(bars, [text for _, text, _ in attribution.lines()][: len(labels)], padding=2)
        axes.hlines(levels, [n + 0.3 for n in range(len(levels))], [n + 0.7 for n in range(len(levels))], GREY, lw=0.7)
        axes.axhline(0, color=GREY, lw=0.7)
        axes.use_sticky_edges = False
        axes.figure.subplots_adjust(bottom=0.17)
        axes.tick_params(axis="x", labelsize=7)
        axes.margins(y=0.15)
        axes.yaxis.set_major_formatter("{x:.1%}")

    return draw("A waterfall from A's indicated rate change to B's.", plot, height=3.2)
