"""Writes rate_pages.pdf, which has all that a carrier rates a policy with."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from assets.rating_values.rate_table import RATE_TABLES, expected_loss_rates_of, places_of, rates_of
from assets.reference.tables import codes_of
from assets.reports.confidential import published
from ratebureau.columns import AMOUNT, RATIO, TOTAL
from ratebureau.exhibits.display import show_cell, show_line
from ratebureau.exhibits.sheet import Heading, Sheet, Sheets
from ratebureau.exhibits.tables import Report
from ratebureau.output.results import Results
from ratebureau.printing import in_words, show
from ratebureau.reports.pdf import count_pdf
from ratebureau.reports.statement import Part, Statement

_MARKS = {
    "per_capita": ("P", "The rate is for one person."),
    "other": ("U", "The rate is for one unit of the class's own exposure."),
    "non_ratable": ("N", "A non-ratable element, charged beside its class and never modified."),
    "individual": ("A", "The bureau sets the rate for each risk."),
    "unrated": ("X", "The class is not experience rated."),
}
_TABLE_B = {
    "expected_losses_from": "Expected losses from",
    "expected_losses_to": "To",
    "credibility": "Credibility",
    "accident_limit": "Value of one accident",
    "limit_charge": "Limit charge",
    "weighted_charge": "Weighted charge",
}
_DEDUCTIBLES = {"loss_elimination_ratio": "Loss elimination ratio", "premium_credit": "Premium credit"}
_EXCESS = {
    "premium_factor": "Excess loss factors, as a share of the rate",
    "loss_cost_factor": "Excess loss factors, as a share of the loss cost",
    "excess_ratio": "Excess ratios, as a share of losses",
}


def _write(results: Results, path: Path) -> dict[str, int]:
    sheets, manifest = results.sheets, results.manifest
    is_of_loss_costs = any(
        sheets[name].value("basis") == "loss_costs"
        for name in ("indication_assumptions", "amendment_assumptions")
        if name in sheets
    )
    day, kind = results.effective_date, "loss costs" if is_of_loss_costs else "rates"
    pages = Statement(
        title=f"{manifest['state']} workers' compensation {kind} and rating values",
        context=f"For new and renewal policies that take effect on or after {in_words(day)}.",
        marks=[*results.marks, *["Proposed: not approved for use"] * ("order_assumptions" not in sheets)],
        result=manifest["stage"],
        parts=[
            *_values(sheets),
            _classes(sheets, is_of_loss_costs),
            *_columns(sheets.get("table_b"), "Table B: credibility and the value of one accident", _TABLE_B),
            *_columns(sheets.get("loss_elimination_ratios"), "Deductible credits", _DEDUCTIBLES, "deductible"),
            *_excess(sheets.get("excess_ratios"), is_of_loss_costs),
            *_discounts(None if is_of_loss_costs else sheets.get("discount_blocks")),
        ],
        footer=f"Effective {in_words(day)}",
    )
    path.write_bytes(document := pages.pdf())
    return {"bytes": len(document), "end marks": 1}


def _values(sheets: Sheets) -> Iterator[Part]:
    """Yields the values that hold for every class."""
    named = [
        *(("rating_values", line.name, line.label) for line in _lines(sheets.get("rating_values"))),
        *[("expense_constant_assumptions", "amount", "Expense constant")] * ("rating_values" not in sheets),
        (
            "experience_rating_parameters",
            "eligibility_premium",
            "Least premium over the experience period for a risk to be experience rated",
        ),
        ("experience_rating_parameters", "selected_accident_limit", "Largest value of one accident"),
    ]
    amendment = sheets.get("amendment_assumptions")
    if amendment and amendment.value("applies_to") == "in_force":
        named.append(("amendment_balance", "in_force_factor", "Factor on the unexpired premium of policies in force"))
    rows = [
        (label, "$" * (sheet.headings[column].kind.style == "dollars") + show_cell(sheet, column, 0))
        for table, column, label in named
        if (sheet := sheets.get(table)) and sheet.value(column) is not None
    ]
    note = "Expected loss rates, Table B, deductible credits, excess factors and discounts stay as they were approved."
    if rows or amendment:
        yield Part("Rating values", ["Value"], [""], rows, note=note * bool(amendment), is_headed=False)


def _lines(sheet: Sheet | None) -> Sequence[Heading]:
    return sheet.columns if sheet else ()


def _classes(sheets: Sheets, is_of_loss_costs: bool) -> Part:
    """Lists each class with its figures. A column that no class has a figure in is left out."""
    rates, classes, places = rates_of(sheets), sheets["classes"], places_of(sheets)
    codes = sorted({*rates.distinct("class_code"), *codes_of(classes, "individual")})
    rows = [classes.index[code,] for code in codes]
    marks = [_marks(classes, row) for row in rows]

    def figures(column: str, places: int) -> list[str]:
        values = (rates.value(column, rates.index[code,]) if (code,) in rates.index else None for code in codes)
        return [show(rates.headings[column].kind, value, places) for value in values]

    labels = {
        "Class": [" ".join([code, *(_MARKS[mark][0] for mark in own)]) for code, own in zip(codes, marks, strict=True)],
        "Name": [show_cell(classes, "name", row) for row in rows],
    }
    columns = {
        "Rate": [] if is_of_loss_costs else figures("proposed", places),
        "Loss\ncost": figures("loss_cost", places),
        "Minimum\npremium": figures("minimum_premium", 0),
        **{
            f"ELR\n{year}": [show(RATIO, own.get(code), 2) for code in codes]
            for year, own in expected_loss_rates_of(sheets).items()
        },
        "Hazard\ngroup": [show_cell(classes, "hazard_group", row) for row in rows],
    }
    labels, columns = ({head: own for head, own in part.items() if any(own)} for part in (labels, columns))
    legend = [f"{letter}: {meaning}" for mark, (letter, meaning) in _MARKS.items() if any(mark in own for own in marks)]
    legend += ["ELR: the expected loss rate of a policy year, for experience rating."] * any(
        "ELR" in c for c in columns
    )
    return Part(
        "Loss costs by class" if is_of_loss_costs else "Rates by class",
        list(labels),
        list(columns),
        list(zip(*labels.values(), *columns.values(), strict=True)),
        lead=" ".join(
            ["Figures are for $100 of payroll, unless the class is marked." if legend else "", *legend]
        ).strip(),
    )


def _marks(classes: Sheet, row: int) -> list[str]:
    marks = [classes.value(column, row) for column in ("exposure_basis", "kind")]
    is_unrated = not classes.value("experience_rated", row) and "non_ratable" not in marks
    return [mark for mark in (*marks, "unrated" * is_unrated) if mark in _MARKS]


def _columns(sheet: Sheet | None, title: str, heads: dict[str, str], key: str = "") -> Iterator[Part]:
    """Yields a table of some of a sheet's columns."""
    if sheet:
        named = ({key: sheet.headings[key].label} if key else {}) | heads
        columns = {head: own for name, head in named.items() if any(own := show_line(sheet, name))}
        rows = [row for row in zip(*columns.values(), strict=True) if any(row)]
        yield Part(title, [], list(columns), rows)


