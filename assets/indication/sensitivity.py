"""How far the indication moves with each assumption, and the range that other methods give."""

from collections.abc import Iterator
from typing import NamedTuple

from assets.trials import FIGURE, TABLE, Trials, is_from_the_call
from ratebureau.columns import CHANGE, LABEL, MEASURE, NUMBER, SETTING, TEXT, WHOLE, Column
from ratebureau.exhibits.rows import Row, Rows
from ratebureau.exhibits.sheet import Sheets
from ratebureau.exhibits.tables import FOUND, Line, Reruns
from ratebureau.filing.settings import Settings
from ratebureau.printing import lower_first, show
from ratebureau.reports.drawing import AMBER, GREY, NAVY, Axes, cells_of
from ratebureau.study import Plot

_FROM_THE_INDICATION = Rows((TABLE,), lambda sheets: [])
_RERUN = "the indicated change, with the whole filing worked out again"
_POINT = 0.01
_PROBE = 1.25
_SERIES = {"indemnity": "Indemnity severity trend", "medical": "Medical severity trend", "frequency": "Frequency trend"}
_AVERAGES = {
    "simple_3": ("simple", 3, False),
    "simple_5": ("simple", 5, False),
    "simple_all": ("simple", None, False),
    "volume_3": ("volume", 3, False),
    "volume_5": ("volume", 5, False),
    "volume_all": ("volume", None, False),
    "middle_5": ("simple", 5, True),
}
_METHOD = Column("method", "Losses developed", LABEL.only("paid", "incurred", "average"))


class _Step(NamedTuple):
    label: str
    key: str
    value: float  # In use, whether it is given or derived.
    step: float = _POINT
    scale: float = 1  # The value in use, over that of the key.


def _steps(settings: Settings, sheets: Sheets, trials: Trials) -> Iterator[_Step]:
    changes, fits, projected = sheets[TABLE], sheets["trend_fits"], sheets["projected_loss_ratios"]
    for series, label in _SERIES.items():
        yield _Step(label, f"indication.trend.{series}.selected", fits.value("selected", fits.index[(series,)]))
    listed = changes.value("benefit_change") / (settings.at("indication.benefit_change") or 1)
    if "priced_benefit_changes" in sheets:  # A typed change would stand in for the priced ones, and not add to them.
        listed = (trials.figure("benefit_change", {"indication.benefit_change": _PROBE}) or _PROBE) / _PROBE
    of_rates = [("permissible_loss_and_lae_ratio", 1)] * (settings.at("indication.basis") == "rates")
    for name, scale in (*of_rates, ("benefit_change", listed)):
        yield _Step(changes.headings[name].label, f"indication.{name}", changes.value(name), scale=scale)
    excess = projected.value("excess_loss_factor", projected.index[("total",)])
    yield _Step("Excess loss factor", "indication.excess_loss_factor", excess)
    for number, reform in enumerate(settings.at("indication.reforms")):
        for part in ("indemnity", "medical"):
            if (effect := getattr(reform, part)) != 1:
                yield _Step(f"{reform.name}, effect on {part}", f"indication.reforms.{number}.{part}", effect)
    if settings.at("profit") and "expense_loading" in sheets and settings.at("expenses.loading.profit") is None:
        for name, label in (("target_return", "Target return"), ("investment_yield", "Investment yield")):
            yield _Step(label, f"profit.{name}", settings.at(f"profit.{name}"))
    if is_from_the_call(sheets):
        for measure in MEASURE.choices:
            if measure.startswith(("paid", "incurred")):
                tail = cells_of(sheets["development_factors"], "selected", measure=measure)[-1]
                label = f"Tail on {lower_first(show(MEASURE, measure))}"
                yield _Step(label, f"financial_calls.tail.{measure}", tail, 2 * _POINT)
        if (lae := settings.at("financial_calls.lae_ratio")) is not None:
            yield _Step("LAE ratio", "financial_calls.lae_ratio", lae)


def _change(factor: float | None) -> float | None:
    return None if factor is None else round(factor - 1, 10)


def _stepped(settings: Settings, sheets: Sheets) -> list[Row]:
    trials, rows = Trials(settings, sheets, TABLE), []
    for label, key, value, step, scale in _steps(settings, sheets, trials):
        down, up = (trials.figure(FIGURE, {key: round((value + side * step) / scale, 10)}) for side in (-1, 1))
        ends = [end or sheets[TABLE].value(FIGURE) for end in (down, up)]
        row = {"assumption": label, "value": value, "step": step, "lower": _change(down), "higher": _change(up)}
        rows.append((-round(abs(ends[1] - ends[0]), 10), row))
    return [row | {"rank": rank} for rank, (_, row) in enumerate(sorted(rows, key=lambda pair: pair[0]), start=1)]


