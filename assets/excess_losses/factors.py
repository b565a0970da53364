"""Works out the excess ratios and the excess loss factors, by hazard group and limit."""

from assets.excess_losses.claims import FINE_SHARE, GROUP
from assets.excess_losses.inputs import LIMIT
from assets.hazard_groups.inputs import GROUP as HAZARD_GROUP
from ratebureau.columns import RATIO, SHARE
from ratebureau.exhibits.rows import each
from ratebureau.exhibits.tables import SAME, Exhibit, Line, Rule

# For any table by injury group with a line called entry_ratio.
ON_THE_CURVE = Line(
    "2", "excess_ratio", "Injury group's excess ratio", FINE_SHARE,
    "interpolate(excess_curves.excess_ratio, excess_curves.entry_ratio, entry_ratio)"
    " if count(excess_curves.entry_ratio) > 1 and given(entry_ratio)"
    " and given(excess_curves(entry_ratio=min(excess_curves.entry_ratio)).excess_ratio)"
    " and first(entry_ratio, 0) >= excess_curves(entry_ratio=min(excess_curves.entry_ratio)).entry_ratio"
    " and first(entry_ratio, 0) <= excess_curves(entry_ratio=max(excess_curves.entry_ratio)).entry_ratio"
    " else None", optional=True, footnote="The group's curve (Exhibit X-4) at (1), read between rows by straight line.",
)  # fmt: skip
_HAS_A_CURVE = Rule(
    "count(excess_curves.excess_ratio) > 1 or not given(entry_ratio)",
    "excess_curves has no curve for this injury group",
    "Give it at least two rows, under the name that excess_severities has. If the curves are derived and the group "
    "has no claims, add inputs/countrywide_excess_curves.",
    once=True,
)
_WITHIN_THE_CURVE = Rule(
    "given(excess_ratio) or not given(entry_ratio) or count(excess_curves.excess_ratio) < 2",
    "The limit is past the last row of excess_curves, or before the first",
    "Add rows to the curve that reach this entry ratio, or leave the limit out.",
    once=True,
)

excess_ratios = Exhibit(
    title="Excess loss factors",
    description="The share of losses above each limit, and that share of the loss cost and of the rate. The total "
    "weights the hazard groups by developed losses.",
    exhibit="Exhibit X-1",
    keys=[HAZARD_GROUP, LIMIT],
    across="hazard_group",
    rows=(each("excess_weights") * each("excess_limits")).with_total("hazard_group"),
    uses=["expense_loading"],
    lines=[
        Line("1", "excess_ratio", "Excess ratio", RATIO,
             "sum(part.weight * first(excess_by_injury(injury_group=part.injury_group).excess_ratio, 0)"
             " for part in excess_severities) if sum(excess_severities.weight) > 0 else None",
             total="weighted_average(excess_ratio, excess_weights.share) if count(excess_weights.share) > 0 else None",
             optional=True,
             footnote=("the sum over injury groups of the weight (Exhibit X-2) × the curve (Exhibit X-4) at limit / "
                       "[average claim × per-occurrence factor]",
                       "the average of (1), weighted by the hazard groups' losses")),
        Line("2", "loss_cost_factor", "Factor on the loss cost", SHARE,
             "excess_ratio * expense_loading.permissible_loss_ratio / expense_loading.loss_cost_share"
             " if given(expense_loading.loss_cost_share) and given(excess_ratio) else None", total=SAME, optional=True),
        Line("3", "premium_factor", "Factor on the rate", SHARE,
             "excess_ratio * expense_loading.permissible_loss_ratio"
             " if given(expense_loading.permissible_loss_ratio) and given(excess_ratio) else None",
             total=SAME, optional=True),
    ],
)  # fmt: skip

excess_by_injury = Exhibit(
    title="Excess ratios by injury group",
    description="Each limit as a multiple of the average claim, and the curve there.",
    keys=[HAZARD_GROUP, LIMIT, GROUP],
    across="hazard_group",
    rows=each("excess_severities") * each("excess_limits"),
    printed=False,
    lines=[
        Line("1", "entry_ratio", "Entry ratio", RATIO,
             "limit / (excess_severities.severity * assumed.per_occurrence_factor)"
             " if excess_severities.weight > 0 and first(excess_severities.severity, 0) > 0 else None",
             rounded=False, optional=True, footnote="Limit / [average claim × per-occurrence factor]."),
        ON_THE_CURVE,
    ],
    rules=[_HAS_A_CURVE, _WITHIN_THE_CURVE],
)  # fmt: skip
