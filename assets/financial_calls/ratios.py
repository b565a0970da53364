"""Loss ratios and claim frequency from the policy year call."""

from assets.indication.inputs import MEASURE, MEASURES
from assets.rules import agrees
from ratebureau.columns import COUNT, FACTOR, NUMBER, POLICY_YEAR, RATIO, SIGNED_DOLLARS, Column
from ratebureau.exhibits.rows import Row, each, found_by, listed
from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.exhibits.tables import Exhibit, Input, Line, Rule
from ratebureau.filing.settings import Settings

_ADD_RATE_LEVELS = "Add inputs/rate_levels. If rates never changed, give it one row with a change of 0."


def _next_complete_year(settings: Settings, sheets: Sheets) -> int | None:
    is_used = "premium_adjustments" in sheets and sheets["premium_adjustments"].rows and "call_premium" in sheets
    return max(sheets["call_premium"].distinct("policy_year")) + 1 if is_used else None


premium_adjustments = Input(
    title="Premium adjustments",
    description="Other factors on a policy year's premium. Where most years have one, all need one. Otherwise a year "
    "that is left out takes 1.",
    keys=[POLICY_YEAR],
    columns=[Column("factor", "Premium adjustment", FACTOR)],
    optional=True,
    carried=True,
    usual={"factor": (0.4, 2.5)},
    cause="Rate level",
    awaits=_next_complete_year,
    is_selection=True,
)


def _complete_years(latest_totals: Sheet) -> list[Row]:
    ages = zip(latest_totals.rows, latest_totals.values["age"], strict=True)
    return [{"policy_year": year} for (_, year), age in ages if age != 12]


call_provisions = Exhibit(
    title="LAE in the loss ratios",
    description="The LAE ratio, as given or from the expense study.",
    uses=["lae_ratios", "indication_assumptions", "call_loss_limit", "loss_limits", "rate_levels", "benefit_changes"],
    optional=True,
    printed=False,
    lines=[
        Line("", "lae_ratio", "LAE ratio", NUMBER,
             "first(assumed.lae_ratio, lae_ratios(calendar_year='average').lae_to_gross, 0)"),
    ],
    rules=[
        agrees("agree(assumed.lae_ratio, lae_ratios(calendar_year='average').lae_to_gross)", "LAE ratio"),
        Rule("given(assumed.lae_ratio) or given(lae_ratios(calendar_year='average').lae_to_gross)",
             "No lae_ratio is given", "The loss ratios have no adjustment expense in them.", "warning"),
        Rule("first(indication_assumptions.excess_loss_factor, 0) == 0"
             " or count(call_loss_limit.loss_limit) + count(loss_limits.loss_limit) > 0"
             " or given(indication_assumptions.loss_limit)",
             "An excess loss factor is applied to unlimited losses",
             "That counts large claims twice. Give financial_calls.loss_limit, or write excess_loss_factor = 0. If "
             "carriers send their losses already limited, give that limit as indication.loss_limit."),
        Rule("count(indication_assumptions.loss_limit) == 0"
             " or count(call_loss_limit.loss_limit) + count(loss_limits.loss_limit) > 0",
             "The indication states a loss limit, and none is applied to the call",
             "Unless carriers send their losses already limited, give financial_calls.loss_limit.", "warning"),
        Rule("agree(call_loss_limit(years='all').loss_limit, indication_assumptions.loss_limit)",
             "The call is held to one loss limit, and the excess loss factor is for another",
             "Losses between the two are counted twice, or not at all. Give one limit."),
        Rule("abs(ln(max(loss_limits.loss_limit) / indication_assumptions.loss_limit)) < 0.4"
             " if count(loss_limits.policy_year) > 0 and given(indication_assumptions.loss_limit) else True",
             "The call's loss limits are far from the one that the excess loss factor is for",
             "Trended to the filing, they should be the same.", "warning"),
        Rule("count(rate_levels.effective_date) > 0 or count(indication_assumptions.experience_years) == 0",
             "The rate indication has no rate history, to bring premium to today's rates", _ADD_RATE_LEVELS),
        Rule("count(rate_levels.effective_date) > 0 or count(indication_assumptions.experience_years) > 0",
             "There is no rate history, so premium stays at its old rate levels", _ADD_RATE_LEVELS, "warning"),
        Rule("count(benefit_changes.effective_date) > 0 or count(indication_assumptions.experience_years) == 0",
             "There is no benefit history, so any past change in benefits is taken for trend",
             "Add inputs/benefit_levels. If benefits never changed, give it one row with changes of 0.", "note"),
        Rule("years_between(max(rate_levels.effective_date), filing_dates.effective_date) <= 3"
             " if count(rate_levels.effective_date) > 0 else True",
             "The rate history stops over three years before the filing",
             "Add the later changes to inputs/rate_levels, or a recent row with a change of 0.", "warning"),
    ],
)  # fmt: skip

