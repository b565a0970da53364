"""Curves through the selected link ratios, and the tail that each measure takes."""

from dataclasses import replace

from assets.financial_calls.assumptions import CALL_MEASURE, CURVE
from assets.financial_calls.policy_year_call import AGE
from ratebureau.columns import NUMBER, SETTING, TEXT, WHOLE, Column
from ratebureau.exhibits.rows import Row, each, found_by, listed
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Line, Rule

_COEFFICIENT = NUMBER.places(6)


def _fitted_ages(link_ratio_selections: Sheet, tail_fit_assumptions: Sheet) -> list[Row]:
    """Lists each loss measure's ages from the first one that its curves are fitted to."""
    first_ages = dict(zip(tail_fit_assumptions.column("measure"), tail_fit_assumptions.column("from_age"), strict=True))
    return [
        {"measure": measure, "age": age}
        for measure, age in link_ratio_selections.rows
        if measure in first_ages and age >= first_ages[measure]
    ]


tail_points = Exhibit(
    title="Points of the tail fits",
    description="What each curve is fitted to. A selected link ratio that is not above 1 is no point.",
    keys=[CALL_MEASURE, CURVE, AGE],
    across="age",
    rows=found_by(_fitted_ages) * listed(curve=CURVE.kind.choices),
    optional=True,
    printed=False,
    lines=[
        Line("", "x", "t, or ln t", _COEFFICIENT, {"curve == 'exponential'": "age / 12", "otherwise": "ln(age / 12)"},
             rounded=False, footnote="the age in years, or its logarithm for the inverse power curve"),
        Line("", "y", "ln(f − 1)", _COEFFICIENT, "first(link_ratio_selections.logarithm, None)", optional=True),
    ],
)  # fmt: skip


def _further_years(tail_fit_assumptions: Sheet) -> list[Row]:
    return [{"year": year + 1} for year in range(max(tail_fit_assumptions.distinct("years")))]


tail_years = Exhibit(
    title="Years of the tail",
    description="The further years that a fitted tail runs over.",
    keys=[Column("year", "Year of the tail", SETTING)],
    rows=found_by(_further_years),
    optional=True,
    printed=False,
    lines=[Line("", "months", "Months past the last age", WHOLE, "(year - 1) * 12")],
)

tail_fits = Exhibit(
    title="Tail fits",
    description="Least squares on the selected link ratios f that are above 1, with t the age in years: ln(f − 1) on "
    "t for the exponential curve, and on ln t for the inverse power. Fewer than three ratios give no fit, and a curve "
    "that doesn't decay gives no tail.",
    exhibit="Exhibit F-1B",
    keys=[CALL_MEASURE, CURVE],
    across="measure",
    rows=each("tail_fit_assumptions") * listed(curve=CURVE.kind.choices),
    aliases={"links": "link_ratio_selections", "fit": "tail_fit_assumptions"},
    optional=True,
    lines=[
        Line("1", "from_age", "First age fitted", WHOLE, "fit.from_age"),
        Line("2", "points", "Link ratios fitted", WHOLE, "count(tail_points.y)",
             footnote="count of the selected link ratios above 1, from (1) on"),
        Line("3", "intercept", "Intercept", _COEFFICIENT,
             "intercept(tail_points.y, tail_points.x) if points >= 3 else None", rounded=False, optional=True,
             footnote="least squares intercept of the curve, fitted to ln(f − 1)"),
        Line("4", "slope", "Slope", _COEFFICIENT, "slope(tail_points.y, tail_points.x) if points >= 3 else None",
             rounded=False, optional=True, footnote="least squares slope of the same"),
        Line("5", "r_squared", "R²", NUMBER,
             "(r_squared(tail_points.y, tail_points.x) if max(tail_points.y) > min(tail_points.y) else None)"
             " if points >= 3 else None", optional=True, footnote="R² of that fit"),
        Line("6", "last_age", "Last age", WHOLE, "max(links.age)", footnote="the age at which the tail starts"),
        Line("7", "years", "Further years", WHOLE, "fit.years"),
        # The slope of ratios that are all alike is 0 but for rounding, and must not pass for decay.
        Line("", "logarithm", "ln of the tail", _COEFFICIENT, {
            "curve == 'exponential'":
                "sum(ln(1 + exp(intercept + slope * (last_age + step.months) / 12))"
                " for step in tail_years if step.year <= fit.years) if first(slope, 0) < -0.000001 else None",
            "otherwise":
                "sum(ln(1 + exp(intercept + slope * ln((last_age + step.months) / 12)))"
                " for step in tail_years if step.year <= fit.years) if first(slope, 0) < -0.000001 else None",
        }, rounded=False, optional=True, printed=False, footnote="sum of ln f on the curve, over (7) years from (6)"),
        # Past e ^ 20 a curve has not decayed in any useful sense, and its product may overflow.
        Line("8", "tail", "Fitted tail", NUMBER, "exp(logarithm) if first(logarithm, 20) < 20 else None",
             optional=True, footnote="product of the fitted f over (7) years, starting at (6)"),
    ],
)  # fmt: skip

