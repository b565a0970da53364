"""The rate table and the class book, as assets."""

import csv
from pathlib import Path

from assets.class_rates.book import count_class_book, write_class_book
from assets.reports.confidential import published
from ratebureau.exhibits.tables import Report
from ratebureau.output.figures import as_text, plain, write_csv
from ratebureau.output.results import Results

_NEEDS = ("class_rates", "class_rate_balance", "held_class_rates")
_FIGURES = ("current", "proposed", "change", "loss_cost")


def _write_rates(results: Results, path: Path) -> dict[str, int]:
    rates, classes, held = (results.sheets[name] for name in ("class_rates", "classes", "held_class_rates"))
    selected = results.sheets["selected_class_rates"].index if "selected_class_rates" in results.sheets else {}
    groups = list(map(str, classes.values["industry_group"]))

    def basis(key: tuple[str]) -> str:
        if key in selected:
            return "selected"
        if key not in held.index:
            return "new class"
        return f"{limit} limit" if (limit := held.value("limit", held.index[key])) else "formula"

    def figure(column: str, row: int) -> str:
        value = rates.value(column, row)
        return "" if value is None else plain(value, rates.headings[column].kind.decimals)

    rows = (
        [*map(as_text, (*key, groups[classes.index[key]])), *(figure(column, row) for column in _FIGURES), basis(key)]
        for row, key in enumerate(rates.rows)
    )
    write_csv(path, ("class_code", "industry_group", *_FIGURES, "basis"), rows)
    return {"classes": len(rates.rows)}


def _count_rates(path: Path) -> dict[str, int]:
    with path.open(encoding="utf-8", newline="") as file:
        return {"classes": len({row["class_code"] for row in csv.DictReader(file) if row["basis"]})}


class_rate_table = Report(
    title="Rate table",
    description="Each class's current and proposed rates, for carriers to load.",
    file="class_rates.csv",
    needs=_NEEDS,
    write=published(_write_rates),
    count=_count_rates,
)

class_book = Report(
    title="Class book",
    description="A page for each class, from its payroll and losses to its rate.",
    file="class_book.pdf",
    needs=_NEEDS,
    write=published(write_class_book),
    count=count_class_book,
)
