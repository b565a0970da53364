"""When a run has a second process. This imports no library, so that it can be started before they are."""

from contextlib import suppress
from importlib import import_module
from pathlib import Path

from ratebureau.filing.hashing import filing_files
from ratebureau.findings import FilingError
from ratebureau.second_process import SecondProcess

WORTH_A_PROCESS = 200_000  # Bytes of input. A smaller filing is done before a second process has started.


def start_if_worth_it(second: SecondProcess, folder: Path) -> None:
    with suppress(FilingError, OSError):  # The run will meet it too.
        if (
            not second.is_running
            and sum(path.stat().st_size for path in filing_files(folder).values()) > WORTH_A_PROCESS
        ):
            second.start()
            second.prepare(_get_ready)


def _get_ready() -> None:
    import_module("assets.reports.printing").get_ready()