selected_tails = Exhibit(
    title="Selected tails",
    description="The tail that each measure takes, beside its evidence. Where none is chosen it is 1, which is"
    " allowed only for a measure that doesn't move the rates.",
    exhibit="Exhibit F-1C",
    keys=[CALL_MEASURE],
    across="measure",
    rows=each("tail_factors"),
    reasons={"tail": "reason"},
    aliases={"links": "link_ratio_selections", "fit": "tail_fit_assumptions"},
    uses=["prior_link_ratios", "indication_assumptions"],
    optional=True,
    lines=[
        Line("1", "exponential", "Exponential fit", NUMBER, "first(tail_fits(curve='exponential').tail, None)",
             optional=True, footnote="fitted tail of the exponential curve (Exhibit F-1B)"),
        Line("2", "inverse_power", "Inverse power fit", NUMBER, "first(tail_fits(curve='inverse_power').tail, None)",
             optional=True, footnote="fitted tail of the inverse power curve (Exhibit F-1B)"),
        Line("", "paid", "Oldest year's paid losses", NUMBER.places(0), {
            "measure in ('paid_indemnity', 'paid_medical')":
                "latest_totals(policy_year=min(latest_totals.policy_year)).latest",
        }, optional=True, printed=False, footnote="the oldest policy year's latest paid amount"),
        Line("", "incurred", "Tail of these incurred losses", NUMBER, {
            "measure in ('incurred_indemnity', 'incurred_medical') and tail_factors.basis == 'selected'":
                "tail_factors.tail",
            "measure in ('incurred_indemnity', 'incurred_medical') and tail_factors.basis == 'fitted'"
            " and fit.curve == 'exponential'": "exponential",
            "measure in ('incurred_indemnity', 'incurred_medical')": "inverse_power",
        }, optional=True, printed=False, footnote="the chosen tail, or else (2)"),
        Line("3", "implied", "Implied by incurred losses", NUMBER, {
            "measure == 'paid_indemnity'":
                "latest_totals(measure='incurred_indemnity', policy_year=min(latest_totals.policy_year)).latest / paid"
                " * first(this(measure='incurred_indemnity').incurred, 1) if paid > 0 else None",
            "measure == 'paid_medical'":
                "latest_totals(measure='incurred_medical', policy_year=min(latest_totals.policy_year)).latest / paid"
                " * first(this(measure='incurred_medical').incurred, 1) if paid > 0 else None",
        }, optional=True, footnote="the oldest policy year's incurred losses / its paid losses × the incurred tail"),
        Line("4", "prior", "Last year's tail", NUMBER, {
            "count(last.age for last in prior_link_ratios if last.basis == 'tail') > 0":
                "max(last.ratio for last in prior_link_ratios if last.basis == 'tail')",
        }, optional=True, footnote="the tail that last year's filing took"),
        Line("", "lowest", "Lowest of the evidence", NUMBER,
             "min(exponential, inverse_power, implied, prior) if count(exponential, inverse_power) > 0 else None",
             optional=True, printed=False,
             footnote="least of (1) to (4)"),
        Line("", "highest", "Highest of the evidence", NUMBER,
             "max(exponential, inverse_power, implied, prior) if given(lowest) else None",
             optional=True, printed=False,
             footnote="greatest of (1) to (4)"),
        Line("5", "tail", "Tail factor", NUMBER, {
            "tail_factors.basis != 'fitted'": "tail_factors.tail",
            "fit.curve == 'exponential'": "first(tail_factors.tail, exponential)",
            "fit.curve == 'bridge'": "first(tail_factors.tail, implied)",
            "otherwise": "first(tail_factors.tail, inverse_power)",
        }, optional=True,
             footnote=("the tail that the filing states",
                       "the actuary's selection",
                       "",
                       "the actuary's selection",
                       "",
                       "the actuary's selection",
                       "")),
        Line("", "basis", "Basis", replace(TEXT, known=("selected", "none", "bridge", *CURVE.kind.choices)), {
            "tail_factors.basis == 'fitted'":
                "'exponential' if fit.curve == 'exponential'"
                " else 'bridge' if fit.curve == 'bridge' else 'inverse_power'",
            "otherwise": "'selected' if tail_factors.basis == 'selected' else 'none'",
        }),
        Line("", "reason", "Reason", TEXT, {"given(tail_factors.reason)": "tail_factors.reason"}, optional=True),
    ],
    rules=[
        Rule("tail_factors.basis != 'none' or measure in ('standard_premium', 'indemnity_claims')"
             " or assumed.method == ('incurred' if measure in ('paid_indemnity', 'paid_medical') else 'paid')",
             "No tail is chosen for these losses",
             "Give the measure a number in financial_calls.tail, as in tail = { paid_medical = 1.15 }, or a curve in "
             "financial_calls.tail_fits. Write 1 for no tail.",
             quotes=("exponential", "inverse_power", "implied", "prior")),
        Rule("abs(first(links(age=max(links.age) - 12).selected, 1) - 1) <= 0.01"
             " if measure == 'standard_premium' and tail_factors.basis == 'none'"
             " and count(indication_assumptions.experience_years) > 0 else True",
             "Premium still develops by over 1% at its last age, and no tail is chosen for it",
             "Give financial_calls.tail.standard_premium. Write 1 for no tail."),
        Rule("tail_factors(measure='incurred_indemnity' if measure == 'paid_indemnity' else 'incurred_medical').basis"
             " != 'none' and given(tail) if tail_factors.basis == 'fitted' and fit.curve == 'bridge' else True",
             "The bridge needs a tail for the incurred losses, and paid losses in the oldest year",
             "Give the incurred losses a number in financial_calls.tail, or a curve in financial_calls.tail_fits."),
        Rule("tail_fits(curve=fit.curve).points >= 3"
             " if tail_factors.basis == 'fitted' and fit.curve != 'bridge' else True",
             "The curve in financial_calls.tail_fits has no fit, as fewer than three selected link ratios are above 1",
             "Give an earlier from_age, or give the measure a number in financial_calls.tail."),
        Rule("given(tail) or not given(tail_fits(curve='exponential').slope)"
             " if tail_factors.basis == 'fitted' and fit.curve == 'exponential' else True",
             "The exponential curve in financial_calls.tail_fits doesn't decay, so it gives no tail",
             "Give another from_age, or give the measure a number in financial_calls.tail."),
        Rule("given(tail) or not given(tail_fits(curve='inverse_power').slope)"
             " if tail_factors.basis == 'fitted' and fit.curve == 'inverse_power' else True",
             "The inverse_power curve in financial_calls.tail_fits doesn't decay, so it gives no tail",
             "Give another from_age, or give the measure a number in financial_calls.tail."),
        # All of a tail's evidence is extrapolated, so it stands for a band: half as much development again.
        Rule("(tail_factors.tail >= lowest - abs(lowest - 1) / 2 - 0.005"
             " and tail_factors.tail <= highest + abs(highest - 1) / 2 + 0.005 if given(lowest) else True)"
             " if tail_factors.basis == 'selected' and not given(tail_factors.reason) else True",
             "The tail is outside all its evidence, and has no reason",
             "Give it a reason, or select another.", "warning"),
    ],
)  # fmt: skip
