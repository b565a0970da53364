"""The indicated changes in residual market rates and voluntary loss costs."""

from assets.indication.inputs import GROUP, MEASURE, MEASURES
from assets.indication.trend import EXPERIENCE_YEARS, NEEDS_YEARS
from assets.indication.years import WEIGHT
from assets.rules import agrees
from ratebureau.columns import AMOUNT, DATE, FACTOR, PERCENT, POLICY_YEAR, RATIO, SHARE
from ratebureau.exhibits.rows import each, listed
from ratebureau.exhibits.tables import SAME, Exhibit, Line, Rule

_OF_RATES = "assumed.basis == 'rates'"

trended_loss_ratios = Exhibit(
    title="Trended loss ratios",
    description="Each policy year's loss and LAE ratio, trended to a year after the effective date.",
    exhibit="Exhibit 1-A",
    keys=[MEASURE, POLICY_YEAR],
    across="policy_year",
    rows=(listed(measure=MEASURES) * EXPERIENCE_YEARS).with_average("policy_year").with_total("measure"),
    uses=["experience_weights"],
    lines=[
        Line("1", "loss_ratio", "Loss and LAE ratio", RATIO, {
            "measure == 'indemnity'": "loss_ratios.indemnity",
            "otherwise": "loss_ratios.medical",
        }, total="sum(trended_loss_ratios(policy_year=policy_year).loss_ratio) if measure == 'total'"
                 " else weighted_average(loss_ratio, weight) if count(experience_weights.policy_year) > 0"
                 " else average(loss_ratio)", advice=NEEDS_YEARS,
             footnote=("the policy year's loss ratio",
                       "the policy year's loss ratio",
                       "indemnity + medical",
                       "the average of the years, weighted by (1w)",
                       "the average of the years")),
        Line("1w", "weight", "Weight", WEIGHT, {"given(experience_weights.policy_year)": "experience_weights.weight"},
             optional=True,
             footnote="the year's weight in the average"),
        Line("1s", "severity_trend", "Severity trend factor", FACTOR, "trend_factors(series=measure).factor"),
        Line("1f", "frequency_trend", "Frequency trend factor", FACTOR, "trend_factors(series='frequency').factor"),
        Line("1t", "combined_trend", "Combined trend factor", FACTOR, "severity_trend * frequency_trend"),
        Line("2", "trended", "Trended loss and LAE ratio", RATIO, "loss_ratio * combined_trend",
             total="sum(trended_loss_ratios(policy_year=policy_year).trended) if measure == 'total'"
                   " else weighted_average(trended, weight) if count(experience_weights.policy_year) > 0"
                   " else average(trended)",
             footnote=("",
                       "indemnity + medical",
                       "the average of the years, weighted by (1w)",
                       "the average of the years")),
    ],
)  # fmt: skip

projected_loss_ratios = Exhibit(
    title="Projected loss ratios",
    description="The average trended ratio after reforms, with a provision for losses above the limit.",
    exhibit="Exhibit 1-B",
    keys=[MEASURE],
    across="measure",
    rows=listed(measure=MEASURES).with_total("measure"),
    uses=["indication_excess", "call_loss_limit", "loss_limits"],
    lines=[
        Line("2e", "trended", "Average trended ratio", RATIO, "trended_loss_ratios(policy_year='average').trended",
             total="sum(trended)"),
        Line("3a", "reform_factor", "Adjustment for reforms", FACTOR, {
            "measure == 'indemnity'": "product(reforms.indemnity)",
            "otherwise": "product(reforms.medical)",
        }),
        Line("3b", "after_reforms", "Trended ratio after reforms", RATIO, "trended * reform_factor",
             total="sum(after_reforms)"),
        Line("", "loss_limit", "Loss limit", AMOUNT, {}, optional=True,
             total="first(assumed.loss_limit, loss_limits(policy_year=max(loss_limits.policy_year)).loss_limit)"
                   " if count(loss_limits.policy_year) > 0"
                   " else first(assumed.loss_limit, call_loss_limit(years='all').loss_limit, None)",
             footnote=("", "that of the latest policy year", "", "")),
        Line("", "loss_limit_before_reforms", "Loss limit before reforms", AMOUNT, {},
             total="assumed.loss_limit_before_reforms", optional=True),
        Line("4a", "excess_loss_factor", "Excess loss factor", SHARE, {}, optional=True,
             total="first(assumed.excess_loss_factor, indication_excess(policy_year='average').excess_ratio, 0)",
             footnote=("the factor that is given", "", "0, as the losses have no limit")),
        Line("4b", "excess_provision", "Provision for excess losses", RATIO, {
            "measure == 'indemnity'":
                "projected_loss_ratios(measure='total').excess_provision * first(assumed.indemnity_share_of_excess,"
                " indication_excess(policy_year='average').indemnity_share, 0)",
            "otherwise":
                "projected_loss_ratios(measure='total').excess_provision"
                " - projected_loss_ratios(measure='indemnity').excess_provision",
        }, total="projected - after_reforms"),
        Line("5a", "projected", "Projected loss and LAE ratio", RATIO, "after_reforms + excess_provision",
             total="after_reforms / (1 - excess_loss_factor)"),
        Line("5b", "share", "Share of the total", PERCENT.places(3),
             "projected / projected_loss_ratios(measure='total').projected"),
    ],
    rules=[
        Rule("abs(sum(projected) - projected) < 0.00005", "The parts don't add up to the total", on="totals"),
        Rule("abs(sum(share) - 1) < 0.0011", "The shares don't add up to 1", on="totals"),
    ],
)  # fmt: skip

