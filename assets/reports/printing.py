"""What a second process may be asked to make. It returns each file, so that only the run writes to the output."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from assets import catalog
from ratebureau.exhibits.sheet import Sheet
from ratebureau.filing.hashing import digest
from ratebureau.output.results import Chart, Results
from ratebureau.reports.drawing import draw
from ratebureau.study import Plot

# In the second process, which lives for one run.
_ahead: list[Chart] = []
_so_far: dict[str, Sheet] = {}


def get_ready() -> None:
    catalog.declarations()
    import_module("typst")
    draw("", lambda axes: axes.legend(axes.plot([0, 1]), ["Fonts are read on first use"]))


def charts(results: Results, earlier: Sequence[Chart] = ()) -> Mapping[str, Sequence[Chart]]:
    """By the table that they are printed under. They are drawn once, and not at all if an `earlier` one still holds."""
    if results.charts is None:
        drawn: dict[str, list[Chart]] = {}
        for plot in _plots_of(results.sheets):
            drawn.setdefault(plot.table, []).append(_chart(plot, results.sheets, [*earlier, *_ahead]))
        results.charts = drawn
    return results.charts


def draw_ahead(more: Mapping[str, Sheet], earlier: Sequence[Chart]) -> None:
    """Draws what it can from the sheets so far, for `charts` to find."""
    _so_far.update(more)
    _ahead.extend(earlier)
    for plot in _plots_of(_so_far):
        with suppress(KeyError):  # It reads a sheet that is still to come.
            if (chart := _chart(plot, _so_far, _ahead)) not in _ahead:
                _ahead.append(chart)


def without_formulas(sheet: Sheet) -> Sheet:
    """All that a chart is given."""
    return replace(sheet, terms={}, wording=None, columns=[replace(line, formula="") for line in sheet.columns])


def _plots_of(sheets: Mapping[str, Sheet]) -> list[Plot]:
    return [plot for plot in catalog.plots() if (sheet := sheets.get(plot.table)) and sheet.rows]


def _chart(plot: Plot, sheets: Mapping[str, Sheet], earlier: Sequence[Chart]) -> Chart:
    for chart in earlier:
        if chart.caption == plot.caption and chart.basis == _basis(plot, sheets, chart.reads):
            return chart
    watched = _Watched(sheets)
    chart = draw(plot.caption, partial(plot.draw, watched), plot.panels, plot.height)
    reads = sorted(watched.read)
    return replace(chart, reads=reads, basis=_basis(plot, sheets, reads))


def _basis(plot: Plot, sheets: Mapping[str, Sheet], reads: Sequence[str]) -> str:
    as_given = _Watched(sheets)
    return digest(plot.table, repr([as_given.get(name) for name in reads]))


@dataclass(eq=False)
class _Watched(Mapping[str, Sheet]):
    """The sheets as a chart is given them. It notes which it is asked for."""

    sheets: Mapping[str, Sheet]
    read: dict[str, Sheet | None] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Sheet:
        if name not in self.read:
            self.read[name] = (sheet := self.sheets.get(name)) and without_formulas(sheet)
        if (found := self.read[name]) is None:
            raise KeyError(name)
        return found

    def __iter__(self) -> Iterator[str]:
        return iter(self.sheets)

    def __len__(self) -> int:
        return len(self.sheets)


def made(name: str, results: Results) -> tuple[Mapping[str, int], bytes]:
    """What the report of that name should hold, and its file."""
    report = next(report for report in catalog.reports() if report.name == name)
    with TemporaryDirectory() as scratch:
        path = Path(scratch) / report.file
        return report.write(results, path), path.read_bytes()