sensitivities = Reruns(
    title="Sensitivity to each assumption",
    description="The indicated change with one assumption a step lower, and a step higher. The widest swing is "
    "first. A step that would take an assumption out of its range is blank.",
    exhibit="Exhibit S-1",
    keys=[Column("rank", "Rank", WHOLE), Column("assumption", "Assumption", TEXT)],
    rows=_FROM_THE_INDICATION,
    find=_stepped,
    lines=[
        Line("1", "value", "Value in use", NUMBER, FOUND,
             footnote="the value that this filing takes"),
        Line("2", "step", "Step", NUMBER, FOUND, footnote="0.01, or 0.02 for a tail"),
        Line("3", "lower", "A step lower", CHANGE, FOUND, optional=True, footnote=f"{_RERUN} at (1) − (2)"),
        Line("4", "higher", "A step higher", CHANGE, FOUND, optional=True, footnote=f"{_RERUN} at (1) + (2)"),
        Line("5", "swing", "Swing", CHANGE,
             "abs(first(higher, rate_level_changes.indicated - 1) - first(lower, rate_level_changes.indicated - 1))",
             footnote="the distance between (3) and (4)"),
    ],
)  # fmt: skip


def _methods_with_tails(sheets: Sheets) -> list[str]:
    """Lists the methods whose losses all have a chosen tail. Any other would look lower than it is."""
    tails = sheets["selected_tails"]
    lacking = {key[0].partition("_")[0] for key, row in tails.index.items() if tails.value("basis", row) == "none"}
    methods = [method for method in ("paid", "incurred") if method not in lacking]
    return [*methods, "average"] if len(methods) == 2 else methods


def _by_development(settings: Settings, sheets: Sheets) -> Iterator[Row]:
    trials = Trials(settings, sheets, TABLE)
    for name, chosen in _AVERAGES.items() if is_from_the_call(sheets) else ():
        for method in _methods_with_tails(sheets):
            keys = zip(("average", "latest", "exclude_high_low", "method"), (*chosen, method), strict=True)
            factor = trials.figure(FIGURE, {f"financial_calls.{key}": value for key, value in keys})
            yield {"link_ratios": name, "method": method, "change": _change(factor)}


development_range = Reruns(
    title="Range of development methods",
    description="The indicated change on each average of link ratios and each method, with selections and tails "
    "as they are. This is a range of methods, not a confidence interval.",
    exhibit="Exhibit S-2",
    keys=[Column("link_ratios", "Average of link ratios", LABEL.only(*_AVERAGES)), _METHOD],
    across="method",
    rows=_FROM_THE_INDICATION,
    find=_by_development,
    omitted_when_empty=True,
    lines=[Line("", "change", "Indicated change", CHANGE, FOUND, optional=True, footnote=_RERUN)],
)


def _by_trend_period(settings: Settings, sheets: Sheets) -> Iterator[Row]:
    trials = Trials(settings, sheets, TABLE)
    years = min(len(sheets[name].rows) for name in ("loss_ratios", "claim_frequency"))
    for points in range(4, min(years, 10) + 1):
        keys = {"points": points, "selected": None}
        changes = {f"indication.trend.{series}.{key}": value for series in _SERIES for key, value in keys.items()}
        if factor := trials.figure(FIGURE, changes):
            yield {"points": points, "change": _change(factor)}


trend_range = Reruns(
    title="Range of trend periods",
    description="The indicated change with all three trends as fitted to the latest years, in place of any "
    "selection. This is a range of methods, not a confidence interval.",
    exhibit="Exhibit S-3",
    keys=[Column("points", "Years fitted", SETTING)],
    across="points",
    rows=_FROM_THE_INDICATION,
    find=_by_trend_period,
    omitted_when_empty=True,
    lines=[Line("", "change", "Indicated change", CHANGE, FOUND, footnote=_RERUN)],
)


def _tornado(sheets: Sheets, axes: Axes) -> None:
    sheet, indicated = sheets["sensitivities"], sheets[TABLE].value(FIGURE) - 1
    places = range(len(sheet.rows))
    for column, colour in (("lower", NAVY), ("higher", AMBER)):
        widths = [0 if change is None else change - indicated for change in cells_of(sheet, column)]
        axes.barh(places, widths, 0.62, left=indicated, color=colour, label=sheet.headings[column].label)
    axes.set_yticks(places, [label[:44] for label in cells_of(sheet, "assumption")])
    axes.invert_yaxis()
    axes.axvline(indicated, color=GREY, lw=0.8)
    axes.use_sticky_edges = False
    axes.grid(axis="x")
    axes.grid(False, axis="y")
    axes.xaxis.set_major_formatter("{x:+.1%}")
    axes.set(xlabel="Indicated change")
    axes.legend(loc="lower right")
    axes.figure.subplots_adjust(left=0.33, right=0.96, top=0.98)


tornado_chart = Plot("sensitivities", "What a step in each assumption does to the indicated change.", _tornado)
