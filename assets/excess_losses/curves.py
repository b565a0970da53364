"""Builds the excess curves: the state's claims with a fitted tail, matured, and weighted with outside curves."""

from dataclasses import replace

from assets.evidence import Derivation, Evidence, far_apart, side_by_side
from assets.excess_losses.claims import ENTRY_RATIO, ENTRY_RATIOS, FINE_SHARE, OWN_GROUP
from ratebureau.columns import COUNT, FACTOR, SHARE, TEXT
from ratebureau.exhibits.rows import each, listed
from ratebureau.exhibits.tables import Line, Rule

_ROWS = each("excess_fits") * listed(entry_ratio=ENTRY_RATIOS)  # type: ignore[arg-type]
_MORE_CLAIMS = "Add inputs/countrywide_excess_curves, with the columns injury_group, entry_ratio, excess_ratio."

claim_curves = Evidence(
    title="Curves of the claims as reported",
    description="The claims themselves up to the splice, and the fitted tail beyond it.",
    keys=[OWN_GROUP, ENTRY_RATIO],
    across="injury_group",
    rows=_ROWS,
    printed=False,
    lines=[
        Line("", "excess_ratio", "Excess ratio as reported", FINE_SHARE,
             "(claim_excess.excess_ratio if entry_ratio <= excess_fits.splice else excess_fits.excess_at_splice"
             # As a power, it would underflow far out, which a spreadsheet takes for an error.
             " * exp(max(-50, (1 - 1 / excess_fits.shape)"
             " * ln(1 + excess_fits.shape * (entry_ratio - excess_fits.splice) / excess_fits.scale))))"
             " if given(excess_fits.splice) else None", optional=True,
             footnote=("the mean of max(0, x − r) over the claims' entry ratios x",
                       "R(d) × [1 + shape × (r − d) / scale] ^ (1 − 1 / shape), from Exhibit X-3")),
        Line("", "gap", "Gap between the claims and the fit", FINE_SHARE,
             "abs(claim_excess.excess_ratio - excess_ratio)"
             " if entry_ratio > first(excess_fits.splice, entry_ratio) else None",
             optional=True, footnote="Beyond the splice, the difference between the two."),
    ],
)  # fmt: skip

curve_credibilities = Evidence(
    title="Maturity and credibility of the curves",
    description="To allow for immature claims, half of them are taken to rise by the dispersion, and half to fall by "
    "it. The matured curve is then weighted with the outside one.",
    exhibit="Exhibit X-3B",
    keys=[OWN_GROUP],
    across="injury_group",
    rows=each("excess_fits"),
    uses=["outside_excess_curves", "countrywide_excess_curves"],
    lines=[
        Line("1", "claims", "Claims", COUNT, "excess_fits.claims"),
        Line("2", "growth", "Growth still to come in their spread", FACTOR,
             "sum(year.claims * spread_development(report=year.report).to_ultimate for year in claim_spreads"
             " if year.report == triangle_years(policy_year=year.policy_year).last_report)"
             " / sum(year.claims for year in claim_spreads"
             " if year.report == triangle_years(policy_year=year.policy_year).last_report)"
             " if sum(year.claims for year in claim_spreads"
             " if year.report == triangle_years(policy_year=year.policy_year).last_report) > 0 else 1",
             footnote=("each policy year's factor to ultimate (Exhibit X-3A), weighted by its claims",
                       "1, as there are no claims")),
        Line("3", "dispersion", "Dispersion", SHARE, "min(0.9, sqrt(max(0, growth - 1)))",
             footnote="sqrt[(2) − 1], held from 0 to 0.9."),
        Line("", "outside", "Outside curve", TEXT, {
            "count(countrywide_excess_curves.entry_ratio) > 0": "'countrywide'",
            "count(outside_excess_curves.entry_ratio) > 0": "'last year'",
            "otherwise": "'none'",
        }),
        Line("4", "credibility", "Credibility of the state's curve", SHARE, {
            "count(outside_excess_curves.entry_ratio) > 0":
                "claims / (claims + assumed.half_credibility_claims) if given(excess_fits.splice) else 0",
            "otherwise": "1",
        }, footnote=("", "0, as there are under 30 claims for a curve", "1, as there is no outside curve")),
    ],
)  # fmt: skip

