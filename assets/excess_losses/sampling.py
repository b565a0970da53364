"""Finds the sampling range of the indication's excess loss factor, and stops the filing where it is too wide."""

from dataclasses import replace

from assets.evidence import Evidence
from assets.excess_losses.claims import FINE_SHARE, GROUP
from assets.excess_losses.factors import ON_THE_CURVE
from assets.financial_calls.policy_year_call import AGE
from ratebureau.columns import (
    AMOUNT,
    CHANGE,
    COUNT,
    DOLLARS,
    FACTOR,
    POLICY_YEAR,
    RATIO,
    SHARE,
    SIGNED_DOLLARS,
    WHOLE,
    Column,
)
from ratebureau.exhibits.rows import Row, each, found_by, listed
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import FOUND, Line, Rule, Summary

_GROUPS = each("excess_severities", "injury_group")
_MOVE = replace(CHANGE, above=None)
_SELECT = (
    "Select the factor as indication.excess_loss_factor in filing.toml. Or narrow the range with outside figures, in "
    "both inputs/countrywide_excess_curves and inputs/countrywide_excess_severities."
)

statewide_severities = Evidence(
    title="Statewide severities and weights",
    description="The hazard groups together, and the average of the years' trended limits.",
    keys=[GROUP],
    rows=_GROUPS,
    printed=False,
    lines=[
        Line("", "weight", "Share of the state's losses", FINE_SHARE,
             "sum(first(excess_weights(hazard_group=part.hazard_group).share, 0) * part.weight"
             " for part in excess_severities)", footnote="The hazard groups' weights, averaged by their losses."),
        Line("", "severity", "Average claim", AMOUNT,
             "sum(first(excess_weights(hazard_group=part.hazard_group).share, 0) * part.weight"
             " * first(part.severity, 0) for part in excess_severities) / weight if weight > 0 else 0",
             footnote="The hazard groups' average claims, weighted by their losses."),
        Line("", "limit", "Trended limit", AMOUNT,
             "average(trended_limits.trended_limit) if count(trended_limits.trended_limit) > 0 else None",
             optional=True),
        Line("", "step", "A layer's top over its bottom", FACTOR,
             "(1 + 10000000 / limit) ** (1 / 12) if first(limit, 0) > 0 and severity > 0 else None", optional=True,
             footnote="Twelve layers cover the $10,000,000 above the limit."),
    ],
)  # fmt: skip

excess_layers = Evidence(
    title="Layers above the limit",
    description="The mean square of a claim's excess is twice the area under the curve, beyond the limit.",
    keys=[GROUP, Column("layer", "Layer", WHOLE)],
    across="injury_group",
    rows=_GROUPS * listed(layer=range(1, 13)),
    aliases={"state": "statewide_severities"},
    printed=False,
    lines=[
        Line("1", "entry_ratio", "Entry ratio at the middle of the layer", RATIO,
             "state.limit / state.severity * state.step ** (layer - 0.5) if given(state.step) else None",
             rounded=False, optional=True),
        ON_THE_CURVE,
        Line("3", "area", "Area under the curve", RATIO.places(6),
             "excess_ratio * entry_ratio * ln(state.step) if given(excess_ratio) else 0"),
    ],
)  # fmt: skip


def _origins(excess_curves: Sheet, excess_severities: Sheet) -> list[Row]:
    """Returns one row, which says which of the two tables the filing derives."""
    sheets = {"curve_is_derived": excess_curves, "severity_is_derived": excess_severities}
    return [{name: int(sheet.origin != "supplied") for name, sheet in sheets.items()}]


excess_errors = Evidence(
    title="Sampling error by injury group",
    description="Half of a group's error is put down to its curve, and half to its average claim and weight. A "
    "supplied table has none. Countrywide figures count as further claims. Last year's do not, as they come from "
    "mostly the same claims.",
    exhibit="Exhibit X-7A",
    keys=[GROUP],
    across="injury_group",
    rows=_GROUPS * found_by(_origins),
    uses=["curve_credibilities", "weighted_severities", "countrywide_excess_curves", "countrywide_excess_severities"],
    lines=[
        Line("1", "weight", "Share of the state's losses", SHARE, "statewide_severities.weight"),
        Line("2", "deviation", "Root mean square of a claim's excess", RATIO, "sqrt(2 * sum(excess_layers.area))",
             footnote="In average claims, from the curve (Exhibit X-4) up to $10,000,000 above the trended limit."),
        Line("", "curve_is_derived", "The curve is derived", WHOLE, FOUND, printed=False,
             footnote="0 if the filing supplies excess_curves, or else 1."),
        Line("3", "curve_claims", "Claims behind the curve", COUNT,
             "curve_credibilities.claims"
             " + (assumed.half_credibility_claims if count(countrywide_excess_curves.entry_ratio) > 0 else 0)"
             " if curve_is_derived == 1 and given(curve_credibilities.claims) else None", optional=True,
             footnote="The state's. Any countrywide curve adds the number that has half credibility."),
        Line("", "severity_is_derived", "The average and the weight are derived", WHOLE, FOUND, printed=False,
             footnote="0 if the filing supplies excess_severities, or else 1."),
        Line("4", "severity_claims", "Claims behind the average and the weight", COUNT,
             "weighted_severities.reported_claims + (assumed.half_credibility_claims"
             " if given(countrywide_excess_severities.severity) and given(weighted_severities.outside_severity) else 0)"
             " if severity_is_derived == 1 and given(weighted_severities.reported_claims) else None", optional=True,
             footnote="The state's. Any countrywide figures add the number that has half credibility."),
        Line("5", "error", "Standard error of the group's excess", FINE_SHARE,
             "min(1, weight * deviation * ((1 / sqrt(max(1, curve_claims)) if given(curve_claims) else 0)"
             " + (1 / sqrt(max(1, severity_claims)) if given(severity_claims) else 0)) / 2)",
             footnote="(1) × (2) × [1 / sqrt(3) + 1 / sqrt(4)] / 2. A supplied table adds nothing."),
    ],
)  # fmt: skip

