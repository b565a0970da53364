"""The expense call, through to the expense study's two summary tables."""

from dataclasses import replace

from assets.expenses import adjustment, production
from assets.records.editing import edited, profile
from assets.records.landing import Extract, raw_table
from assets.records.summing import same_columns, summed
from checks.expectations import Bound
from ratebureau.columns import CARRIER, SETTING, SIGNED_DOLLARS, Column
from ratebureau.exhibits.tables import Assumptions

_PRODUCTION, _ADJUSTMENT = production.stock_agency_expenses.columns, adjustment.adjustment_expenses.columns

EXPENSE_CALL = Extract(
    name="expense_call",
    title="Expense call",
    description="Each carrier's calendar year premium, expenses and losses.",
    columns=[
        Column("carrier", "Carrier", CARRIER),
        production.CALENDAR_YEAR,
        *(replace(column, kind=SIGNED_DOLLARS) for column in (*_PRODUCTION, *_ADJUSTMENT)),
    ],
    dollars=["standard_premium"],
    key=["carrier", "calendar_year"],
)

expense_period = Assumptions(
    title="Expense period",
    description="How many of the latest calendar years are taken from the expense call.",
    section="expenses",
    columns=[Column("years", "Calendar years", SETTING)],
)

raw_expense_call = raw_table(EXPENSE_CALL)
expense_call = edited(EXPENSE_CALL, "financial_calls/expense_call", uses=["carriers"])
expense_call_profile = profile(
    EXPENSE_CALL, "", "", [Bound("expense_ratio", "Expense ratio", "largest_expense_ratio", of="standard_premium")]
)

stock_agency_expenses = summed(
    production.stock_agency_expenses,
    "financial_calls/stock_agency_expenses",
    same_columns("expense_call", [production.CALENDAR_YEAR, *_PRODUCTION]),
    needs=["expense_call", "carriers", "expense_period"],
)

adjustment_expenses = summed(
    adjustment.adjustment_expenses,
    "financial_calls/adjustment_expenses",
    same_columns("expense_call", [production.CALENDAR_YEAR, *_ADJUSTMENT]),
    needs=["expense_call", "expense_period"],
)
