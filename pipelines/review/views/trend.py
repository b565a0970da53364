"""Shows one series, with its fits over each period and their back-tests."""

from pipelines.review.desk import Desk
from pipelines.review.views.forms import field
from pipelines.review.views.parts import Query, Shown, chosen, pictures, texts, value_in
from ratebureau.printing import show

NEEDS = "trend_fits"
_LEAST_YEARS_SHOWN = 12


def view(desk: Desk, query: Query) -> Shown:
    sheets, fits = desk.state.sheets, desk.state.sheets[NEEDS]
    every = {series: show(fits.keys[0].kind, series) for series in fits.distinct("series")}
    series = chosen(query, "series", every)
    home = f"indication.trend.{series}"
    trend, panel = desk.state.settings.at(home), list(every).index(series)
    rates, fit = (texts(sheets.get("trend_comparisons"), name, series) for name in ("annual_rate", "r_squared"))
    tests = [
        texts(sheets.get("trend_back_tests"), name, series) for name in ("tests", "mean_error", "mean_absolute_error")
    ]
    values = texts(sheets["trend_points"], "y", series) | texts(sheets.get("trend_history"), "y", series)
    years = sorted(year for _, year in values)
    return {
        "every": every,
        "series": series,
        "home": home,
        "years": [
            {
                "year": year,
                "text": values[series, year],
                "is_out": year in trend.exclude_years,
                "is_fitted": (series, year) in sheets["trend_points"].index,
            }
            for year in years[-max(trend.points, _LEAST_YEARS_SHOWN) :]
        ],
        "periods": [
            {
                "points": keys[1],
                "rate": rate,
                "evidence": [column.get(keys, "") for column in (fit, *tests)],
                "is_chosen": keys[1] == trend.points,
                "is_selected": value_in(sheets["trend_comparisons"], "annual_rate", *keys) == trend.selected,
            }
            for keys, rate in rates.items()
        ],
        "rates": {name: texts(fits, name, series)[series,] for name in ("indicated", "selected", "current")},
        "is_typed": trend.selected is not None,
        "settings": [field(desk, f"{home}.{name}") for name in ("selected", "points")],
        "charts": [*pictures(sheets, NEEDS, panel), *pictures(sheets, "trend_comparisons", panel)],
    }
