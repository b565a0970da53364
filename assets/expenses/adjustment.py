"""Exhibit III: loss adjustment expense."""

from assets.expenses.production import CALENDAR_YEAR
from assets.rules import NO_CALENDAR_YEAR_MISSING
from ratebureau.columns import DOLLARS, NUMBER, SIGNED_DOLLARS, Column
from ratebureau.exhibits.rows import each
from ratebureau.exhibits.tables import SAME, Exhibit, Input, Line, Rule

adjustment_expenses = Input(
    title="Loss adjustment expenses",
    description="Calendar year loss adjustment expenses and incurred losses of all carriers.",
    keys=[CALENDAR_YEAR],
    columns=[
        Column("alae", "Allocated expense", SIGNED_DOLLARS),
        Column("ulae", "Unallocated expense", SIGNED_DOLLARS),
        Column("net_losses", "Net incurred losses", DOLLARS),
        Column("large_deductible_losses", "Large deductible losses", SIGNED_DOLLARS),
    ],
    rules=[NO_CALENDAR_YEAR_MISSING],
)

lae_ratios = Exhibit(
    title="Loss adjustment expense ratios",
    description="Adjustment expense against losses, net and gross of large deductibles, for all carriers.",
    exhibit="Exhibit III",
    keys=[CALENDAR_YEAR],
    across="calendar_year",
    rows=each("adjustment_expenses").with_average("calendar_year"),
    lines=[
        Line("1a", "alae", "Allocated expense", SIGNED_DOLLARS, "adjustment_expenses.alae"),
        Line("1b", "ulae", "Unallocated expense", SIGNED_DOLLARS, "adjustment_expenses.ulae"),
        Line("1", "lae", "Loss adjustment expense", SIGNED_DOLLARS, "alae + ulae"),
        Line("2", "net_losses", "Net incurred losses", DOLLARS, "adjustment_expenses.net_losses"),
        Line("3", "large_deductible_losses", "Large deductible losses", SIGNED_DOLLARS,
             "adjustment_expenses.large_deductible_losses"),
        Line("4", "gross_losses", "Gross incurred losses", DOLLARS, "net_losses + large_deductible_losses"),
        Line("5", "lae_to_net", "LAE to net losses", NUMBER, "lae / net_losses", total="average(lae_to_net)"),
        Line("5a", "alae_to_net", "Allocated expense to net losses", NUMBER, "alae / net_losses",
             total="average(alae_to_net)"),
        Line("6", "lae_to_gross", "LAE to gross losses", NUMBER, "lae / gross_losses",
             total="average(lae_to_gross)"),
        Line("6a", "alae_to_gross", "Allocated expense to gross losses", NUMBER, "alae / gross_losses",
             total="average(alae_to_gross)"),
        Line("6b", "ulae_to_gross", "Unallocated expense to gross losses", NUMBER,
             "lae_to_gross - alae_to_gross", total=SAME),
    ],
    rules=[
        Rule("lae_to_gross > 0 and lae_to_gross < 0.5", "LAE is outside 0% to 50% of losses",
             severity="warning"),
    ],
)  # fmt: skip
