"""Declares the reports as assets. One that may be published is written through `published`."""

from pathlib import Path

from assets import catalog
from assets.reports.confidential import published
from assets.reports.disclosures import disclosures
from assets.reports.printing import charts
from ratebureau.exhibits.tables import Report, options
from ratebureau.output.figures import FIGURES, count_figures, write_figures
from ratebureau.output.privacy import PUBLIC
from ratebureau.output.results import Results
from ratebureau.reports.findings_page import FINDINGS_PAGE, count_findings_page, write_findings_page
from ratebureau.reports.pdf import count_pdf, write_pdf
from ratebureau.reports.web_page import Signposts, count_web_page, write_web_page
from ratebureau.reports.workbook import count_workbook, write_workbook


def _write_web_page(results: Results, path: Path) -> dict[str, int]:
    sheets = results.sheets
    others = (report for report in catalog.reports() if report.file in PUBLIC and report.file != path.name)
    files = {own.file: own.title for own in others if all(sheets.keys() & options(need) for need in own.needs)}
    named = zip(own.column("class_code"), own.values["name"], strict=True) if (own := sheets.get("classes")) else ()
    signposts = Signposts(
        files, ("class_rates", "amended_rates"), {str(code): str(name) for code, name in named if name}
    )
    return write_web_page(results, charts(results), disclosures(results), signposts, path)


# It comes first, as it is typeset while the others are written.
exhibits_pdf = Report[Results](
    title="Filing as a PDF",
    description="The exhibits as they are filed, with numbered lines, formulas and charts.",
    file="exhibits.pdf",
    write=published(lambda results, path: write_pdf(results, charts(results), disclosures(results), path)),
    count=count_pdf,
)

figures = Report(
    title="Figures",
    description="Every number of every summary and derived table, tied out against published.csv.",
    file=FIGURES,
    write=write_figures,
    count=count_figures,
)

exhibits_workbook = Report(
    title="Workbook",
    description="The exhibits with live formulas: change an input, and the rate change follows. It is confidential.",
    file="exhibits.xlsx",
    write=write_workbook,
    count=count_workbook,
)

web_page = Report[Results](
    title="Web page",
    description="The whole filing in one page that works offline. Any figure opens its formula.",
    file="index.html",
    write=published(_write_web_page),
    count=count_web_page,
)

findings_page = Report(
    title="Findings page",
    description="Each finding with its message, each carrier's deliveries, and every check. It is confidential.",
    file=FINDINGS_PAGE,
    write=write_findings_page,
    count=count_findings_page,
)
