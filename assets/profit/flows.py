"""Works out the flows to the insurer's owners, and the loss ratio at which they earn the target return."""

from dataclasses import replace

from assets.profit.patterns import FINE, YEAR
from assets.rules import agrees
from ratebureau.columns import NUMBER, SETTING, SHARE, Column
from ratebureau.exhibits.rows import each, listed
from ratebureau.exhibits.tables import Exhibit, Line, Rule

profit_expenses = Exhibit(
    title="Expenses in the profit model",
    description="All that the expense loading takes from premium, except profit.",
    uses=["loading_assumptions", "expense_provisions", "premium_discount", "uncollectible_provision"],
    printed=False,
    lines=[
        Line("", "of_the_loading", "Expenses of the loading, less profit", NUMBER,
             "expense_provisions(item='production').provision + premium_discount.interstate"
             " + uncollectible_provision.selected + loading_assumptions.premium_tax + loading_assumptions.other_taxes"
             " + loading_assumptions.fund + expense_provisions(item='general').provision"
             " if given(loading_assumptions.fund) else None", optional=True,
             footnote="production, premium discount, uncollectible premium, taxes, the fund and general expense "
                      "(Exhibit VI)"),
        Line("", "expenses", "Expenses", SHARE, "first(assumed.expenses, of_the_loading)", rounded=False),
    ],
    rules=[agrees("agree(assumed.expenses, of_the_loading)", "share of expenses in [profit]")],
)  # fmt: skip

# For $1 of premium, in a table that has a `loss_ratio` for each row.
_FLOWS = [
    Line("1", "unearned", "Unearned premium", NUMBER, "sum(later(pattern(year=ANY).premium_earned))",
         footnote="the premium that is earned in later years (Exhibit P-2)"),
    Line("2", "unpaid", "Unpaid losses", NUMBER, "loss_ratio * (sum(later(pattern(year=ANY).losses_paid)) - unearned)",
         footnote="the loss ratio × [the share of losses that is paid in later years − (1)]"),
    Line("3", "surplus", "Surplus", NUMBER, "(unearned + unpaid) / assumed.reserves_to_surplus"),
    Line("4", "invested", "Invested", NUMBER,
         "unearned + unpaid + surplus - sum(later(pattern(year=ANY).premium_collected))",
         footnote="(1) + (2) + (3) − the premium that is not yet collected"),
    Line("5", "underwriting", "Underwriting income", NUMBER,
         "pattern.premium_earned * (1 - loss_ratio) - pattern.expenses_paid * profit_expenses.expenses",
         footnote="premium earned × [1 − the loss ratio] − expenses paid"),
    Line("6", "investment", "Investment income", NUMBER,
         "assumed.investment_yield * first(this(year=year - 1).invested, 0)",
         footnote="the investment yield × the year before's (4)"),
    Line("7", "flow", "Flow to the owners", NUMBER,
         "(underwriting + investment) * (1 - assumed.tax_rate) - surplus + first(this(year=year - 1).surplus, 0)",
         footnote="[(5) + (6)] × [1 − the tax rate] − the rise in (3)"),
    Line("8", "value", "Value at the target return", NUMBER, "flow / (1 + assumed.target_return) ** year",
         total="sum(value)"),
]  # fmt: skip
_FLOWS = [replace(line, rounded=False) for line in _FLOWS]

trial_flows = Exhibit(
    title="Flows at two trial loss ratios",
    description="The flows at loss ratios of 0 and 1. Their value is a straight line in the loss ratio.",
    keys=[Column("loss_ratio", "Loss ratio", SETTING), YEAR],
    rows=(listed(loss_ratio=(0, 1)) * each("cash_flow_patterns")).with_total("year"),
    aliases={"pattern": "cash_flow_patterns"},
    printed=False,
    lines=_FLOWS,
)

profit_provision = Exhibit(
    title="Provision for profit",
    description="The loss ratio at which the flows to the owners are worth 0 at the target return. It holds losses, "
    "LAE and assessments on losses.",
    exhibit="Exhibit P-3",
    uses=["loading_assumptions"],
    lines=[
        Line("1", "without_losses", "Value of the flows at a loss ratio of 0", FINE,
             "trial_flows(loss_ratio=0, year='total').value", rounded=False,
             footnote="the flows of Exhibit P-4 at that loss ratio, discounted at the target return"),
        Line("2", "with_losses", "Value of the flows at a loss ratio of 1", FINE,
             "trial_flows(loss_ratio=1, year='total').value", rounded=False, footnote="the same"),
        Line("3", "loss_ratio", "Loss ratio", NUMBER, "without_losses / (without_losses - with_losses)"),
        Line("4", "expenses", "Expenses", SHARE, "profit_expenses.expenses", rounded=False),
        Line("5", "profit", "Profit and contingencies", NUMBER, "1 - loss_ratio - expenses"),
        Line("6", "typed", "Typed provision, which the rates take", NUMBER, "first(loading_assumptions.profit, None)",
             rounded=False, optional=True),
    ],
    rules=[
        Rule("with_losses < without_losses", "At this yield, more losses would earn the owners more",
             "Check profit.investment_yield and profit.target_return: both are fractions.",
             quotes=("assumed.investment_yield", "assumed.target_return")),
        Rule("loss_ratio >= 0 or with_losses >= without_losses", "The loss ratio comes out below 0",
             "Even with no losses, the flows miss the target return. Check target_return, reserves_to_surplus and "
             "expenses under [profit].", quotes=("loss_ratio", "assumed.target_return", "expenses")),
        agrees("agree(typed, profit)", "profit provision"),
    ],
)  # fmt: skip

equity_flows = Exhibit(
    title="Flows to the owners",
    description="For $1 of premium at the loss ratio of Exhibit P-3, at the end of each year. Losses are incurred as "
    "premium is earned.",
    exhibit="Exhibit P-4",
    keys=[YEAR],
    rows=each("cash_flow_patterns").with_total("year"),
    aliases={"pattern": "cash_flow_patterns"},
    lines=[Line("", "loss_ratio", "Loss ratio", NUMBER, "profit_provision.loss_ratio", printed=False), *_FLOWS],
    rules=[
        Rule("abs(value) <= 0.00005001 * (profit_provision.without_losses - profit_provision.with_losses)",
             "The flows are not worth 0 at the target return", "That is a fault in ratebureau: please report it.",
             on="totals"),
    ],
)  # fmt: skip
