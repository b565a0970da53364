"""Exhibit V: uncollectible premium."""

from collections.abc import Iterator
from typing import Any

from assets.expenses.settings import Uncollectible
from assets.rules import NO_POLICY_YEAR_MISSING
from ratebureau.columns import DATE, DOLLARS, PERCENT, POLICY_YEAR, SETTING, TEXT, Column, Kind
from ratebureau.exhibits.rows import each
from ratebureau.exhibits.tables import Assumptions, Exhibit, Given, Input, Line, Rule
from ratebureau.filing.settings import Settings

PERIOD = Column("years", "Years averaged", Kind("label", known=("all",)))

uncollectible_assumptions = Assumptions.of(Uncollectible, "expenses.uncollectible", "Uncollectible premium assumptions")


def _periods(settings: Settings) -> Iterator[dict[str, Any]]:
    key = "expenses.uncollectible.averages"
    yield {"years": "all"}
    for years, position in {years: n for n, years in enumerate(settings.at(key))}.items():
        yield {"years": str(years), "year_count": Given(years, f"{key}.{position}")}


uncollectible_periods = Assumptions(
    title="Averaging periods",
    description="The numbers of complete policy years that uncollectible premium is averaged over.",
    section="expenses.uncollectible",
    keys=[PERIOD],
    columns=[Column("year_count", "Number of years", SETTING, optional=True)],
    rows=_periods,
)

pool_experience = Input(
    title="Pool experience",
    description="The residual market pool's written and uncollectible premium.",
    keys=[POLICY_YEAR],
    columns=[
        Column("gross_written_premium", "Gross written premium", DOLLARS),
        Column("uncollectible_premium", "Uncollectible premium", DOLLARS),
    ],
    rules=[
        Rule("uncollectible_premium <= gross_written_premium", "More is uncollectible than was written"),
        NO_POLICY_YEAR_MISSING,
    ],
)

uncollectible_ratios = Exhibit(
    title="Uncollectible premium ratios",
    description="Uncollectible premium as a share of the pool's gross written premium.",
    exhibit="Exhibit V-A",
    keys=[POLICY_YEAR],
    rows=each("pool_experience"),
    assumed="uncollectible_assumptions",
    lines=[
        Line("1", "gross_written_premium", "Gross written premium", DOLLARS,
             "pool_experience.gross_written_premium"),
        Line("2", "uncollectible_premium", "Uncollectible premium", DOLLARS,
             "pool_experience.uncollectible_premium"),
        Line("3", "ratio", "Uncollectible ratio", PERCENT, "uncollectible_premium / gross_written_premium"),
        Line("", "recency", "Rank among complete years, latest first", SETTING,
             "max(0, 1 + count(later(pool_experience(policy_year=ANY).policy_year)) - assumed.incomplete_years)",
             printed=False),
        Line("", "status", "Status", TEXT, "'complete' if recency > 0 else 'incomplete'"),
    ],
)  # fmt: skip

uncollectible_averages = Exhibit(
    title="Average uncollectible premium",
    description="Simple averages of the latest complete policy years.",
    exhibit="Exhibit V-B",
    keys=[PERIOD],
    rows=each("uncollectible_periods"),
    lines=[
        Line("4", "ratio", "Average uncollectible ratio", PERCENT,
             "average(year.ratio for year in uncollectible_ratios if year.status == 'complete'"
             " and (years == 'all' or year.recency <= uncollectible_periods.year_count))",
             advice="pool_experience needs more policy years than expenses.uncollectible.incomplete_years.",
             footnote="the average ratio (Exhibit V-A) of the complete policy years in the period"),
    ],
    rules=[
        Rule("years == 'all' or uncollectible_periods.year_count <= max(uncollectible_ratios.recency)",
             "The pool has fewer complete years than this average asks for",
             "It is the average of those that there are.", "warning"),
    ],
)  # fmt: skip

uncollectible_provision = Exhibit(
    title="Uncollectible premium provision",
    description="Indicated, selected and current values. With no selection, the all-year average stands in.",
    exhibit="Exhibit V-C",
    assumed="uncollectible_assumptions",
    lines=[
        Line("5", "indicated", "Indicated provision", PERCENT, "uncollectible_averages(years='all').ratio"),
        Line("6", "selected", "Selected provision", PERCENT, "first(assumed.selected, indicated)"),
        Line("", "basis", "Basis", TEXT, "'selected' if given(assumed.selected) else 'indicated'"),
        Line("7", "current", "Current provision", PERCENT, "assumed.current", optional=True),
        Line("", "valuation_date", "Pool data valued at", DATE, "assumed.valuation_date", optional=True),
    ],
)
