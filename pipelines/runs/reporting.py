"""Writes a run's reports side by side: the charts and the PDFs in the second process, and the rest in this one."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from assets.reports.printing import charts, typeset
from checks.schemas import check_report
from pipelines.runs.steps import Step
from ratebureau.exhibits.tables import Report
from ratebureau.findings import FilingError
from ratebureau.output.results import Results
from ratebureau.second_process import SecondProcess


def write_reports(
    reports: Sequence[Report[Results]], results: Results, folder: Path, version: str, second: SecondProcess
) -> dict[str, Step]:
    """The manifest and the trace too."""
    pdfs, pages = ([report for report in reports if report.file.endswith(end)] for end in (".pdf", ".html"))
    printed = results.as_printed() if second.is_running else results

    def write_pdf(report: Report[Results]) -> Mapping[str, int]:
        expected, document = second.call(typeset, report.name, replace(printed, charts=drawn.result()))
        (folder / report.file).write_bytes(document)
        return expected

    with ThreadPoolExecutor(1) as pool:
        drawn = pool.submit(second.call, charts, printed) if pdfs or pages else pool.submit(dict)
        typesetting = {report: pool.submit(write_pdf, report) for report in pdfs}
        if not second.is_running:
            drawn.result()  # Only Typst lets another thread go on, so it should start soon.
        expected = {own: own.write(results, folder / own.file) for own in reports if own not in (*pdfs, *pages)}
        results.save(folder)
        results.charts = drawn.result()
        expected |= {page: page.write(results, folder / page.file) for page in pages}
        expected |= {report: future.result() for report, future in typesetting.items()}
    return {report.name: _checked(report, expected[report], folder, version) for report in reports}


def _checked(report: Report[Results], expected: Mapping[str, int], folder: Path, version: str) -> Step:
    check = check_report(report, expected, report.count(folder / report.file))
    if not check.passed:
        raise FilingError(f"{report.file} was not written whole ({check.summary}). Check the disk, and run again.")
    return Step(report, version=version, checks=[check])
