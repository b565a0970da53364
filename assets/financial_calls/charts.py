"""The charts of development."""

from functools import partial
from math import exp, log

from ratebureau.columns import MEASURE
from ratebureau.exhibits.sheet import Sheets
from ratebureau.printing import show
from ratebureau.reports.drawing import AMBER, GREEN, GREY, NAVY, Axes, cells_of
from ratebureau.study import Plot


def _development(sheets: Sheets, *panels: Axes) -> None:
    sheet = sheets["development_factors"]
    for axes, part in zip(panels, ("indemnity", "medical"), strict=True):
        for measure, colour in ((f"incurred_{part}", NAVY), (f"paid_{part}", AMBER)):
            ages, factors = (cells_of(sheet, column, measure=measure) for column in ("age", "to_ultimate"))
            shares = [1 / factor if factor else None for factor in factors]
            axes.plot(ages, shares, "o-", color=colour, markersize=3, label=show(MEASURE, measure))
        axes.set(
            title=part.capitalize(),
            xlabel="Age in months",
            xticks=ages[:: 1 + len(ages) // 11],
            ylim=(0, None),
        )
        axes.yaxis.set_major_formatter("{x:.0%}")
        axes.legend(loc="lower right")


reported_share_chart = Plot(
    "development_factors", "The share of ultimate losses that is reported at each age.", _development, 2
)


_LEAST_SHOWN = 0.0001  # Of development: link ratios have four places.


def _curves(part: str, sheets: Sheets, *panels: Axes) -> None:
    """Draws the selected link ratios and both tail curves, on the scale of ln(f − 1) that they are fitted on."""
    for axes, measure in zip(panels, (f"paid_{part}", f"incurred_{part}"), strict=True):
        ages, selected = (cells_of(sheets["link_ratio_selections"], c, measure=measure) for c in ("age", "selected"))
        each = [cells_of(sheets["link_ratios"], column, measure=measure) for column in ("age", "ratio")]
        axes.plot(*_above_one(*each), ".", color=GREY, alpha=0.5, markersize=3, label="Each year")
        for curve, colour, scale in (("exponential", GREEN, float), ("inverse_power", AMBER, log)):
            first, intercept, slope, tail = (
                cells_of(sheets["tail_fits"], column, measure=measure, curve=curve)[0]
                for column in ("from_age", "intercept", "slope", "tail")
            )
            if tail is not None:
                months = range(max(first, ages[0]), ages[-1] + 121, 3)
                fitted = [exp(intercept + slope * scale(month / 12)) for month in months]
                axes.plot(months, fitted, color=colour, label=f"{curve.replace('_', ' ').capitalize()}: {tail:.4f}")
        axes.plot(*_above_one(ages, selected), "o", color=NAVY, markersize=3.5, label="Selected")
        axes.axvline(ages[-1], color=GREY, linestyle=":", linewidth=0.8)
        most = max([0.1, *_above_one(ages, selected)[1]])
        axes.set(
            title=show(MEASURE, measure), xlabel="Age in months", ylim=(_LEAST_SHOWN / 1.5, most * 3), yscale="log"
        )
        axes.minorticks_off()
        axes.yaxis.set_major_formatter(lambda value, _: f"{1 + value:g}")
        axes.locator_params("x", steps=[1.2, 2.4, 6, 10], nbins=6)
        axes.legend(loc="upper right", fontsize=7)


def _above_one(ages: list[int], ratios: list[float | None]) -> tuple[list[int], list[float]]:
    pairs = [(age, ratio - 1) for age, ratio in zip(ages, ratios, strict=True) if ratio and ratio > 1]
    return [age for age, _ in pairs], [development for _, development in pairs]


_CURVES = "link ratios above 1 by age, with each curve and its tail. The tail starts at the dotted line."
indemnity_tail_chart = Plot("tail_fits", f"Indemnity {_CURVES}", partial(_curves, "indemnity"), 2)
medical_tail_chart = Plot("tail_fits", f"Medical {_CURVES}", partial(_curves, "medical"), 2)


def _ultimates(sheets: Sheets, *panels: Axes) -> None:
    for axes, part in zip(panels, ("indemnity", "medical"), strict=True):
        for basis, colour in (("incurred", NAVY), ("paid", AMBER)):
            years, amounts = (
                cells_of(sheets["ultimates"], column, measure=f"{basis}_{part}")
                for column in ("policy_year", "ultimate")
            )
            millions = [amount / 1e6 for amount in amounts]
            axes.plot(years, millions, "o-", color=colour, markersize=3, label=f"From {basis} losses")
        axes.set(title=f"{part.capitalize()}, $ million", xlabel="Policy year", xticks=years[:: 1 + len(years) // 7])
        axes.ticklabel_format(useOffset=False, style="plain")
        axes.legend()


ultimates_chart = Plot("ultimates", "Ultimate losses from paid against those from incurred.", _ultimates, 2)