rate_level_changes = Exhibit(
    title="Indicated change in rate level",
    description="The overall changes, as factors.",
    exhibit="Exhibit 1-C",
    uses=["expense_loading", "benefit_change_effects", "benefit_assumptions", "order_assumptions"],
    aliases={"order": "order_assumptions"},
    lines=[
        Line("5a", "projected", "Projected loss and LAE ratio", RATIO,
             "projected_loss_ratios(measure='total').projected"),
        Line("6", "permissible_loss_and_lae_ratio", "Permissible loss and LAE ratio", FACTOR, {
            _OF_RATES:
                "first(assumed.permissible_loss_and_lae_ratio, expense_loading.permissible_loss_and_lae_ratio)",
            "otherwise":
                "first(assumed.current_loss_cost_share, 1)"
                " * first(assumed.permissible_loss_and_lae_ratio, expense_loading.permissible_loss_and_lae_ratio)"
                " / first(assumed.proposed_loss_cost_share, expense_loading.loss_cost_share)"
                " if given(expense_loading.loss_cost_share)"
                " or (given(assumed.permissible_loss_and_lae_ratio) and given(assumed.proposed_loss_cost_share))"
                " else first(assumed.permissible_loss_and_lae_ratio, assumed.current_loss_cost_share, 1)",
        }),
        Line("7", "before_benefit_change", "Indicated change before the benefit change", FACTOR,
             "projected / permissible_loss_and_lae_ratio"),
        Line("8", "benefit_change", "Effect of the benefit change", FACTOR, {
            "count(benefit_change_effects.measure) > 0":
                "weighted_average(benefit_change_effects.factor, projected_loss_ratios.projected)",
            "otherwise": "first(assumed.benefit_change, 1)",
        },
             footnote=("the effects on indemnity and on medical (Exhibit 1-F), weighted by projected losses", "", "")),
        Line("", "benefit_change_date", "Date of the benefit change", DATE, "assumed.benefit_change_date",
             optional=True),
        Line("9", "residual_indicated", "Indicated change in residual market rates", FACTOR,
             {_OF_RATES: "before_benefit_change * benefit_change"}, optional=True),
        Line("", "indicated", "Indicated change", FACTOR, "before_benefit_change * benefit_change", printed=False),
        Line("9a", "compromise_factor", "Compromise factor", FACTOR,
             "(1 + order.change) / indicated if given(order.change) else first(assumed.compromise_factor, 1)",
             footnote=("the ordered change against the indicated one", "", "")),
        Line("9b", "residual_compromise", "Change in residual market rates after compromise", FACTOR,
             {_OF_RATES: "1 + order.change if given(order.change) else residual_indicated * compromise_factor"},
             optional=True),
        Line("9c", "current_loss_cost_share", "Current loss cost share", FACTOR,
             {_OF_RATES: "assumed.current_loss_cost_share"}, optional=True),
        Line("9d", "proposed_loss_cost_share", "Proposed loss cost share", FACTOR, {
            _OF_RATES: "current_loss_cost_share * (1 + order.loss_cost_change) / residual_compromise"
                       " if given(order.loss_cost_change)"
                       " else first(assumed.proposed_loss_cost_share, expense_loading.loss_cost_share)",
        }, optional=True),
        Line("10", "voluntary_indicated", "Indicated change in voluntary loss costs", FACTOR, {
            _OF_RATES: "residual_indicated * first(assumed.proposed_loss_cost_share, expense_loading.loss_cost_share)"
                       " / current_loss_cost_share if given(order.loss_cost_change)"
                       " else residual_indicated * proposed_loss_cost_share / current_loss_cost_share",
            "otherwise": "before_benefit_change * benefit_change",
        }),
        Line("10b", "voluntary_compromise", "Change in voluntary loss costs after compromise", FACTOR, {
            _OF_RATES: "1 + order.loss_cost_change if given(order.loss_cost_change)"
                       " else residual_compromise * proposed_loss_cost_share / current_loss_cost_share"
                       " if given(order.change) else voluntary_indicated * compromise_factor",
            "otherwise": "1 + order.change if given(order.change) else voluntary_indicated * compromise_factor",
        }),
    ],
    rules=[
        agrees("agree(assumed.permissible_loss_and_lae_ratio, expense_loading.permissible_loss_and_lae_ratio)",
               "permissible loss and LAE ratio"),
        agrees("agree(assumed.proposed_loss_cost_share, expense_loading.loss_cost_share)", "loss cost share"),
        Rule("given(assumed.benefit_change) or count(benefit_change_effects.measure) > 0"
             " or given(benefit_assumptions.applies_to)", "No benefit_change is given",
             "It is taken as 1. Write that, or add the coming change to inputs/benefit_levels.", "warning"),
        Rule("given(assumed.compromise_factor) or given(order.change)", "No compromise_factor is given",
             "It is taken as 1.", "note"),
        Rule("assumed.basis == 'rates' or given(assumed.current_loss_cost_share) or before_benefit_change >= 0.8",
             "The premium is taken to be at the level of loss costs, and looks as if it were at full rates",
             "Give indication.current_loss_cost_share: the share of premium that is loss costs, or 1 if all is."),
        Rule("abs(indicated - 1) <= 0.3", "The indicated change is over 30%", severity="warning"),
    ],
)  # fmt: skip

