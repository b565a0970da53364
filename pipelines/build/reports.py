"""Writes a run's reports side by side. Each of two processes takes the next report when it is free."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from assets.reports import printing
from checks.schemas import check_report
from pipelines.build.steps import Step
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Report
from ratebureau.findings import FilingError
from ratebureau.output.results import Chart, Results
from ratebureau.second_process import SecondProcess


@dataclass
class ChartsAhead:
    """Has the second process draw from the sheets so far. It is sent each only once."""

    sheets: Mapping[str, Sheet]  # Still being added to.
    second: SecondProcess
    earlier: Sequence[Chart]
    _sent: set[str] = field(default_factory=set)

    def draw(self) -> None:
        new = {name: sheet for name, sheet in dict(self.sheets).items() if name not in self._sent}
        if self.second.is_running and new:
            bare = {name: printing.without_formulas(sheet) for name, sheet in new.items()}
            self.second.prepare(partial(printing.draw_ahead, bare, () if self._sent else self.earlier))
            self._sent.update(new)


def write_reports(
    reports: Sequence[Report[Results]],
    results: Results,
    folder: Path,
    version: str,
    second: SecondProcess,
    earlier: Sequence[Chart] = (),
) -> dict[str, Step]:
    """The manifest and the trace too. `earlier` are the charts of the last run."""
    # They start from opposite ends, each on a slow report: the second process on one that needs its charts.
    waiting = deque(sorted(reports, key=lambda report: (not report.has_charts, report.is_slow != report.has_charts)))
    steps: dict[str, Step] = {}
    second.share(results)

    def here(report: Report[Results]) -> Mapping[str, int]:
        if drawing and report.has_charts:
            results.charts = drawing.result()
        return report.write(results, folder / report.file)

    def there(report: Report[Results]) -> Mapping[str, int]:
        expected, content = second.call(printing.made, report.name, results)
        (folder / report.file).write_bytes(content)
        return expected

    def work(take: Callable[[], Report[Results]], write: Callable[[Report[Results]], Mapping[str, int]]) -> None:
        for report in _until_empty(take):
            steps[report.name] = _checked(report, write(report), folder, version)

    with ThreadPoolExecutor(1) as pool:
        has_charts = any(report.has_charts for report in reports)
        drawing = pool.submit(second.call, printing.charts, results, earlier) if has_charts else None
        others = pool.submit(work, waiting.popleft, there if second.is_running else here)
        try:
            if drawing and not second.is_running:
                drawing.result()  # Only Typst lets another thread go on, so it should start soon.
            work(waiting.pop, here)
            results.save(folder)
        finally:
            waiting.clear()
        others.result()
    results.charts = drawing.result() if drawing else None
    return {report.name: steps[report.name] for report in reports}


def _until_empty(take: Callable[[], Report[Results]]) -> Iterator[Report[Results]]:
    while True:
        try:
            report = take()
        except IndexError:
            return
        yield report


def _checked(report: Report[Results], expected: Mapping[str, int], folder: Path, version: str) -> Step:
    check = check_report(report, expected, report.count(folder / report.file))
    if not check.passed:
        raise FilingError(f"{report.file} was not written whole ({check.summary}). Check the disk, and run again.")
    return Step(report, version=lambda: version, checks=[check])
