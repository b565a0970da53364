"""Checks that the current class rates are the ones that were approved, and not merely the ones that were filed."""

from collections.abc import Iterator

from assets.class_rates.inputs import CLASS, RATE
from assets.financial_calls.on_level import EFFECTIVE, date_in_force
from ratebureau.columns import CHANGE, DOLLARS, Column
from ratebureau.exhibits.rows import Row, found_by
from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.exhibits.tables import Exhibit, Input, Line, Rule
from ratebureau.exhibits.terms import Value
from ratebureau.filing.settings import Settings


def _this_years_change(settings: Settings, sheets: Sheets) -> Iterator[dict[str, Value]]:
    """Yields the change in standard premium that this filing's class rates are balanced to.

    A group's target is a change in manual rates, so the change in its collectible premium ratio is taken back out.
    """
    if balance := sheets.get("class_rate_balance"):
        groups, proposed = sheets.get("industry_group_changes"), 0.0
        for key, row in balance.index.items():
            ratio = groups.value("ratio_change", groups.index[key]) if groups and key in groups.index else 1
            proposed += balance.value("current_premium", row) * (1 + balance.value("target", row)) / ratio
        current = sum(balance.value("current_premium", row) for row in balance.body)
        yield {"effective_date": str(date_in_force(settings)), "change": round(proposed / current - 1, 4)}


filed_rate_changes = Input(
    title="Filed changes in rate level",
    description="The overall change that each earlier filing's class rates were made for. Rolling forward writes it.",
    keys=[EFFECTIVE],
    columns=[Column("change", "Filed change", CHANGE)],
    gains=_this_years_change,
    optional=True,
    carried=True,
)

filed_class_rates = Input(
    title="Filed class rates",
    description="The rates that last year's filing proposed. Rolling forward writes them.",
    keys=[CLASS],
    columns=[Column("rate", "Filed rate", RATE)],
    current={"rate": "class_rates.proposed"},
    optional=True,
    carried=True,
)


def _last_filing(filed_rate_changes: Sheet) -> list[Row]:
    return [filed_rate_changes.keyed(row) for row in filed_rate_changes.body[-1:]]


current_rate_level = Exhibit(
    title="Level of the current rates",
    description="The change that the current class rates hold, against those approved since last year's filing. "
    "Premium is on the latest year's payroll, in the classes that have both a filed and a current rate.",
    exhibit="Exhibit C-15",
    keys=[EFFECTIVE],
    rows=found_by(_last_filing),
    aliases={"rated": "class_rate_limits", "last": "filed_class_rates"},
    uses=["filed_class_rates"],
    optional=True,
    omitted_when_empty=True,
    lines=[
        Line("1", "filed", "Filed change", CHANGE, "filed_rate_changes.change"),
        Line("2", "filed_premium", "Premium at the filed rates", DOLLARS,
             "sum(own.payroll * last(class_code=own.class_code).rate for own in rated"
             " if given(last(class_code=own.class_code).class_code)) / 100",
             footnote="payroll / 100 × last year's proposed rate, summed over the classes"),
        Line("3", "current_premium", "Premium at the current rates", DOLLARS,
             "sum(own.payroll * own.current for own in rated"
             " if given(last(class_code=own.class_code).class_code)) / 100",
             footnote="the same, at the current rates"),
        Line("4", "held", "Change in the current rates", CHANGE,
             "(1 + filed) * current_premium / filed_premium - 1 if filed_premium > 0 else filed"),
        Line("5", "approved", "Approved change", CHANGE,
             "product(1 + level.change if level.effective_date >= effective_date"
             " and level.effective_date < filing_dates.effective_date else 1"
             " for level in rate_levels(effective_date=ANY)) - 1",
             footnote="the changes in rate_levels from the filed date on, compounded"),
    ],
    rules=[
        # Rates in whole cents, and a change that is approved to a tenth of a point, each miss by a little.
        Rule("abs(held - approved) <= 0.002",
             "The current class rates are not on the level that rate_levels says was approved",
             "Put the approved rates in the rate column of inputs/classes, or correct inputs/rate_levels. If both are "
             "right, remove inputs/filed_rate_changes.", quotes=("filed", "held", "approved")),
    ],
)  # fmt: skip
