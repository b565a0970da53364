"""Takes a finished build the rest of the way: writes its reports, and publishes it if its inputs are unchanged."""

import time
from collections.abc import Callable, Generator, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from checks.schemas import check_report
from pipelines.build.build import Step
from ratebureau.exhibits.tables import Report, Written
from ratebureau.filing.folder import Filing
from ratebureau.filing.hashing import Seen, changed_files, hash_files
from ratebureau.findings import FilingError, Finding
from ratebureau.output.publishing import publish
from ratebureau.output.results import Results

CHANGED_MEANWHILE = "changed during the run"


def write_reports(
    reports: Iterable[Report[Results]], results: Results, folder: Path, version: str, show: Callable[[str], None]
) -> Generator[Step, None, None]:
    """Writes the reports into `folder`, and yields each one's step as it is finished."""

    def checked(report: Report[Results], began: float, written: Written) -> Step:
        check = check_report(report, written() if callable(written) else written, report.count(folder / report.file))
        if not check.passed:
            raise FilingError(f"{report.file} was not written whole ({check.summary}). Check the disk, and run again.")
        return Step(report, version=version, checks=[check], seconds=time.perf_counter() - began)

    with ThreadPoolExecutor(1) as aside:
        unfinished = []
        for report in reports:
            show(report.title)
            began, written = time.perf_counter(), report.write(results, folder / report.file)
            if callable(written):
                unfinished.append(aside.submit(checked, report, began, written))
            else:
                yield checked(report, began, written)
        yield from (future.result() for future in unfinished)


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
