"""Writes findings.html: the bureau's own page of a run's findings, with their messages. It is confidential."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ratebureau.output.results import FindingGroup, Results
from ratebureau.reports.grids import grid
from ratebureau.reports.pages import write_page
from ratebureau.reports.public_copy import tables_by_carrier

FINDINGS_PAGE = "findings.html"


def write_findings_page(results: Results, path: Path) -> dict[str, int]:
    """Writes the page of a finished run: its findings, what each carrier delivered, and every check."""
    tables = [sheet for sheet in tables_by_carrier(results.sheets) if sheet.rows and sheet.origin == "summed"]
    laid_out = partial(grid, sheets=results.sheets)
    write_page(FINDINGS_PAGE, path, findings=results.findings, results=results, tables=tables, grid=laid_out)
    return {"kinds": len(results.findings), "page ends": 1}


def write_failed_run_page(findings: Sequence[FindingGroup], folder: Path) -> None:
    """Writes the page of a run that published nothing."""
    write_page(FINDINGS_PAGE, folder / FINDINGS_PAGE, findings=findings, results=None, tables=())


def count_findings_page(path: Path) -> dict[str, int]:
    """Counts what the written page holds, to show that it is whole."""
    page = path.read_bytes()
    return {"kinds": page.count(b'<section class="kind'), "page ends": page.count(b"</html>")}
