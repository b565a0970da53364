"""The expense loading: the provisions put together, for the other studies to use."""

from assets.expenses.settings import Loading
from ratebureau.columns import FACTOR, NUMBER, SHARE
from ratebureau.exhibits.tables import Assumptions, Exhibit, Line, Rule

loading_assumptions = Assumptions.of(Loading, "expenses.loading", "Expense loading assumptions")

expense_loading = Exhibit(
    title="Expense loading",
    description="How a dollar of premium divides among losses and expenses.",
    exhibit="Exhibit VI",
    assumed="loading_assumptions",
    uses=["profit_provision"],
    optional=True,
    lines=[
        Line("1", "production", "Production expense", NUMBER, "expense_provisions(item='production').provision"),
        Line("2", "premium_discount", "Premium discount", SHARE, "premium_discount.interstate"),
        Line("3", "uncollectible", "Uncollectible premium", SHARE, "uncollectible_provision.selected"),
        Line("4", "profit", "Profit and contingencies", NUMBER, "first(assumed.profit, profit_provision.profit)"),
        Line("5", "taxes", "Taxes and fund", SHARE, "assumed.premium_tax + assumed.other_taxes + assumed.fund",
             rounded=False),
        Line("6", "variable_expenses", "Variable expenses", SHARE,
             "production + premium_discount + uncollectible + profit + taxes"),
        Line("7", "general", "General expense", NUMBER, "expense_provisions(item='general').provision"),
        Line("8", "lae_ratio", "LAE ratio", NUMBER, "lae_ratios(calendar_year='average').lae_to_gross"),
        Line("9", "permissible_loss_ratio", "Permissible loss ratio", FACTOR,
             "(1 - variable_expenses - general) / (1 + lae_ratio + assumed.assessment)"),
        Line("10", "fixed_expenses", "Fixed expenses", SHARE, "1 - variable_expenses - permissible_loss_ratio"),
        Line("11", "permissible_loss_and_lae_ratio", "Permissible loss and LAE ratio", FACTOR,
             "permissible_loss_ratio * (1 + lae_ratio)"),
        Line("12", "loss_cost_share", "Loss cost share of the rate", FACTOR, "1 - variable_expenses - general"),
    ],
    rules=[
        Rule("abs(permissible_loss_ratio + fixed_expenses + variable_expenses - 1) < 0.00005",
             "The three parts of premium don't add up to 1"),
    ],
)  # fmt: skip
