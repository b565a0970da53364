"""The `verify` command, which compares a filing with its published figures."""

from pathlib import Path
from tempfile import TemporaryDirectory

from checks.tie_out import tie_out_check
from pipelines.build.run import Request
from pipelines.cli import terminal
from pipelines.cli.run import build
from pipelines.cli.terminal import say
from ratebureau.filing.folder import published_file
from ratebureau.filing.loading import read_text
from ratebureau.findings import FilingError


def verify(folder: Path, verbose: bool) -> int:
    """Builds a filing in a temporary folder, prints each figure that differs, and returns the exit status."""
    read_text(folder)
    if published_file(folder) is None:
        raise FilingError(f"{folder} has no published.csv to verify against. Its header is table,row,column,value.")
    with TemporaryDirectory() as scratch:
        results = build(Request(folder, Path(scratch) / "verified"), verbose).results
    if results is None:
        return 1
    if differences := [tie for tie in results.ties if not tie.agrees]:
        rows = [(f"{t.table} {t.row} {t.column}", t.published, t.ours or "absent") for t in differences]
        terminal.table([("Figure", "Published", "Ours"), *rows], bold=[0])
    check = tie_out_check(results)
    if not check.passed and not differences:
        terminal.findings(results.findings, "warning", 10)
    say(check.summary, "green" if check.passed else "bold red")
    return int(not check.passed)