industry_group_changes = Exhibit(
    title="Changes in manual premium level by industry group",
    description="The overall changes, times each group's change in its collectible premium ratio.",
    exhibit="Exhibit 2",
    keys=[GROUP],
    across="industry_group",
    rows=each("industry_group_ratios").with_total("industry_group"),
    uses=["collectible_premium_ratios"],
    lines=[
        Line("11", "current_ratio", "Current collectible premium ratio", FACTOR,
             "industry_group_ratios.current_ratio"),
        Line("12", "proposed_ratio", "Proposed collectible premium ratio", FACTOR,
             "first(industry_group_ratios.proposed_ratio, collectible_premium_ratios(manual_year='total').ratio)",
             advice="Give proposed_ratio in industry_group_ratios, or have [experience_rating] derive it."),
        Line("", "collected_premium", "Latest year's collected premium", AMOUNT,
             "first(collectible_premium_ratios(manual_year=max(collectible_premium_ratios.manual_year))"
             ".collected_premium, None)", optional=True, printed=False),
        Line("", "weight", "Weight", AMOUNT, "first(industry_group_ratios.weight, collected_premium)",
             advice="Give weight in industry_group_ratios, or have [experience_rating] derive it."),
        Line("13", "ratio_change", "Change in collectible premium ratio", FACTOR, "proposed_ratio / current_ratio",
             total="weighted_average(ratio_change, weight)"),
        Line("14", "residual", "Change in residual market manual rates", FACTOR,
             "rate_level_changes.residual_compromise * ratio_change"
             " if given(rate_level_changes.residual_compromise) else None", total=SAME, optional=True),
        Line("15", "voluntary", "Change in voluntary manual loss costs", FACTOR,
             "rate_level_changes.voluntary_compromise * ratio_change",
             total=SAME),
        Line("16", "current_offset", "Current surcharge offset", FACTOR,
             "first(assumed.current_surcharge_offset, 1)", total=SAME),
        Line("17", "proposed_offset", "Proposed surcharge offset", FACTOR,
             "first(assumed.proposed_surcharge_offset, 1)", total=SAME),
        Line("18", "voluntary_adjusted", "Adjusted change in voluntary manual loss costs", FACTOR,
             "voluntary * proposed_offset / current_offset", total=SAME),
    ],
    rules=[
        agrees("agree(industry_group_ratios.proposed_ratio, collectible_premium_ratios(manual_year='total').ratio)",
               "collectible premium ratio"),
        Rule("abs(weight / sum(industry_group_changes(industry_group=ANY).weight)"
             " - collected_premium / sum(industry_group_changes(industry_group=ANY).collected_premium)) < 0.005"
             " if given(collected_premium) else True",
             "The given weight differs from the group's share of collected premium",
             "The given value is used. Leave the weights out to use the premium.", "warning"),
        Rule("sum(1 if given(industry_group_ratios(industry_group=group.industry_group).current_ratio) else 0"
             " for group in collectible_premium_ratios) == count(collectible_premium_ratios.ratio)",
             "An industry group has premium, but no row in industry_group_ratios",
             "Add its row: the total change is an average over all groups.", on="totals"),
    ],
)  # fmt: skip
