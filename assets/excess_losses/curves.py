"""Excess curves: the claims themselves up to the splice, and the fitted tail beyond it."""

from dataclasses import replace

from assets.evidence import Derivation, far_apart, side_by_side
from assets.excess_losses.claims import ENTRY_RATIO, ENTRY_RATIOS, FINE_SHARE, OWN_GROUP
from ratebureau.exhibits.rows import each, listed
from ratebureau.exhibits.tables import Line, Rule

_MORE_CLAIMS = "Supply inputs/excess_curves, or take more years with hazard_groups.unit_years."
_OBSERVED = Line(
    "1", "observed", "From the claims", FINE_SHARE, "claim_excess.excess_ratio",
    footnote="The mean of max(0, x − r), where x is a claim's entry ratio and r is the row's.",
)  # fmt: skip
_CURVE = Line(
    "2", "excess_ratio", "Excess ratio", FINE_SHARE,
    "(observed if entry_ratio <= excess_fits.splice else excess_fits.excess_at_splice"
    # As a power, it would underflow far out, which a spreadsheet takes for an error.
    " * exp(max(-50, (1 - 1 / excess_fits.shape)"
    " * ln(1 + excess_fits.shape * (entry_ratio - excess_fits.splice) / excess_fits.scale))))"
    " if given(excess_fits.splice) else None", optional=True,
              footnote=("the mean of max(0, x − r) over the claims' entry ratios x",
                        "R(d) × [1 + shape × (r − d) / scale] ^ (1 − 1 / shape), from Exhibit X-3"),
)  # fmt: skip

excess_curves = Derivation(
    title="Excess curves",
    description="The share of an injury group's losses above a multiple, r, of its average claim. Each claim is at "
    "its latest report. Immature claims spread less than closed ones, so these curves lean low.",
    exhibit="Exhibit X-4",
    keys=[OWN_GROUP, ENTRY_RATIO],
    across="injury_group",
    rows=each("excess_fits") * listed(entry_ratio=ENTRY_RATIOS),  # type: ignore[arg-type]
    lines=[
        replace(_OBSERVED, number="", printed=False),
        replace(_CURVE, number=""),
        Line("", "gap", "Gap between the claims and the fit", FINE_SHARE,
             "abs(observed - excess_ratio) if entry_ratio > first(excess_fits.splice, entry_ratio) else None",
             optional=True, printed=False, footnote="Beyond the splice, the difference between the two."),
    ],
    rules=[
        Rule("given(excess_ratio)", "There are under 30 claims in all, too few for a curve",
             _MORE_CLAIMS, once=True),
        Rule("excess_fits.pooled_claims >= 100 or not given(excess_ratio)", "The curves rest on under 100 claims",
             _MORE_CLAIMS, "warning", once=True),
        Rule("abs(observed - excess_ratio) <= 0.08 or gap < max(this(injury_group=ANY, entry_ratio=ANY).gap)"
             " or excess_fits.claims == 0 if given(gap) else True",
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
        lines=[_OBSERVED, _CURVE],
    ),
    "excess_curves",
    [
        Line("3", "supplied", "Supplied excess ratio", FINE_SHARE, {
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
