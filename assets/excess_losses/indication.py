"""Derives the rate indication's excess loss factor, at the limit that the call's losses are held to."""

from assets.evidence import far_apart
from assets.excess_losses.claims import FINE_SHARE, GROUP
from assets.excess_losses.factors import ON_THE_CURVE
from assets.hazard_groups.inputs import GROUP as HAZARD_GROUP
from ratebureau.columns import AMOUNT, FACTOR, POLICY_YEAR, RATIO, SHARE
from ratebureau.exhibits.rows import each
from ratebureau.exhibits.tables import SAME, Exhibit, Line, Rule

_YEARS = each("trended_loss_ratios", "policy_year")

trended_limits = Exhibit(
    title="Loss limits at the proposed level",
    description="Trend, benefit changes and reforms move a year's limited losses, and so they move their limit too.",
    exhibit="Exhibit X-5",
    keys=[POLICY_YEAR],
    across="policy_year",
    rows=_YEARS,
    uses=["call_assumptions", "call_loss_limit", "loss_limits", "on_level_factors"],
    optional=True,
    lines=[
        Line("1", "loss_limit", "Loss limit", AMOUNT, {
            "given(call_assumptions.method)":
                "first(loss_limits.loss_limit, call_loss_limit(years='all').loss_limit, None)",
            "otherwise":
                "first(indication_assumptions.loss_limit_before_reforms, indication_assumptions.loss_limit, None)",
        }, optional=True,
             footnote=("the year's limit in the financial calls",
                       "the limit of the financial calls",
                       "the limit before reforms that the rate indication states",
                       "the limit that the rate indication states")),
        Line("2", "severity_trend", "Severity trend factor", FACTOR,
             "weighted_average(trended_loss_ratios.severity_trend, trended_loss_ratios.loss_ratio)"
             " if sum(trended_loss_ratios.loss_ratio) > 0 else average(trended_loss_ratios.severity_trend)",
             footnote=("that of indemnity and of medical, weighted by the year's loss ratios (Exhibit 1-A)",
                       "the average of indemnity's and medical's (Exhibit 1-A)")),
        Line("", "indemnity_law", "Benefit changes and reforms on indemnity", FACTOR,
             "first(on_level_factors.indemnity, 1) * product(reforms.indemnity)", printed=False),
        Line("", "medical_law", "Benefit changes and reforms on medical", FACTOR,
             "first(on_level_factors.medical, 1) * product(reforms.medical)", printed=False),
        Line("3", "law", "Benefit changes and reforms", FACTOR,
             "(indemnity_law * trended_loss_ratios(measure='indemnity').trended"
             " + medical_law * trended_loss_ratios(measure='medical').trended) / sum(trended_loss_ratios.trended)"
             " if sum(trended_loss_ratios.trended) > 0 else (indemnity_law + medical_law) / 2",
             footnote=("the benefit on-level factor × the reforms, of indemnity and of medical, weighted by the year's "
                       "trended ratios (Exhibit 1-A)", "the average of indemnity's and medical's")),
        Line("4", "trended_limit", "Trended limit", AMOUNT,
             "loss_limit * severity_trend * law if given(loss_limit) else None", optional=True),
    ],
)  # fmt: skip

excess_at_trended_limits = Exhibit(
    title="Excess ratios at the trended limits",
    description="Each injury group's curve at each year's limit, per claim.",
    keys=[POLICY_YEAR, HAZARD_GROUP, GROUP],
    across="hazard_group",
    rows=_YEARS * each("excess_severities"),
    uses=["excess_indemnity_shares"],
    optional=True,
    printed=False,
    lines=[
        Line("1", "entry_ratio", "Entry ratio", RATIO,
             "trended_limits.trended_limit / excess_severities.severity if given(trended_limits.trended_limit)"
             " and excess_severities.weight > 0 and first(excess_severities.severity, 0) > 0 else None",
             rounded=False, optional=True, footnote="Trended limit / average claim."),
        ON_THE_CURVE,
        Line("3", "excess", "Share of the state's losses in excess", FINE_SHARE,
             "0 if not given(entry_ratio) else excess_weights.share * excess_severities.weight * excess_ratio"
             " if given(excess_ratio) and given(excess_weights.share) else None", rounded=False, optional=True,
             footnote="(2) × the injury group's weight × the hazard group's share of the losses."),
        Line("4", "indemnity", "Indemnity's part of it", FINE_SHARE,
             "0 if first(excess, 0) == 0 else excess * excess_indemnity_shares.share"
             " if given(excess_indemnity_shares.share) else None", rounded=False, optional=True,
             footnote="(3) × indemnity's share of the injury group's losses."),
    ],
    rules=[
        Rule("given(excess_ratio) or not given(entry_ratio) or given(indication_assumptions.excess_loss_factor)"
             " or count(excess_curves.excess_ratio) < 2",
             "The call's loss limit, trended, is past the last row of excess_curves",
             "Add rows to the curve that reach this entry ratio, or give indication.excess_loss_factor.", once=True),
    ],
)  # fmt: skip

indication_excess = Exhibit(
    title="Excess loss factor of the rate indication",
    description="The state's excess ratio at each experience year's trended limit, per claim. With no limit it is 0.",
    exhibit="Exhibit X-6",
    keys=[POLICY_YEAR],
    across="policy_year",
    rows=_YEARS.with_average("policy_year"),
    optional=True,
    lines=[
        Line("1", "excess_ratio", "Excess ratio", SHARE,
             "sum(excess_at_trended_limits.excess) if count(excess_at_trended_limits.excess)"
             " == count(excess_severities.weight) else None",
             total="average(excess_ratio) if count(excess_ratio) == count(trended_limits.severity_trend) else None",
             optional=True,
             footnote=("the total of Exhibit X-1, but per claim, at the trended limit (Exhibit X-5)",
                       "the average of the years")),
        Line("2", "indemnity_share", "Indemnity's share of the excess", SHARE,
             "0 if sum(excess_at_trended_limits.excess) == 0 else"
             " sum(excess_at_trended_limits.indemnity) / sum(excess_at_trended_limits.excess)"
             " if count(excess_at_trended_limits.indemnity) == count(excess_at_trended_limits.hazard_group) else None",
             total=SAME, optional=True,
             footnote="Each injury group's indemnity share of its developed losses, weighted by its excess."),
        Line("3", "supplied_factor", "Supplied excess loss factor", SHARE, {},
             total="indication_assumptions.excess_loss_factor", optional=True),
        Line("4", "supplied_share", "Supplied indemnity share", SHARE, {},
             total="indication_assumptions.indemnity_share_of_excess", optional=True),
    ],
    rules=[
        Rule("given(excess_ratio) or given(supplied_factor)",
             "The state's excess ratio needs the hazard groups' losses",
             "Add the column losses to inputs/excess_severities, or give indication.excess_loss_factor.", on="totals"),
        Rule("given(indemnity_share) or given(supplied_share)",
             "Indemnity's share of the excess needs the hazard group study, and its names for the injury groups",
             "Give indication.indemnity_share_of_excess.", on="totals"),
        far_apart("abs(supplied_factor - excess_ratio) <= 0.005 + 0.2 * (supplied_factor + excess_ratio)"
                  " if given(supplied_factor) and given(excess_ratio) else True", "excess loss factor", on="totals"),
        far_apart("abs(supplied_share - indemnity_share) <= 0.2"
                  " if given(supplied_share) and given(indemnity_share) and first(excess_ratio, 0) > 0 else True",
                  "indemnity share of the excess", on="totals"),
    ],
)  # fmt: skip
