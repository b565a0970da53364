"""Writes a run's reports, and checks each by reading it back."""

import time
from pathlib import Path

from checks.schemas import check_report
from pipelines.build.build import Step
from ratebureau.exhibits.tables import Report
from ratebureau.findings import FilingError
from ratebureau.output.results import Results


def write_report(report: Report[Results], results: Results, folder: Path, version: str) -> Step:
    """Writes one report into `folder`. Raises FilingError if the file lacks anything that it should hold."""
    began, path = time.perf_counter(), folder / report.file
    check = check_report(report, report.write(results, path), report.count(path))
    if not check.passed:
        raise FilingError(f"{report.file} was not written whole ({check.summary}). Check the disk, and run again.")
    return Step(report, version=version, checks=[check], seconds=time.perf_counter() - began)
