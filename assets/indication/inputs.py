"""What the rate indication starts from."""

from collections.abc import Iterator
from typing import Any

from assets.indication.settings import Indication, Reform, Trend, TrendChange
from ratebureau.columns import (
    FACTOR,
    INDUSTRY_GROUP,
    LABEL,
    POLICY_YEAR,
    RATIO,
    WEIGHT,
    WHOLE,
    Column,
)
from ratebureau.exhibits.assumed import given
from ratebureau.exhibits.tables import Assumptions, Given, Input, Rule
from ratebureau.filing.settings import Settings

MEASURES = ("indemnity", "medical")
MEASURE = Column("measure", "Losses", LABEL.only(*MEASURES))
SERIES = Column("series", "Series", LABEL.only(*MEASURES, "frequency"))
PERIOD = Column("period", "Period", WHOLE)
GROUP = Column("industry_group", "Industry group", INDUSTRY_GROUP)
_FORMS = ("rate", "add", "past_wage_trend", "constant_wage_rate")

indication_assumptions = Assumptions.of(Indication, "indication", "Rate indication assumptions")


def _trend_rows(settings: Settings) -> Iterator[dict[str, Any]]:
    for series, trend in settings.section(Indication).trend:
        row = {"series": series, **given(trend, home := f"indication.trend.{series}")}
        reason = settings.reason_for(f"{home}.selected")
        yield row | ({"reason": Given(reason, "reasons")} if reason else {})


trend_assumptions = Assumptions.each(
    Trend,
    title="Trend assumptions",
    description="How many years each fit takes, and the actuary's selections.",
    section="indication.trend",
    keys=[SERIES],
    rows=_trend_rows,
)


def _change_rows(settings: Settings) -> Iterator[dict[str, Any]]:
    for series, trend in settings.section(Indication).trend:
        by_date = sorted(enumerate(trend.changes), key=lambda numbered: numbered[1].start)
        for period, (position, change) in enumerate(by_date, start=2):
            form = next(name for name in _FORMS if getattr(change, name) is not None)
            own = given(change, f"indication.trend.{series}.changes.{position}")
            yield {"series": series, "period": period, "form": form, **own}


trend_changes = Assumptions.each(
    TrendChange,
    Column("form", "Form of the change", LABEL.only(*_FORMS)),
    title="Trend changes",
    description="The dates from which a new annual rate applies, and how it is found.",
    section="indication.trend",
    keys=[SERIES, PERIOD],
    rows=_change_rows,
)


def _reform_rows(settings: Settings) -> Iterator[dict[str, Any]]:
    for position, reform in enumerate(settings.section(Indication).reforms):
        yield {"reform": position + 1, **given(reform, f"indication.reforms.{position}")}


reforms = Assumptions.each(
    Reform,
    title="Reforms",
    description="The effect of each change in the law that the experience doesn't yet reflect.",
    exhibit="Exhibit 1-D",
    section="indication",
    keys=[Column("reform", "Reform", WHOLE)],
    rows=_reform_rows,
)

loss_ratios = Input(
    title="Loss and LAE ratios",
    description="Ultimate losses and adjustment expense against premium, both at current levels.",
    keys=[POLICY_YEAR],
    columns=[Column("indemnity", "Indemnity loss ratio", RATIO), Column("medical", "Medical loss ratio", RATIO)],
    usual={"indemnity": (0, 2), "medical": (0, 2)},
)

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
        Column("weight", "Weight", WEIGHT, optional=True),
    ],
    rules=[
        Rule("given(weight) or count(industry_group_ratios(industry_group=ANY).weight) == 0",
             "Other groups have a weight and this one has none", "Give every group a weight, or none."),
        Rule("abs(sum(industry_group_ratios(industry_group=ANY).weight) - 1) < 0.02"
             " or sum(industry_group_ratios(industry_group=ANY).weight) > 2 if given(weight) else True",
             "The weights look like shares, and don't add up to 1", "Check that no group is missing.", "warning"),
    ],
    carried=True,
    usual={"current_ratio": (0.5, 2), "proposed_ratio": (0.5, 2)},
    current={"current_ratio": "industry_group_changes.proposed_ratio"},
)  # fmt: skip
