"""What the rate indication starts from."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ratebureau.columns import (
    AMOUNT,
    CHANGE,
    DATE,
    FACTOR,
    INDUSTRY_GROUP,
    LABEL,
    POLICY_YEAR,
    RATIO,
    SETTING,
    SHARE,
    TEXT,
    WHOLE,
    Column,
)
from ratebureau.exhibits.assumed import given
from ratebureau.exhibits.tables import Assumptions, Given, Input, Rule
from ratebureau.filing.loading import setting
from ratebureau.filing.settings import Settings

MEASURES = ("indemnity", "medical")
MEASURE = Column("measure", "Losses", LABEL.only(*MEASURES))
SERIES = Column("series", "Series", LABEL.only(*MEASURES, "frequency"))
PERIOD = Column("period", "Period", WHOLE)
GROUP = Column("industry_group", "Industry group", INDUSTRY_GROUP)
_CHANGE_KEYS = {
    "rate": "Given annual rate",
    "add": "Addition to the previous rate",
    "past_wage_trend": "Past wage trend",
    "constant_wage_rate": "Annual rate at constant wages",
    "wage_trend": "Wage trend",
}

indication_assumptions = Assumptions(
    title="Rate indication assumptions",
    description="The [indication] section of filing.toml.",
    section="indication",
    columns=[
        Column("experience_years", "Years of experience", SETTING),
        Column("permissible_loss_and_lae_ratio", "Permissible loss and LAE ratio", FACTOR, optional=True),
        Column("excess_loss_factor", "Excess loss factor", SHARE),
        Column("indemnity_share_of_excess", "Indemnity's share of the excess", SHARE),
        Column("loss_limit", "Loss limit", AMOUNT, optional=True),
        Column("loss_limit_before_reforms", "Loss limit before reforms", AMOUNT, optional=True),
        Column("benefit_change", "Effect of the benefit change", FACTOR, optional=True),
        Column("benefit_change_date", "Date of the benefit change", DATE, optional=True),
        Column("compromise_factor", "Compromise factor", FACTOR, optional=True),
        Column("current_loss_cost_share", "Current loss cost share", FACTOR),
        Column("proposed_loss_cost_share", "Proposed loss cost share", FACTOR, optional=True),
        Column("current_surcharge_offset", "Current surcharge offset", FACTOR, optional=True),
        Column("proposed_surcharge_offset", "Proposed surcharge offset", FACTOR, optional=True),
    ],
)


def _trend_rows(settings: Settings) -> Iterator[dict[str, Any]]:
    for series, trend in setting(settings, "indication.trend"):
        yield {
            "series": series,
            **given(trend, f"indication.trend.{series}", "points", "selected", "current"),
        }


trend_assumptions = Assumptions(
    title="Trend assumptions",
    description="How many years each fit takes, and the actuary's selections.",
    section="indication.trend",
    keys=[SERIES],
    columns=[
        Column("points", "Points", SETTING),
        Column("selected", "Selected trend", CHANGE.places(3), optional=True),
        Column("current", "Current trend", CHANGE.places(3), optional=True),
    ],
    rows=_trend_rows,
)


def _change_rows(settings: Settings) -> Iterator[dict[str, Any]]:
    for series, trend in setting(settings, "indication.trend"):
        by_date = sorted(enumerate(trend.changes), key=lambda numbered: numbered[1].start)
        for period, (position, change) in enumerate(by_date, start=2):
            key = f"indication.trend.{series}.changes.{position}"
            form = next(name for name in _CHANGE_KEYS if getattr(change, name) is not None)
            start = Given(change.start, f"{key}.from")
            yield {"series": series, "period": period, "start": start, "form": form} | given(change, key, *_CHANGE_KEYS)


trend_changes = Assumptions(
    title="Trend changes",
    description="The dates from which a new annual rate applies, and how it is found.",
    section="indication.trend",
    keys=[SERIES, PERIOD],
    columns=[
        Column("start", "Date of the change", DATE),
        Column("form", "Form of the change", LABEL.only(*_CHANGE_KEYS)),
        *(Column(name, label, CHANGE, optional=True) for name, label in _CHANGE_KEYS.items()),
    ],
    rows=_change_rows,
)


def _reform_rows(settings: Settings) -> Iterator[dict[str, Any]]:
    for position, reform in enumerate(setting(settings, "indication.reforms")):
        yield {"reform": position + 1, **given(reform, f"indication.reforms.{position}", "name", *MEASURES)}


reforms = Assumptions(
    title="Reforms",
    description="The effect of each change in the law that the experience doesn't yet reflect.",
    exhibit="Exhibit 1-A",
    section="indication",
    keys=[Column("reform", "Reform", WHOLE)],
    columns=[
        Column("name", "Name", TEXT),
        Column("indemnity", "Effect on indemnity", FACTOR),
        Column("medical", "Effect on medical", FACTOR),
    ],
    rows=_reform_rows,
)

loss_ratios = Input(
    title="Loss and LAE ratios",
    description="Ultimate losses and adjustment expense against premium, both at current levels.",
    keys=[POLICY_YEAR],
    columns=[Column("indemnity", "Indemnity loss ratio", RATIO), Column("medical", "Medical loss ratio", RATIO)],
    rules=[
        Rule("indemnity + medical < 3", "The loss ratio is above 300%", "A ratio is a fraction: 0.49 for 49%.",
             "warning"),
    ],
)  # fmt: skip

claim_frequency = Input(
    title="Claim frequency",
    description="Indemnity claims per million dollars of expected losses.",
    keys=[POLICY_YEAR],
    columns=[Column("frequency", "Claim frequency", RATIO.places(2))],
)

industry_group_ratios = Input(
    title="Industry group ratios",
    description="Each industry group's current and proposed collectible premium ratios, and its weight.",
    keys=[GROUP],
    columns=[
        Column("current_ratio", "Current collectible premium ratio", FACTOR),
        Column("proposed_ratio", "Proposed collectible premium ratio", FACTOR, optional=True),
        Column("weight", "Weight", replace(RATIO, decimals=0, style="grouped", additive=True), optional=True),
    ],
    rules=[
        Rule("given(weight) or count(industry_group_ratios(industry_group=ANY).weight) == 0",
             "Other groups have a weight and this one has none", "Give every group a weight, or none."),
        Rule("abs(sum(industry_group_ratios(industry_group=ANY).weight) - 1) < 0.02"
             " or sum(industry_group_ratios(industry_group=ANY).weight) > 2 if given(weight) else True",
             "The weights look like shares, and don't add up to 1", "Check that no group is missing.", "warning"),
    ],
    carried=True,
)  # fmt: skip
