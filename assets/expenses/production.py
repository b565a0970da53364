"""Exhibits I and II: production and general expense, net of the expense constant."""

from assets.evidence import far_apart
from assets.expenses.settings import ExpenseConstant
from assets.rules import IN_THOUSANDS, NO_CALENDAR_YEAR_MISSING
from ratebureau.columns import (
    AMOUNT,
    COUNT,
    DOLLARS,
    FACTOR,
    LABEL,
    NUMBER,
    RATIO,
    SHARE,
    SIGNED_DOLLARS,
    YEAR,
    Column,
)
from ratebureau.exhibits.rows import each, listed
from ratebureau.exhibits.tables import Assumptions, Exhibit, Input, Line, Rule

CALENDAR_YEAR = Column("calendar_year", "Calendar year", YEAR)
ITEMS = ("commission", "other_acquisition", "general")
ITEM = Column("item", "Expense", LABEL.only("commission", "other_acquisition", "production", "general"))
_GIVE_LEVELS = "The call doesn't have the manual year: give net_premium_level and gross_premium_level."

expense_constant_assumptions = Assumptions.of(
    ExpenseConstant, "expenses.expense_constant", "Expense constant assumptions"
)

stock_agency_expenses = Input(
    title="Stock agency premium and expenses",
    description="Calendar year premium and expenses of stock agency carriers.",
    keys=[CALENDAR_YEAR],
    columns=[
        Column("standard_premium", "Standard premium, net of deductible credits", DOLLARS),
        Column("large_deductible_premium", "Large deductible premium", DOLLARS),
        Column("commission", "Commission and brokerage", SIGNED_DOLLARS),
        Column("other_acquisition", "Other acquisition", SIGNED_DOLLARS),
        Column("general", "General expense", SIGNED_DOLLARS),
    ],
    rules=[NO_CALENDAR_YEAR_MISSING],
)

expense_premium_factors = Input(
    title="Expense premium factors",
    description="Factors that bring premium to the bureau's rate level, and take out the expense constant.",
    keys=[CALENDAR_YEAR],
    columns=[
        Column("premium_multiplier", "Multiplier to bureau level", FACTOR),
        Column("large_deductible_multiplier", "Large deductible multiplier", FACTOR),
        Column("expense_constant_removal", "Expense constant removal factor", SHARE),
    ],
    usual={
        "premium_multiplier": (0.4, 2.5),
        "large_deductible_multiplier": (0.4, 2.5),
        "expense_constant_removal": (0.8, 1),
    },
    cause="Expenses",
)

expense_constant_base = Input(
    title="Expense constant base",
    description="Stock agency carriers' policies and standard premium in the latest manual year.",
    keys=[Column("manual_year", "Manual year", YEAR)],
    columns=[
        Column("policy_count", "Policies", COUNT),
        Column("net_premium", "Net standard premium", DOLLARS),
        Column("gross_premium", "Gross standard premium", DOLLARS),
    ],
    rules=[
        Rule("count(expense_constant_base(manual_year=ANY).manual_year) == 1", "There is more than one year",
             "Keep the latest manual year alone."),
        Rule("net_premium <= gross_premium", "Net premium is above gross premium"),
        Rule("gross_premium >= 200 * policy_count", "The policies average under $200", IN_THOUSANDS, "warning"),
    ],
)  # fmt: skip

expense_ratios = Exhibit(
    title="Reported expense ratios",
    description="Commission as a share of net premium; other acquisition and general expense, of gross.",
    exhibit="Exhibit I",
    keys=[ITEM, CALENDAR_YEAR],
    across="calendar_year",
    rows=listed(item=ITEMS) * each("stock_agency_expenses"),
    lines=[
        Line("1", "premium", "Premium base", DOLLARS, {
            "item == 'commission'": "expense_premium_base.net_base",
            "otherwise": "expense_premium_base.gross_base",
        }),
        Line("2", "expense", "Expense", SIGNED_DOLLARS, {
            "item == 'commission'": "stock_agency_expenses.commission",
            "item == 'other_acquisition'": "stock_agency_expenses.other_acquisition",
            "otherwise": "stock_agency_expenses.general",
        }),
        Line("3", "ratio", "Reported ratio", NUMBER, "expense / premium"),
    ],
    rules=[Rule("ratio >= 0 and ratio < 0.3", "The expense ratio is outside 0% to 30%", severity="warning")],
)  # fmt: skip

expense_provisions = Exhibit(
    title="Production and general expense provisions",
    description="The average of the reported ratios, less what the expense constant already pays for.",
    exhibit="Exhibit I-B",
    keys=[ITEM],
    rows=listed(item=ITEM.kind.choices),
    lines=[
        Line("4", "average", "Average ratio", NUMBER, {
            "item == 'production'":
                "expense_provisions(item='commission').average"
                " + expense_provisions(item='other_acquisition').average",
            "otherwise": "average(expense_ratios.ratio)",
        }),
        Line("5", "offset", "Expense constant offset", RATIO, {
            "item == 'production'":
                "expense_provisions(item='commission').offset"
                " + expense_provisions(item='other_acquisition').offset",
            "otherwise": "expense_constant_offsets.offset",
        }),
        Line("6", "provision", "Provision", NUMBER, "average - offset"),
    ],
    rules=[Rule("provision >= 0", "The expense constant pays for more than the expense", severity="warning")],
)  # fmt: skip

