"""The chart of the benefit study."""

from ratebureau.exhibits.display import show_row
from ratebureau.exhibits.sheet import Sheets
from ratebureau.reports.drawing import AMBER, GREY, NAVY, Axes, cells_of
from ratebureau.study import Plot

_POINTS = 200


def _benefit_against_wage(sheets: Sheets, by_wage: Axes, workers: Axes) -> None:
    terms, wages = sheets["formula_changes"], sheets["wage_distribution"]
    row = min(row for row in terms.body if terms.rows[row][0] == terms.rows[-1][0])
    scale = terms.value("scale", row)
    bounds = [bound * scale for bound in cells_of(wages, "lower_bound")]
    most = 1.2 * max(
        bounds[-1],
        *(terms.value(f"{own}_maximum", row) / terms.value(f"{own}_rate", row) for own in ("current", "proposed")),
    )
    points = [most * step / _POINTS for step in range(_POINTS + 1)]
    for own, colour in (("current", NAVY), ("proposed", AMBER)):
        rate, least, greatest, limit = (
            terms.value(f"{own}_{part}", row) for part in ("rate", "minimum", "maximum", "limit")
        )
        floors = [least if limit is None else min(least, limit * wage) for wage in points]
        benefits = [min(max(rate * wage, floor), greatest) for wage, floor in zip(points, floors, strict=True)]
        by_wage.plot(points, benefits, color=colour, label=own.capitalize())
    by_wage.set(title=f"Weekly benefit: {show_row(terms, row)}", xlabel="Weekly wage", ylim=(0, None))
    by_wage.yaxis.set_major_formatter("${x:,.0f}")
    by_wage.legend(loc="lower right")
    workers.stairs(cells_of(wages, "workers"), [*bounds, most], fill=True, color=GREY)
    workers.set(title="Workers in each band", xlabel="Weekly wage")
    for axes in (by_wage, workers):
        axes.locator_params(axis="x", nbins=5)
        axes.xaxis.set_major_formatter("${x:,.0f}")


benefit_chart = Plot(
    "benefit_effects", "The benefit against the wage, before and after the latest change.", _benefit_against_wage, 2
)
