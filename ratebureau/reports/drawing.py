"""Draws charts in the look that they all share, as SVG for the PDF and the pages."""

from collections.abc import Callable
from io import StringIO
from threading import Lock
from typing import Any
from warnings import catch_warnings

from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.terms import Value
from ratebureau.output.results import Chart
from ratebureau.reports.characters import spelled_out

NAVY, GREEN, AMBER, RED, GREY = "#1f3a5f", "#2a7f62", "#c77c1e", "#a23b3b", "#8a8f98"
_LOOK: dict[Any, Any] = {
    "font.size": 8,
    "svg.fonttype": "none",
    "svg.hashsalt": "ratebureau",
    "text.parse_math": False,  # A $ in a user's name is a dollar sign.
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # Or Matplotlib lays out both axes once more to place it.
    "grid.color": "#e4e7eb",
    "legend.frameon": False,
}
_ONE_AT_A_TIME = Lock()  # Matplotlib's settings are global.

Axes = Any  # Matplotlib's. It is slow to import, and its stubs refuse much that it takes.


def draw(caption: str, plot: Callable[..., None], panels: int = 1, height: float = 2.5) -> Chart:
    """Draws a chart by calling `plot` with each panel's axes."""
    from matplotlib import rc_context  # Slow to import.
    from matplotlib.figure import Figure

    stream = StringIO()
    # The reader's own fonts draw the text, so a character that Matplotlib's lacks is no fault.
    with _ONE_AT_A_TIME, rc_context(_LOOK), catch_warnings(action="ignore", category=UserWarning):
        figure = Figure((7.2, height))
        figure.subplots_adjust(left=0.075, right=0.985, top=1 - 0.25 / height, bottom=0.45 / height, wspace=0.28)
        plot(*figure.subplots(1, panels, squeeze=False)[0])
        figure.savefig(stream, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    svg = spelled_out(stream.getvalue())
    return Chart(caption, svg[svg.index("<svg") :])


def cells_of(sheet: Sheet, column: str, **keys: Value) -> list[Any]:
    """Lists a column's values in the rows with these keys, without the totals."""
    return [sheet.value(column, row) for row in sheet.matching(tuple(keys.get(key, ...) for key in sheet.key_names))]