def _excess(sheet: Sheet | None, is_of_loss_costs: bool) -> Iterator[Part]:
    """Yields the excess loss factors by limit and hazard group: on the rate and the loss cost, or else on losses."""
    if sheet:
        shown = [
            name for name in _EXCESS if any(sheet.values[name]) and (name, is_of_loss_costs) != ("premium_factor", True)
        ]
        groups = [group for group in sheet.distinct("hazard_group") if group != TOTAL]
        for name in [name for name in shown if name != "excess_ratio"] or shown:
            texts = show_line(sheet, name)
            rows = [
                [show(AMOUNT, limit), *(texts[sheet.index[group, limit]] for group in groups)]
                for limit in sheet.distinct("limit")
            ]
            yield Part(_EXCESS[name], [], ["Limit on an accident", *groups], rows, lead="By hazard group.")


def _discounts(sheet: Sheet | None) -> Iterator[Part]:
    """Yields the premium discount table, with each block as a layer of standard premium."""
    if sheet:
        starts = [f"${start:,}" for (start,) in sheet.rows]
        layers = [*(f"From {low} to {high}" for low, high in pairwise(starts)), f"Over {starts[-1]}"]
        discounts = show_line(sheet, "discount")
        yield Part("Premium discount", ["Standard premium"], ["Discount"], list(zip(layers, discounts, strict=True)))


rate_pages = Report(
    title="Rate pages",
    description="What carriers rate with: each class's rate and minimum premium, and the tables of the rating plans.",
    file="rate_pages.pdf",
    needs=[RATE_TABLES],
    write=published(_write),
    count=count_pdf,
)