expense_premium_base = Exhibit(
    title="Premium at bureau rate level",
    description="Standard earned premium net and gross of large deductibles, without the expense constant.",
    exhibit="Exhibit I-A",
    keys=[CALENDAR_YEAR],
    across="calendar_year",
    rows=each("stock_agency_expenses"),
    lines=[
        Line("1", "standard_premium", "Reported net premium", DOLLARS, "stock_agency_expenses.standard_premium"),
        Line("2", "premium_multiplier", "Multiplier to bureau level", FACTOR,
             "expense_premium_factors.premium_multiplier"),
        Line("3", "net_premium", "Net premium at bureau level", DOLLARS, "standard_premium * premium_multiplier"),
        Line("4", "large_deductible_premium", "Reported large deductible adjustment", DOLLARS,
             "stock_agency_expenses.large_deductible_premium"),
        Line("5", "large_deductible_multiplier", "Large deductible multiplier", FACTOR,
             "expense_premium_factors.large_deductible_multiplier"),
        Line("6", "large_deductible_adjustment", "Large deductible adjustment at bureau level", DOLLARS,
             "large_deductible_premium * large_deductible_multiplier"),
        Line("7", "gross_premium", "Gross premium at bureau level", DOLLARS,
             "net_premium + large_deductible_adjustment"),
        Line("8", "expense_constant_removal", "Expense constant removal factor", SHARE,
             "expense_premium_factors.expense_constant_removal"),
        Line("9", "expense_constant", "Expense constant dollars", DOLLARS,
             "gross_premium * (1 - expense_constant_removal)"),
        Line("10", "net_base", "Net premium base", DOLLARS, "net_premium - expense_constant"),
        Line("11", "gross_base", "Gross premium base", DOLLARS, "gross_premium - expense_constant"),
    ],
)  # fmt: skip

expense_constant_income = Exhibit(
    title="Expense constant income",
    description="What the expense constant brings in, and the premium that it is measured against.",
    exhibit="Exhibit II",
    uses=["on_level_factors", "rate_level_history"],
    lines=[
        Line("1", "policy_count", "Policies", COUNT, "sum(expense_constant_base.policy_count)"),
        Line("2", "income", "Expense constant income", DOLLARS, "policy_count * assumed.amount"),
        Line("3", "interstate_factor", "Interstate adjustment factor", RATIO.places(2),
             "assumed.interstate_factor"),
        Line("4", "adjusted_income", "Adjusted income", DOLLARS, "income * interstate_factor"),
        Line("5", "net_premium", "Net standard premium", DOLLARS, "sum(expense_constant_base.net_premium)"),
        Line("", "on_level", "Manual year's on-level factor", FACTOR,
             "first(on_level_factors(policy_year=max(expense_constant_base.manual_year)).premium, None)",
             optional=True),
        Line("5a", "net_premium_level", "Factor to current level, net", FACTOR,
             "first(assumed.net_premium_level, on_level)", advice=_GIVE_LEVELS),
        Line("5b", "current_net_premium", "Net premium at current level", DOLLARS,
             "net_premium * net_premium_level"),
        Line("6", "gross_premium", "Gross standard premium", DOLLARS, "sum(expense_constant_base.gross_premium)"),
        Line("6a", "gross_premium_level", "Factor to current level, gross", FACTOR,
             "first(assumed.gross_premium_level, on_level)", advice=_GIVE_LEVELS),
        Line("6b", "current_gross_premium", "Gross premium at current level", DOLLARS,
             "gross_premium * gross_premium_level"),
    ],
    rules=[
        far_apart("abs(ln(net_premium_level / on_level)) < 0.1 and abs(ln(gross_premium_level / on_level)) < 0.1"
                  " if given(on_level) and count(rate_level_history.effective_date) > 0 else True",
                  "factor to current level"),
    ],
)  # fmt: skip

expense_constant_offsets = Exhibit(
    title="Expense constant offsets",
    description="The expense constant's income divided among the expenses, as shares of premium.",
    exhibit="Exhibit II-A",
    keys=[ITEM],
    rows=listed(item=ITEMS).with_total("item"),
    lines=[
        Line("7", "share", "Share of the constant", SHARE, {
            "item == 'commission'": "(1 - assumed.general_share) * assumed.commission_share_of_production",
            "item == 'other_acquisition'":
                "(1 - assumed.general_share) * (1 - assumed.commission_share_of_production)",
            "otherwise": "assumed.general_share",
        }, rounded=False),
        Line("7a", "per_policy", "Per policy", AMOUNT.places(2), "share * assumed.amount",
             total="assumed.amount"),
        Line("7b", "income", "Income", DOLLARS, "share * expense_constant_income.adjusted_income",
             total="expense_constant_income.adjusted_income"),
        Line("8", "offset", "Expense constant offset", RATIO, {
            "item == 'commission'": "income / expense_constant_income.current_net_premium",
            "otherwise": "income / expense_constant_income.current_gross_premium",
        }),
    ],
    rules=[Rule("abs(sum(income) - income) <= 2", "The parts don't add up to the income", on="totals")],
)  # fmt: skip
