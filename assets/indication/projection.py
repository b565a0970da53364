"""Trend factors: a rate for each period between changes, from each policy year to the filing."""

from assets.indication.inputs import PERIOD, SERIES
from assets.indication.trend import EXPERIENCE_YEARS
from ratebureau.columns import CHANGE, DATE, FACTOR, NUMBER, POLICY_YEAR, RATIO
from ratebureau.exhibits.rows import each, listed
from ratebureau.exhibits.tables import Exhibit, Line, Rule

PERIODS = each("trend_assumptions") * listed(period=[1]) + each("trend_changes")

trend_rates = Exhibit(
    title="Annual trend rates",
    description="Period 1 runs at the selected rate. Each change starts another period, with its own.",
    exhibit="Exhibit 6",
    keys=[SERIES, PERIOD],
    rows=PERIODS,
    lines=[
        Line("1", "start", "Start of the period", DATE, {"period > 1": "trend_changes.start"}, optional=True),
        Line("2", "end", "End of the period", DATE,
             "first(trend_changes(period=period + 1).start, year_later(filing_dates.effective_date))"),
        Line("3", "years", "Years", RATIO, {"period > 1": "years_between(start, end)"}, optional=True),
        Line("4", "rate_excluding_wages", "Rate without wage trend", CHANGE, {
            "period > 1 and trend_changes.form == 'past_wage_trend'":
                "(1 + trend_rates(period=period - 1).rate) / (1 + trend_changes.past_wage_trend) - 1",
        }, optional=True),
        Line("5", "constant_wage_factor", "Factor at constant wages", FACTOR, {
            "period > 1 and trend_changes.form == 'constant_wage_rate'":
                "(1 + trend_changes.constant_wage_rate) ** years",
        }, optional=True),
        Line("6", "wage_factor", "Wage trend factor", FACTOR, {
            "period > 1 and trend_changes.form == 'constant_wage_rate'": "(1 + trend_changes.wage_trend) ** years",
        }, optional=True),
        Line("7", "net_factor", "Net factor", FACTOR, {
            "period > 1 and trend_changes.form == 'constant_wage_rate'": "constant_wage_factor / wage_factor",
        }, optional=True),
        Line("8", "rate", "Annual rate", CHANGE, {
            "period == 1": "trend_fits.selected",
            "trend_changes.form == 'rate'": "trend_changes.rate",
            "trend_changes.form == 'add'": "trend_rates(period=period - 1).rate + trend_changes.add",
            "trend_changes.form == 'past_wage_trend'":
                "(1 + rate_excluding_wages) * (1 + trend_changes.wage_trend) - 1",
            "otherwise": "net_factor ** (1 / years) - 1",
        }),
    ],
)  # fmt: skip

trend_periods = Exhibit(
    title="Trend by period",
    description="Each period's rate applies from the policy year's average accident date on. Where the first change "
    "is under six months before that date, period 1 runs back to it.",
    exhibit="Exhibit 7",
    keys=[SERIES, POLICY_YEAR, PERIOD],
    across="policy_year",
    rows=PERIODS * EXPERIENCE_YEARS,
    lines=[
        Line("", "to_end", "Years to the end of the period", NUMBER,
             "years_between(new_year(policy_year + 1), trend_rates.end)", printed=False),
        Line("1", "years", "Years", NUMBER, {
            "period == 1": "to_end if to_end > -0.5 else 0",
            "otherwise":
                "trend_rates.years if this(period=1).to_end > -0.5 else max(0, min(to_end, trend_rates.years))",
        },
             footnote=("years from the average accident date to the end of the period",
                       "0, as the period ends before the year's accidents",
                       "the whole period (Exhibit 6)",
                       "the part of the period after the average accident date")),
        Line("2", "factor", "Period's trend factor", FACTOR, "(1 + trend_rates.rate) ** years"),
    ],
    rules=[
        Rule("to_end > 0 or given(this(period=period + 1).period)",
             "The policy year's accidents come after those of the proposed rates", "Check effective_date.", once=True),
    ],
)  # fmt: skip

trend_factors = Exhibit(
    title="Trend factors",
    description="Trend from each policy year's average accident date to a year after the effective date.",
    exhibit="Exhibit 8",
    keys=[SERIES, POLICY_YEAR],
    across="policy_year",
    rows=each("trend_assumptions") * EXPERIENCE_YEARS,
    lines=[Line("", "factor", "Trend factor", FACTOR, "product(trend_periods.factor)")],
)
