"""When a run has a second process. This imports no library, so that it can be started before they are."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from ratebureau.filing.hashing import filing_files
from ratebureau.findings import FilingError
from ratebureau.second_process import SecondProcess

WORTH_A_PROCESS = 200_000  # Bytes of input. A smaller filing is done before a second process has started.


def start_if_worth_it(second: SecondProcess, folder: Path, is_first_run: bool = False) -> None:
    with suppress(FilingError, OSError):  # The run will meet it too.
        if not second.is_running and _size(folder) > WORTH_A_PROCESS:
            second.start()
            second.prepare(_get_ready_to_print)
            if is_first_run:
                second.prepare(partial(_get_ready_for_profiles, folder))


def _size(folder: Path) -> int:
    return sum(path.stat().st_size for path in filing_files(folder).values())


def _get_ready_to_print() -> None:
    from assets.reports import printing

    printing.get_ready()


def _get_ready_for_profiles(folder: Path) -> None:
    from assets import catalog
    from checks import expectations
    from ratebureau.exhibits.tables import Records

    inputs = catalog.open_filing(folder).inputs
    if any(isinstance(table, Records) and table.source in inputs for table in catalog.declarations()):
        expectations.get_ready()
