"""The expense study, and the loading that the other studies take from it."""

from assets.expenses.settings import Expenses
from ratebureau.study import Figure, Study

STUDY = Study(
    title="Expenses",
    position=20,
    section=Expenses,
    modules=("production", "adjustment", "discount", "uncollectible", "loading"),
    assumed="expense_constant_assumptions",
    cause="Expenses",
    headlines=[
        Figure("expense_provisions", "provision", "Production expense", "share", ("production",)),
        Figure("expense_provisions", "provision", "General expense", "share", ("general",)),
        Figure("lae_ratios", "lae_to_gross", "Loss adjustment expense", "share", ("average",)),
        Figure("premium_discount", "interstate", "Premium discount", "share"),
        Figure("uncollectible_provision", "selected", "Uncollectible premium", "share"),
        Figure("expense_loading", "permissible_loss_ratio", "Permissible loss ratio", "share"),
    ],
)
