"""The chart of the class rates."""

from math import ceil, floor

from ratebureau.exhibits.display import show_row
from ratebureau.exhibits.sheet import Sheets
from ratebureau.reports.drawing import AMBER, GREY, NAVY, Axes
from ratebureau.study import Plot

_BARS = 25


def _spread(sheets: Sheets, by_size: Axes, by_group: Axes) -> None:
    rates, held, balance = sheets["class_rates"], sheets["held_class_rates"], sheets["class_rate_balance"]
    groups: dict[str, list[float]] = {group: [] for (group,) in balance.rows}
    free: list[float] = []
    limited: list[float] = []
    for group, code in sheets["class_rate_limits"].rows:
        groups[group].append(change := rates.value("change", rates.index[code,]))
        (limited if held.value("limit", held.index[code,]) else free).append(change)
    least, most = floor(100 * min(free + limited)), floor(100 * max(free + limited)) + 1
    step = ceil((most - least) / _BARS)
    edges = [points / 100 for points in range(least, most + step, step)]
    by_size.hist(
        [free, limited], edges, stacked=True, color=[NAVY, AMBER], rwidth=0.9, label=["Free", "Held at a limit"]
    )
    by_size.set(title="Number of classes", xlabel="Change in rate")
    by_size.locator_params(axis="y", integer=True)
    by_size.locator_params(axis="x", nbins=5)
    by_size.margins(y=0.2)
    by_size.xaxis.set_major_formatter("{x:+.0%}")
    by_size.legend(ncols=2, loc="upper right", borderaxespad=0)

    places = range(len(groups))
    line = {"color": GREY}
    by_group.boxplot(
        list(groups.values()), positions=places, whis=(0, 100), boxprops=line, whiskerprops=line, capprops=line,
        medianprops={"color": NAVY},
    )  # fmt: skip
    by_group.plot(places, balance.values["target"], "o", color=AMBER, markersize=4, label="Target")
    slant = {"rotation": 18, "ha": "right", "rotation_mode": "anchor"} if len(groups) > 3 else {}
    by_group.set_xticks(places, [show_row(balance, row) for row in places], **slant)
    by_group.set(title="Range, quartiles and median")
    by_group.margins(y=0.2)
    by_group.yaxis.set_major_formatter("{x:+.0%}")
    by_group.legend(loc="upper right", borderaxespad=0)


spread_chart = Plot(
    "class_rate_balance", "The spread of changes in class rates, in all and by industry group.", _spread, 2
)
