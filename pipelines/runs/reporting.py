"""Writes a run's reports side by side, as Typst and the disk let other threads go on."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from checks.schemas import check_report
from pipelines.runs.steps import Step
from ratebureau.exhibits.tables import Report
from ratebureau.findings import FilingError
from ratebureau.output.results import Results


def write_reports(reports: Sequence[Report[Results]], results: Results, folder: Path, version: str) -> dict[str, Step]:
    """The manifest and the trace too."""

    def write(report: Report[Results]) -> Step:
        check = check_report(report, report.write(results, folder / report.file), report.count(folder / report.file))
        if not check.passed:
            raise FilingError(f"{report.file} was not written whole ({check.summary}). Check the disk, and run again.")
        return Step(report, version=version, checks=[check])

    with ThreadPoolExecutor(2) as pool:
        typeset = {report.name: pool.submit(write, report) for report in reports if report.file.endswith(".pdf")}
        # The page comes first. It waits for the PDF's charts, so that the rest is written while Typst works.
        others = sorted(reports, key=lambda report: not report.file.endswith(".html"))
        steps = {report.name: write(report) for report in others if report.name not in typeset}
        results.save(folder)
        steps |= {name: future.result() for name, future in typeset.items()}
    return {report.name: steps[report.name] for report in reports}
