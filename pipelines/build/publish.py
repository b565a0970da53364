"""Takes a finished build the rest of the way: writes its reports, and publishes it if its inputs are unchanged."""

import time
from collections.abc import Callable, Mapping
from pathlib import Path

from checks.schemas import check_report
from pipelines.build.build import Step
from ratebureau.exhibits.tables import Report
from ratebureau.filing.folder import Filing
from ratebureau.filing.hashing import Seen, changed_files, hash_files
from ratebureau.findings import FilingError, Finding
from ratebureau.output.publishing import publish
from ratebureau.output.results import Results

CHANGED_MEANWHILE = "changed during the run"


def write_report(report: Report[Results], results: Results, folder: Path, version: str) -> Step:
    """Writes one report into `folder`. Raises FilingError if the file lacks anything that it should hold."""
    began, path = time.perf_counter(), folder / report.file
    check = check_report(report, report.write(results, path), report.count(path))
    if not check.passed:
        raise FilingError(f"{report.file} was not written whole ({check.summary}). Check the disk, and run again.")
    return Step(report, version=version, checks=[check], seconds=time.perf_counter() - began)


def publish_if_unchanged(filing: Filing, files: Mapping[str, Seen], out: Path, announce: Callable[[], None]) -> None:
    """Calls `announce` and publishes the output, unless the filing's files have changed since the run began."""
    before, after = (
        {name: seen.sha256 for name, seen in each.items()} for each in (files, hash_files(filing.folder, files))
    )
    if changes := changed_files(before, after):
        message = f"{'; '.join(changes)} during the run, so nothing was published."
        raise FilingError(Finding("error", CHANGED_MEANWHILE, message, "Run again once copying has ended."))
    announce()
    publish(out)
