"""Writes a run's reports side by side. Each of two processes takes the next report when it is free."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from assets.reports import printing
from checks.schemas import check_report
from pipelines.runs.steps import Step
from ratebureau.exhibits.tables import Report
from ratebureau.findings import FilingError
from ratebureau.output.results import Results
from ratebureau.second_process import SecondProcess

_TURNS = {".pdf": 0, ".html": 1, ".xlsx": 3}


def write_reports(
    reports: Sequence[Report[Results]], results: Results, folder: Path, version: str, second: SecondProcess
) -> dict[str, Step]:
    """The manifest and the trace too."""
    # The second process starts on the charts and what needs them, and this one on the workbook.
    waiting = deque(sorted(reports, key=lambda report: _TURNS.get(Path(report.file).suffix, 2)))
    needs_charts = {report for report in reports if report.file.endswith((".pdf", ".html"))}
    steps: dict[str, Step] = {}
    second.share(results)

    def elsewhere() -> None:
        for report in _until_empty(waiting.popleft):
            expected, content = second.call(printing.made, report.name, results)
            (folder / report.file).write_bytes(content)
            steps[report.name] = _checked(report, expected, folder, version)

    with ThreadPoolExecutor(1) as pool:
        drawing = pool.submit(second.call, printing.charts, results) if needs_charts else None
        others = pool.submit(elsewhere)
        try:
            if drawing and not second.is_running:
                drawing.result()  # Only Typst lets another thread go on, so it should start soon.
            for report in _until_empty(waiting.pop):
                if drawing and report in needs_charts:
                    results.charts = drawing.result()
                steps[report.name] = _checked(report, report.write(results, folder / report.file), folder, version)
            results.save(folder)
        finally:
            waiting.clear()
        others.result()
    return {report.name: steps[report.name] for report in reports}


def _until_empty(take: Callable[[], Report[Results]]) -> Iterator[Report[Results]]:
    with suppress(IndexError):
        while True:
            yield take()


def _checked(report: Report[Results], expected: Mapping[str, int], folder: Path, version: str) -> Step:
    check = check_report(report, expected, report.count(folder / report.file))
    if not check.passed:
        raise FilingError(f"{report.file} was not written whole ({check.summary}). Check the disk, and run again.")
    return Step(report, version=version, checks=[check])
