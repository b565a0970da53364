"""What a second process may be asked to make. It returns each file, so that only the run writes to the output."""

from collections.abc import Iterator, Mapping, Sequence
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


def get_ready() -> None:
    catalog.declarations()
    import_module("typst")
    draw("", lambda axes: axes.legend(axes.plot([0, 1]), ["Fonts are read on first use"]))


def charts(results: Results, earlier: Sequence[Chart] = ()) -> Mapping[str, Sequence[Chart]]:
    """By the table that they are printed under. They are drawn once, and not at all if an `earlier` one still holds."""
    if results.charts is None:
        drawn: dict[str, list[Chart]] = {}
        for plot in catalog.plots():
            if (sheet := results.sheets.get(plot.table)) and sheet.rows:
                alike = (chart for chart in earlier if chart.caption == plot.caption)
                kept = (chart for chart in alike if chart.basis == _basis(plot, results.sheets, chart.reads))
                drawn.setdefault(plot.table, []).append(next(kept, None) or _drawn(plot, results.sheets))
        results.charts = drawn
    return results.charts


def _drawn(plot: Plot, sheets: Mapping[str, Sheet]) -> Chart:
    watched = _Watched(sheets)
    chart = draw(plot.caption, partial(plot.draw, watched), plot.panels, plot.height)
    return replace(chart, reads=sorted(watched.read), basis=_basis(plot, sheets, sorted(watched.read)))


def _basis(plot: Plot, sheets: Mapping[str, Sheet], reads: Sequence[str]) -> str:
    read = [(sheet := sheets.get(name)) and replace(sheet, terms={}) for name in reads]  # No chart draws a formula.
    return digest(plot.table, repr(read))


@dataclass(eq=False)
class _Watched(Mapping[str, Sheet]):
    """Notes which sheets a chart asks for."""

    sheets: Mapping[str, Sheet]
    read: set[str] = field(default_factory=set)

    def __getitem__(self, name: str) -> Sheet:
        self.read.add(name)
        return self.sheets[name]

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
