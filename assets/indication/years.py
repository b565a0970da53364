"""The years that the actuary leaves out of a trend, or weighs differently in the experience."""

from collections.abc import Iterator
from typing import Any

from assets.indication.inputs import SERIES
from assets.indication.settings import Indication
from assets.indication.trend import EXPERIENCE_YEARS
from ratebureau.columns import FLAG, POLICY_YEAR, RATIO, Column
from ratebureau.exhibits.rows import each
from ratebureau.exhibits.tables import Assumptions, Exhibit, Given, Line, Rule
from ratebureau.filing.settings import Settings

_WEIGHTS = "indication.year_weights"
WEIGHT = RATIO.places(2)


def _excluded_years(settings: Settings) -> Iterator[dict[str, Any]]:
    for series, trend in settings.section(Indication).trend:
        excluded = Given(True, f"indication.trend.{series}.exclude_years")
        yield from ({"series": series, "policy_year": year, "excluded": excluded} for year in set(trend.exclude_years))


trend_exclusions = Assumptions(
    title="Years excluded from trend",
    description="Policy years that no fit of the series goes through.",
    section="indication.trend",
    keys=[SERIES, POLICY_YEAR],
    columns=[Column("excluded", "Excluded", FLAG)],
    rows=_excluded_years,
)

excluded_trend_points = Exhibit(
    title="Values left out of trend",
    description="The value that each exclusion leaves out.",
    keys=[SERIES, POLICY_YEAR],
    rows=each("trend_exclusions"),
    printed=False,
    lines=[
        Line("", "y", "Excluded value", RATIO, {
            "series == 'frequency'": "first(normalized_frequency.normalized, None)",
            "otherwise": "first(severity_ratios(measure=series).ratio, None)",
        }, optional=True),
    ],
    rules=[
        Rule("given(y)", "The year in exclude_years matches nothing, as the series has no such policy year",
             "Correct it in filing.toml, or take it out."),
        Rule("given(trend_points.policy_year) or not given(y)",
             "The year in exclude_years is older than the points that are fitted",
             "It is left out of the evidence, and doesn't move the indicated trend.", "note"),
    ],
)  # fmt: skip


def _weights(settings: Settings) -> Iterator[dict[str, Any]]:
    for year, weight in settings.at(_WEIGHTS).items():
        yield {"policy_year": int(year), "weight": Given(weight, f"{_WEIGHTS}.{year}")}


year_weights = Assumptions(
    title="Year weights",
    description="The weights that are given to policy years. A year that is left out weighs 1.",
    section=_WEIGHTS,
    keys=[POLICY_YEAR],
    columns=[Column("weight", "Weight", WEIGHT)],
    rows=_weights,
)

experience_weights = Exhibit(
    title="Weights of the experience years",
    description="Each year's weight in the average loss ratio.",
    keys=[POLICY_YEAR],
    rows=EXPERIENCE_YEARS + each("year_weights"),
    optional=True,
    printed=False,
    lines=[
        Line("", "weight", "Weight", WEIGHT, {
            "policy_year <= max(loss_ratios(policy_year=ANY).policy_year)"
            " and policy_year + assumed.experience_years > max(loss_ratios(policy_year=ANY).policy_year)":
                "first(year_weights.weight, 1)",
        }, optional=True),
    ],
    rules=[
        Rule("given(weight)", "The year in indication.year_weights is not one of the experience years",
             "Its weight has no effect. Correct it, or take it out.", "warning"),
        Rule("sum(this(policy_year=ANY).weight) > 0", "indication.year_weights leaves no experience year to average",
             "Give at least one of them a weight above 0.", once=True),
    ],
)  # fmt: skip