call_excess = Summary(
    title="Excess in the call",
    description="Each policy year's incurred losses at its newest valuation, and what the loss limit takes off them.",
    keys=[POLICY_YEAR],
    columns=[
        AGE,
        Column("claims", "Claims above the limit", COUNT),
        Column("losses", "Incurred losses", SIGNED_DOLLARS),
        Column("excess", "Excess over the limit", DOLLARS),
    ],
    needs=["limited_call"],
    uses=["large_claims", "call_loss_limit", "loss_limits"],
    sql="excess_losses/call_excess",
    lineage={
        "policy_year": ["limited_call.policy_year"],
        "age": ["limited_call.age"],
        "claims": ["large_claims.incurred_indemnity", "large_claims.incurred_medical"],
        "losses": ["limited_call.reported"],
        "excess": ["limited_call.excess"],
    },
)

excess_factor_range = Evidence(
    title="Sampling range of the excess loss factor",
    description="Nine times in ten, chance in the claims leaves the true factor within this range. It does not cover "
    "the choice of tails or trends. If either end moves the indication by over two points, the actuary must select "
    "the factor.",
    exhibit="Exhibit X-7",
    uses=["call_excess"],
    aliases={"called": "call_excess"},
    lines=[
        Line("1", "factor", "Derived factor", SHARE,
             "first(indication_excess(policy_year='average').excess_ratio, None)", optional=True),
        Line("2", "error", "Standard error of the excess", RATIO,
             "sqrt(sum(group.error ** 2 for group in excess_errors))",
             footnote="The root of the sum of the injury groups' squared errors (Exhibit X-7A)."),
        Line("3", "width", "Width of the range, as a multiple", FACTOR,
             "exp(1.645 * sqrt(ln(1 + (error / factor) ** 2))) if first(factor, 0) > 0 else 1",
             footnote=("exp[1.645 × sqrt(ln[1 + ((2) / (1))²])], as for a lognormal excess",
                       "1, as there is no excess")),
        Line("4", "low", "Low end of the range", SHARE,
             "factor / (factor + (1 - factor) * width) if given(factor) else None", optional=True),
        Line("5", "high", "High end of the range", SHARE,
             "factor * width / (factor * width + 1 - factor) if given(factor) else None", optional=True),
        Line("6", "call_excess", "Excess that the call's large claims show", RATIO,
             "sum(called.excess) / sum(called.losses) if sum(called.losses) > 0 else None", optional=True,
             footnote="What the limit takes off incurred losses, in all the call's years. It is not developed."),
        Line("7", "call_claims", "Claims above the limit in the call", COUNT,
             "sum(called.claims) if given(call_excess) else None", optional=True, footnote="As (6)."),
        Line("8", "selected", "Selected factor", SHARE, "indication_assumptions.excess_loss_factor", optional=True),
        Line("9", "before_excess", "Indicated change before any excess", FACTOR,
             "rate_level_changes.indicated * (1 - projected_loss_ratios(measure='total').excess_loss_factor)"),
        Line("10", "low_move", "Move in the indication at the low end", _MOVE,
             "before_excess / (1 - low) - before_excess / (1 - factor) if first(high, 1) < 1 else None", optional=True),
        Line("11", "high_move", "Move in the indication at the high end", _MOVE,
             "before_excess / (1 - high) - before_excess / (1 - factor) if first(high, 1) < 1 else None",
             optional=True),
    ],
    rules=[
        # The range is wider above the factor than below it, so the high end decides.
        Rule("given(selected) or first(high_move, 1) <= 0.02 or (low == factor and factor == high)",
             "There are too few large claims to settle the excess loss factor: its sampling range moves the "
             "indication by over two points", _SELECT),
        Rule("given(selected) or first(high_move, 1) <= 0.02 or not given(call_excess) or not given(call_claims)",
             "The call's own large claims are evidence for the excess loss factor that is to be selected",
             "They are as reported, so expect the ultimate excess to be higher.", "warning"),
        # The call's excess only grows with age, so only one that is too high says anything.
        Rule("given(selected) or (call_excess - high) * sqrt(call_claims) <= 3 * call_excess"
             " if given(call_excess) and given(high) else True",
             "The call's own large claims already show far more excess than the derived factor's range allows",
             "Check that the outside curves and severities suit the state, or select the factor as "
             "indication.excess_loss_factor in filing.toml."),
    ],
)  # fmt: skip
