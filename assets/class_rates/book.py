"""Writes class_book.pdf, which has a page for each class.

Typst takes five times as long over a table as over the same figures in lines of text. So the headings and notes are
a blank form, which is stored once, and a page is a few columns of text that are set over it.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from assets.class_rates.inputs import PARTITION
from assets.reports.confidential import published
from ratebureau.columns import DOLLARS, TOTAL
from ratebureau.exhibits.display import show_cell, show_column, show_line
from ratebureau.exhibits.sheet import Key, Sheets
from ratebureau.exhibits.tables import Report
from ratebureau.output.results import Results
from ratebureau.printing import as_change, show
from ratebureau.reports.grids import footnotes, numbered
from ratebureau.reports.typesetting import typeset
from ratebureau.reports.withholding import WITHHELD

_TEMPLATE = Path(__file__).with_name("book.typ")
_LONGEST_REASON = 330  # What the page has room for. The filing prints it whole.
_WITHHELD = (
    "The experience is withheld: the class has fewer than three risks in a year, or its figures would give another "
    "class's back by subtraction. The rate takes it into account."
)
_LONGEST_NAME = 90
_THIN = "A year's claims are withheld where it has fewer than three, or would give those of such a year back."
_BASES = {
    "per_capita": "The payroll column counts persons. Pure premiums and rates are for one person.",
    "other": "The payroll column counts the class's own units of exposure. Pure premiums and rates are for one unit.",
}
_RATE_LINES = (
    "(5) Industry group's multiplier",
    "(6) Rate before limits",
    "(7) Swing limits",
    "(8) Proposed rate",
    "(9) Current rate",
    "(10) Change",
    "(11) Loss cost",
)
_RATE_NOTES = (
    ("(6)", "total of (4) × (5) × any loading for credit programs"),
    ("(7)", "(9) × [1 + the industry group's change ± swing], rounded inwards"),
    ("(8)", "the selected rate, or else (6) held within (7)"),
)


def write_class_book(results: Results, path: Path) -> dict[str, int]:
    """Writes the book, and returns how many pages it should have."""
    book, pure_premiums = _Book(results.sheets), results.sheets["class_pure_premiums"]
    codes = results.sheets["class_rates"].distinct("class_code")
    form = {
        "title": results.title,
        "marks": results.marks,
        "heads": [
            "Payroll",
            *book.reported.values(),
            *(show(PARTITION.kind, name) for name in (*book.partitions, TOTAL)),
        ],
        "before_losses": 1 + len(book.reported),
        "years": [str(year) for year in book.years],
        "pure_premium_lines": [numbered(line) for line in pure_premiums.columns],
        "rate_lines": _RATE_LINES,
        "footnotes": [*footnotes(pure_premiums), *_RATE_NOTES],
        "basis": book.basis,
    }
    pages = {"form": list(typeset(_TEMPLATE, form, tagged=False)), "pages": [book.page(code) for code in codes]}
    path.write_bytes(typeset(_TEMPLATE, form | pages, tagged=False))
    return {"pages": len(codes), "end marks": 1}


def count_class_book(path: Path) -> dict[str, int]:
    """Counts the pages and end marks of the written book, to show that it is whole."""
    document = path.read_bytes()
    return {"pages": len(re.findall(rb"/Type ?/Page\b", document)), "end marks": document.count(b"%%EOF", -10)}


@dataclass
class _Book:
    """Looks up what each class's page prints."""

    sheets: Sheets

    @cached_property
    def years(self) -> list[int]:
        return self.sheets["class_years"].distinct("policy_year")

    @cached_property
    def partitions(self) -> list[str]:
        return self.sheets["class_partitions"].distinct("partition")

    @property
    def reported(self) -> dict[str, str]:
        """Returns the heading of each column that comes straight from the unit claims, if the filing has those."""
        return {"claim_count": "Claims", "reported": "Reported"} if "class_claims" in self.sheets else {}

    @property
    def places(self) -> int:
        return int(self.sheets["class_rate_assumptions"].value("places"))

    @property
    def basis(self) -> str:
        standards = "; ".join(
            f"{show(PARTITION.kind, key[0]).lower()} ${self._text('class_partitions', 'full_credibility', key)}"
            for key in self.sheets["class_partitions"].rows
        )
        power, swing = (self._text("class_rate_assumptions", column, ()) for column in ("credibility_power", "swing"))
        return (
            "Reported losses are as the unit data has them. Adjusted losses are at ultimate, on the proposed level. "
            "Pure premiums and rates are per $100 of payroll. "
            f"Full credibility: {standards}. Credibility power: {power}. Swing: {swing}."
        )

    def page(self, code: str) -> dict[str, object]:
        """Returns the text of one class's page, column by column."""
        classes = self.sheets["classes"]
        row = classes.index[code,]
        group = classes.value("industry_group", row)
        payroll = [self._figure("class_payroll", "payroll", (code, year)) for year in self.years]
        losses = [
            [self._figure("class_losses", "losses", (code, year, partition)) for year in self.years]
            for partition in self.partitions
        ]
        losses.append([sum(year) for year in zip(*losses, strict=True)])
        is_withheld = any(amount is WITHHELD for amounts in (payroll, *losses) for amount in amounts)
        hidden = "\n".join([str(WITHHELD)] * (len(self.years) + 1))
        reported = [
            [self._figure("class_claims", column, (code, year)) for year in self.years] for column in self.reported
        ]
        is_thin = not is_withheld and any(amount is WITHHELD for amounts in reported for amount in amounts)
        return {
            "code": code,
            "name": " ".join(show_cell(classes, "name", row).split())[:_LONGEST_NAME],
            "groups": ", hazard group ".join(show_cell(classes, of, row) for of in ("industry_group", "hazard_group")),
            "amounts": [hidden if is_withheld else _with_total(amounts) for amounts in (payroll, *reported, *losses)],
            "pure_premiums": [self._pure_premiums(code, partition) for partition in (*self.partitions, TOTAL)],
            "rate": self._rate(group, code),
            "remark": " ".join(
                filter(None, (_WITHHELD * is_withheld, _THIN * is_thin, *self._remarks(code, sum(payroll))))
            ),
        }

    def _pure_premiums(self, code: str, partition: str) -> str:
        sheet = self.sheets["class_pure_premiums"]
        row = sheet.index[code, partition]
        if partition == TOTAL:
            return "\n".join(show(line.kind, sheet.value(line.name, row), self.places) for line in sheet.columns)
        return "\n".join([show_column(sheet, line.name)[row] for line in sheet.columns])

    def _rate(self, group: str, code: str) -> str:
        rates = self.sheets["class_rates"]
        change = rates.value("change", rates.index[code,])
        limits = [self._text("class_rate_limits", column, (group, code)) for column in ("lowest", "highest")]
        is_limited = limits[0] and not self._text("selected_class_rates", "rate", (code,))
        lines = (
            self._text("class_rate_balance", "multiplier", (group,)),
            self._text("class_rates", "unlimited", (code,)),
            " to ".join(limits) if is_limited else "none",
            *(self._text("class_rates", column, (code,)) for column in ("proposed", "current")),
            "" if change is None else as_change(1 + change),
            self._text("class_rates", "loss_cost", (code,)),
        )
        return "\n".join(lines)

    def _remarks(self, code: str, payroll: float) -> Sequence[str]:
        limit, reason = (
            self._text("held_class_rates", "limit", (code,)),
            self._text("selected_class_rates", "reason", (code,)),
        )
        reason = " ".join(reason.split())
        reason = reason if len(reason) <= _LONGEST_REASON else f"{reason[:_LONGEST_REASON]}…"
        return (
            "" if self._text("class_rates", "current", (code,)) else "A new class, which has no swing limits.",
            _BASES.get(self.sheets["classes"].value("exposure_basis", self.sheets["classes"].index[code,]), ""),
            "" if payroll else "With no payroll of its own, the class has no credibility.",
            ""
            if (loading := self._text("class_rates", "loading", (code,))) == "1.0000"
            else f"Loaded by {loading} for credit programs.",
            limit and f"Held at the {limit} swing limit.",
            self._text("selected_class_rates", "rate", (code,))
            and f"The rate is selected{': ' + reason if reason else '.'}",
        )

    def _figure(self, table: str, column: str, key: Key) -> float:
        row = self.sheets[table].index.get(key)
        figure: float = 0 if row is None else self.sheets[table].value(column, row)
        return figure

    def _text(self, table: str, column: str, key: Key) -> str:
        sheet = self.sheets.get(table)
        return show_line(sheet, column)[sheet.index[key]] if sheet and key in sheet.index else ""


def _with_total(amounts: Sequence[float]) -> str:
    total = WITHHELD if any(amount is WITHHELD for amount in amounts) else sum(amounts)
    return "\n".join(show(DOLLARS, amount, 0) for amount in (*amounts, total))


class_book = Report(
    title="Class book",
    description="A page for each class, from its payroll and losses to its rate.",
    file="class_book.pdf",
    needs=["class_rates", "class_rate_balance", "held_class_rates"],
    write=published(write_class_book),
    count=count_class_book,
)