_OBSERVED = Line(
    "1", "observed", "From the claims", FINE_SHARE, "claim_excess.excess_ratio",
    footnote="The mean of max(0, x − r), where x is a claim's entry ratio and r is the row's.",
)  # fmt: skip
_STATE = Line(
    "2", "state", "The state's curve, matured", FINE_SHARE,
    "((1 + curve_credibilities.dispersion) * interpolate(claim_curves(entry_ratio=ANY).excess_ratio,"
    " claim_curves(entry_ratio=ANY).entry_ratio, entry_ratio / (1 + curve_credibilities.dispersion))"
    " + (1 - curve_credibilities.dispersion) * interpolate(claim_curves(entry_ratio=ANY).excess_ratio,"
    " claim_curves(entry_ratio=ANY).entry_ratio,"
    " min(max(claim_curves(entry_ratio=ANY).entry_ratio), entry_ratio / (1 - curve_credibilities.dispersion)))) / 2"
    " if given(excess_fits.splice) else None", optional=True,
    footnote="The average of m × R(r / m), for m of 1 + and 1 − the dispersion (Exhibit X-3B). R is the curve of the "
    "claims, with the fitted tail of Exhibit X-3.",
)  # fmt: skip
_OUTSIDE = Line(
    "3", "outside", "The outside curve", FINE_SHARE, {
        "count(outside_excess_curves(entry_ratio=ANY).entry_ratio) == 0": "None",
        "entry_ratio < min(outside_excess_curves(entry_ratio=ANY).entry_ratio)":
            "1 - (1 - max(outside_excess_curves(entry_ratio=ANY).excess_ratio))"
            " * entry_ratio / min(outside_excess_curves(entry_ratio=ANY).entry_ratio)",
        "entry_ratio > max(outside_excess_curves(entry_ratio=ANY).entry_ratio)":
            "min(outside_excess_curves(entry_ratio=ANY).excess_ratio)"
            " * (max(outside_excess_curves(entry_ratio=ANY).entry_ratio) / entry_ratio) ** 2",
        "otherwise":
            "interpolate(outside_excess_curves(entry_ratio=ANY).excess_ratio,"
            " outside_excess_curves(entry_ratio=ANY).entry_ratio, entry_ratio)",
    }, optional=True,
    footnote=("a straight line from 1 to the outside curve's first row",
              "the outside curve's last row, falling with the square of the entry ratio",
              "the outside curve, read between its rows by straight line"),
)  # fmt: skip
_CURVE = Line(
    "4", "excess_ratio", "Excess ratio", FINE_SHARE,
    "curve_credibilities.credibility * state + (1 - curve_credibilities.credibility) * outside"
    " if given(state) and given(outside) else first(state, outside, None)", optional=True,
    footnote=("the state's matured curve and the outside one, weighted by credibility (Exhibit X-3B)",
              "the state's matured curve, as there is no outside one",
              "the outside curve, as the state has too few claims for its own"),
)  # fmt: skip

excess_curves = Derivation(
    title="Excess curves",
    description="The share of an injury group's ultimate losses above a multiple, r, of its average claim.",
    exhibit="Exhibit X-4",
    keys=[OWN_GROUP, ENTRY_RATIO],
    across="injury_group",
    rows=_ROWS,
    uses=["outside_excess_curves"],
    lines=[
        *(replace(line, number="", printed=False) for line in (_OBSERVED, _STATE, _OUTSIDE)),
        replace(_CURVE, number=""),
    ],
    rules=[
        Rule("given(excess_ratio) or excess_fits.claims == 0 or entry_ratio > 0",
             "There are under 30 claims, too few for a curve", _MORE_CLAIMS, once=True),
        Rule("excess_fits.pooled_claims >= 100 or not given(state) or given(outside)",
             "The curve rests on under 100 claims", _MORE_CLAIMS, "warning", once=True),
        Rule("curve_credibilities.credibility * claim_curves.gap <= 0.08"
             " or claim_curves.gap < max(claim_curves(injury_group=ANY, entry_ratio=ANY).gap)"
             " or excess_fits.claims == 0 if given(claim_curves.gap) else True",
             "The fitted tail is far from the claims",
             "A few very large claims can do that: see the chart. To use another curve, supply inputs/excess_curves.",
             "warning", once=True),
    ],
)  # fmt: skip

excess_curves_compared = side_by_side(
    replace(
        excess_curves,
        exhibit="Exhibit X-4A",
        rows=each("excess_fits") * listed(entry_ratio=(0.5, 1, 2, 5)),  # type: ignore[arg-type]
        lines=[_OBSERVED, _STATE, _OUTSIDE, _CURVE],
    ),
    "excess_curves",
    [
        Line("5", "supplied", "Supplied excess ratio", FINE_SHARE, {
            "count(excess_curves(entry_ratio=ANY).entry_ratio) > 1"
            " and entry_ratio >= min(excess_curves(entry_ratio=ANY).entry_ratio)"
            " and entry_ratio <= max(excess_curves(entry_ratio=ANY).entry_ratio)":
                "interpolate(excess_curves(entry_ratio=ANY).excess_ratio, excess_curves(entry_ratio=ANY).entry_ratio,"
                " entry_ratio)",
        }, optional=True, footnote="Read between its rows by straight line."),
    ],
    far_apart("abs(supplied - excess_ratio) < 0.1 + 1 / sqrt(excess_fits.claims)"
              " if given(supplied) and given(excess_ratio)"
              " and excess_fits.claims > excess_fits.pooled_claims / 2 else True",
              "excess curve"),
)  # fmt: skip
