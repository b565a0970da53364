"""The rating values, and the minimum premium that they give a class."""

from assets.rating_values.settings import RatingValues
from assets.rules import agrees
from ratebureau.columns import AMOUNT, FACTOR, RATIO
from ratebureau.exhibits.tables import Assumptions, Exhibit, Line, Rule

rating_value_assumptions = Assumptions.of(RatingValues, "rating_values", "Rating value assumptions")

rating_values = Exhibit(
    title="Rating values",
    description="A class's minimum premium is its rate × (2) + (1), in whole dollars, and at most (3). A class that "
    "is not rated on payroll takes its rate + (1). The rate pages list each class's.",
    exhibit="Exhibit T-1",
    uses=["expense_constant_assumptions"],
    lines=[
        Line("1", "expense_constant", "Expense constant", AMOUNT,
             "first(assumed.expense_constant, expense_constant_assumptions.amount, None)", rounded=False,
             optional=True),
        Line("2", "minimum_premium_multiplier", "Minimum premium multiplier", FACTOR.places(0),
             "assumed.minimum_premium_multiplier", rounded=False, optional=True),
        Line("3", "largest_minimum_premium", "Largest minimum premium", AMOUNT, "assumed.largest_minimum_premium",
             optional=True),
        Line("4", "terrorism", "Terrorism rate, for $100 of payroll", RATIO.places(2), "assumed.terrorism",
             rounded=False, optional=True, footnote="as selected"),
        Line("5", "catastrophe", "Catastrophe rate, for $100 of payroll", RATIO.places(2), "assumed.catastrophe",
             rounded=False, optional=True, footnote="as selected"),
    ],
    rules=[
        agrees("agree(assumed.expense_constant, expense_constant_assumptions.amount)", "expense constant"),
        Rule("largest_minimum_premium > expense_constant if given(largest_minimum_premium) else True",
             "The largest minimum premium is no more than the expense constant", "Correct one of them."),
    ],
)  # fmt: skip

# For a table that has each class's `proposed` rate.
MINIMUM_PREMIUM = Line(
    "", "minimum_premium", "Minimum premium", AMOUNT, {
        "classes.kind != 'non_ratable' and classes.exposure_basis == 'payroll'":
            "min(proposed * rating_values.minimum_premium_multiplier + rating_values.expense_constant,"
            " first(rating_values.largest_minimum_premium, 1000000))"
            " if given(rating_values.minimum_premium_multiplier) else None",
        "classes.kind != 'non_ratable'":
            "min(proposed + rating_values.expense_constant, first(rating_values.largest_minimum_premium, 1000000))"
            " if given(rating_values.minimum_premium_multiplier) else None",
    }, optional=True,
    footnote=("the rate × the multiplier + the expense constant, up to the largest minimum premium (Exhibit T-1)",
              "the rate + the expense constant, up to the largest minimum premium (Exhibit T-1)"),
)  # fmt: skip