call_premium = Exhibit(
    title="Premium at current level",
    description="A policy year at 12 months is incomplete, and is left out.",
    exhibit="Exhibit F-7",
    keys=[POLICY_YEAR],
    rows=found_by(_complete_years),
    uses=["premium_adjustments"],
    optional=True,
    lines=[
        Line("1", "ultimate", "Ultimate premium", SIGNED_DOLLARS, "ultimates(measure='standard_premium').ultimate"),
        Line("2", "on_level", "On-level factor", FACTOR, "on_level_factors.premium"),
        Line("3", "adjustment", "Premium adjustment", FACTOR, "first(premium_adjustments.factor, 1)"),
        Line("4", "premium", "Premium at current level", SIGNED_DOLLARS, "ultimate * on_level * adjustment"),
    ],
    rules=[
        Rule("given(premium_adjustments.factor) or count(premium_adjustments(policy_year=ANY).factor) == 0"
             " or 2 * count(premium_adjustments(policy_year=ANY).factor) > count(this(policy_year=ANY).policy_year)",
             "premium_adjustments has no row for this year", "It is taken as 1.", "warning"),
        Rule("given(premium_adjustments.factor)"
             " or 2 * count(premium_adjustments(policy_year=ANY).factor) <= count(this(policy_year=ANY).policy_year)",
             "premium_adjustments has a row for most years, and none for this one",
             "Add the year, with a factor of 1 if it has no adjustment."),
    ],
)  # fmt: skip

call_loss_ratios = Exhibit(
    title="Loss and LAE ratios from the call",
    description="Ultimate losses at the current benefit level, with LAE, against premium at current level.",
    exhibit="Exhibit F-8",
    keys=[MEASURE, POLICY_YEAR],
    across="policy_year",
    rows=listed(measure=MEASURES) * each("call_premium"),
    optional=True,
    lines=[
        Line("1", "paid", "Ultimate from paid", SIGNED_DOLLARS, "ultimates(measure='paid_' + measure).ultimate"),
        Line("2", "incurred", "Ultimate from incurred", SIGNED_DOLLARS,
             "ultimates(measure='incurred_' + measure).ultimate"),
        Line("3", "ultimate", "Ultimate losses", SIGNED_DOLLARS, {
            "assumed.method == 'paid'": "paid",
            "assumed.method == 'incurred'": "incurred",
            "otherwise": "(paid + incurred) / 2",
        }),
        Line("4", "on_level", "Benefit on-level factor", FACTOR, {
            "measure == 'indemnity'": "on_level_factors.indemnity",
            "otherwise": "on_level_factors.medical",
        }),
        Line("5", "lae_ratio", "LAE ratio", NUMBER, "call_provisions.lae_ratio"),
        Line("6", "loss_ratio", "Loss and LAE ratio", NUMBER,
             "ultimate * on_level * (1 + lae_ratio) / call_premium.premium"),
    ],
)  # fmt: skip

call_frequency = Exhibit(
    title="Claim frequency from the call",
    description="Ultimate indemnity claims per million dollars of expected losses.",
    exhibit="Exhibit F-9",
    keys=[POLICY_YEAR],
    rows=each("call_premium"),
    optional=True,
    lines=[
        Line("1", "claims", "Ultimate indemnity claims", COUNT, "ultimates(measure='indemnity_claims').ultimate"),
        Line("2", "expected_losses", "Expected losses", SIGNED_DOLLARS,
             "call_premium.premium * assumed.expected_loss_ratio"),
        Line("3", "frequency", "Claim frequency", RATIO, "claims / expected_losses * 1000000"),
    ],
)  # fmt: skip

loss_ratios = Exhibit(
    title="Loss and LAE ratios",
    description="Ultimate losses and adjustment expense against premium, both at current levels.",
    keys=[POLICY_YEAR],
    rows=each("call_loss_ratios", "policy_year"),
    printed=False,
    lines=[
        Line("", "indemnity", "Indemnity loss ratio", NUMBER, "call_loss_ratios(measure='indemnity').loss_ratio"),
        Line("", "medical", "Medical loss ratio", NUMBER, "call_loss_ratios(measure='medical').loss_ratio"),
    ],
)  # fmt: skip

claim_frequency = Exhibit(
    title="Claim frequency",
    description="Indemnity claims per million dollars of expected losses.",
    keys=[POLICY_YEAR],
    rows=each("call_frequency"),
    printed=False,
    lines=[Line("", "frequency", "Claim frequency", RATIO, "call_frequency.frequency")],
)
