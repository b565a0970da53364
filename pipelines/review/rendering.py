"""Renders the parts of the page: only the view that is in sight. Every value is escaped."""

from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path
from types import ModuleType
from typing import Any

from assets import catalog
from pipelines.review.changes import changes
from pipelines.review.desk import Desk
from pipelines.review.state import State
from pipelines.review.views import comparison, development, forms, save, summary, trend, work
from pipelines.review.views.parts import Query, chosen
from ratebureau.reports.drawing import Axes, draw
from ratebureau.reports.grids import grid
from ratebureau.reports.pages import environment

# By the name of its template. A view's module has `view`, and `NEEDS`: the table that a filing must have for it.
_VIEWS: dict[str, tuple[str, ModuleType]] = {
    "development": ("Development", development),
    "trend": ("Trend", trend),
    "assumptions": ("Assumptions", forms),
    "work": ("The year’s work", work),
    "scenarios": ("Scenarios", comparison),
    "save": ("Save", save),
}
_PANEL_INCHES = 4.4


def _render(template: str, **values: Any) -> str:
    return environment(Path(__file__).with_name("templates")).get_template(f"{template}.html").render(**values)


def page(desk: Desk, token: str, given: dict[str, str]) -> str:
    """Renders the whole page around the parts that are given."""
    return _render("page", name=desk.folder.name, token=token, parts=given)


def parts(desk: Desk, query: Query) -> dict[str, Any]:
    """Renders each part, by the id of its element. The browser asks later for causes that take long to work out."""
    saved, state = desk.saved, desk.state
    views = {name: title for name, (title, own) in _VIEWS.items() if not own.NEEDS or own.NEEDS in state.sheets}
    name = chosen(query, "view", views, "" if saved.run else "work")
    listed, shown = changes(saved, state), _VIEWS[name][1].view(desk, query)
    render = partial(_render, desk=desk, views=views, view=name, changes=listed)
    found = {
        "bar": render("bar"),
        "view": render(name, grid=partial(grid, sheets=state.sheets), **shown),
        "headlines": render("headlines", groups=summary.headlines(saved, state, shown.get("study", ""))),
        "changes": render("changes", warnings=summary.new_warnings(saved, state)),
    }
    return {"parts": found | {"causes": causes(desk)} if summary.are_causes_at_hand(saved, state) else found}


def causes(desk: Desk, is_wanted: Callable[[], bool] = lambda: True) -> str:
    """Renders the causes of the move in the indication."""
    return _render("causes", causes=summary.causes(desk.saved, desk.state, is_wanted))


def chart(desk: Desk, number: int, panel: str) -> str | None:
    """Returns a chart, or one panel of it, as SVG. Returns None if the filing has no such chart."""
    plots = dict(enumerate(catalog.plots()))
    if number not in plots or plots[number].table not in desk.state.sheets:
        return None
    panels = {str(at): at for at in range(plots[number].panels)}
    with desk.drawing:
        return _drawn(desk.state, number, panels.get(panel))


@lru_cache(16)
def _drawn(state: State, number: int, panel: int | None) -> str:
    plot = catalog.plots()[number]

    def own(*panels: Axes) -> None:
        plot.draw(state.sheets, *panels)
        if panel is not None:
            _keep_only(panels[panel])

    return draw(plot.caption, own, plot.panels, plot.height).svg


def _keep_only(axes: Axes) -> None:
    figure, box = axes.figure, axes.get_position()
    for other in [other for other in figure.axes if other is not axes]:
        other.remove()
    figure.set_figwidth(_PANEL_INCHES)
    axes.set_position((0.12, box.y0, 0.85, box.height))
    if not axes.get_legend():
        axes.legend()
