"""What each industry group's rates are to come to, and the payroll that they are weighed on."""

from assets.class_rates import matching
from assets.class_rates.inputs import CLASS
from assets.indication.inputs import GROUP
from assets.rules import OF_LOSS_COSTS, agrees
from ratebureau.columns import CHANGE, DOLLARS, FACTOR, POLICY_YEAR, RATIO, WHOLE
from ratebureau.exhibits.rows import each, found_by
from ratebureau.exhibits.tables import Exhibit, Line, Rule

GROUPS = found_by(matching.priced_groups)
CLASSES = found_by(matching.priced_classes)

industry_group_targets = Exhibit(
    title="Industry group targets",
    description="The indication's change in each industry group's manual rates.",
    keys=[GROUP],
    rows=each("industry_group_changes"),
    optional=True,
    printed=False,
    lines=[
        Line("", "change", "Target change", CHANGE,
             "first(industry_group_changes.residual, industry_group_changes.voluntary_adjusted) - 1"),
    ],
)  # fmt: skip

ordered_targets = Exhibit(
    title="Targets under the order",
    description="What brings the industry groups' targets, taken together, to the ordered change. Targets that come "
    "from the indication already have it.",
    keys=[GROUP],
    rows=GROUPS.with_total("industry_group"),
    uses=["industry_group_changes"],
    optional=True,
    printed=False,
    lines=[
        Line("", "premium", "Premium at current rates", DOLLARS,
             "sum(first(class_payroll(class_code=own.class_code, policy_year=max(class_years.policy_year)).payroll, 0)"
             " * own.scale * first(classes(class_code=own.class_code).rate, 0) for own in class_exposures) / 100",
             total="sum(premium)", rounded=False,
             footnote="the latest year's payroll / 100 × current rate, summed over the classes"),
        Line("", "level", "Overall change that the target stands for", FACTOR,
             "(1 + industry_group_targets.change) * first(industry_group_changes.voluntary, 1)"
             " / first(industry_group_changes.voluntary_adjusted, 1) / first(industry_group_changes.ratio_change, 1)"
             " if given(industry_group_changes.voluntary) and not given(industry_group_changes.residual)"
             " else (1 + industry_group_targets.change) / first(industry_group_changes.ratio_change, 1)",
             total="weighted_average(level, premium)", rounded=False,
             footnote="1 + the target, without the change in the collectible premium ratio"),
        Line("", "factor", "Factor to the ordered change", FACTOR, {},
             total="(1 + order_assumptions.change) / level"
                   " if abs(1 + order_assumptions.change - level) > 0.0002 else 1",
             rounded=False, optional=True),
    ],
)  # fmt: skip

class_loss_ratio = Exhibit(
    title="Losses in the rate",
    description="The share of a proposed rate that is for losses, where the filing gives one.",
    uses=["expense_loading", "rate_level_changes", "indication_assumptions", "call_provisions",
          "current_pure_premiums"],
    printed=False,
    lines=[
        Line("", "loss_ratio", "Permissible loss ratio", FACTOR, {
            OF_LOSS_COSTS:
                "1 / (1 + first(call_provisions.lae_ratio, expense_loading.lae_ratio, 0))",
            "otherwise":
                "first(expense_loading.permissible_loss_ratio, rate_level_changes.permissible_loss_and_lae_ratio,"
                " None)",
        }, optional=True),
        Line("", "loss_cost_share", "Loss cost for each dollar of rate", FACTOR, {
            OF_LOSS_COSTS: "1",
            "otherwise": "first(rate_level_changes.proposed_loss_cost_share, expense_loading.loss_cost_share)"
                         " * first(indication_assumptions.proposed_surcharge_offset, 1)"
                         " if given(rate_level_changes.proposed_loss_cost_share)"
                         " or given(expense_loading.loss_cost_share) else None",
        }, rounded=False, optional=True),
    ],
    rules=[
        Rule("count(row.class_code for row in current_pure_premiums"
             " if not given(classes(class_code=row.class_code).class_code)) == 0",
             "current_pure_premiums has classes that are no longer in the classes table", "They get no rate.", "note"),
        Rule("count(row.industry_group for row in industry_group_targets if count(own.class_code for own in classes"
             " if own.industry_group == row.industry_group) == 0) == 0",
             "An industry group has a target, and no classes", "Its target is not used.", "note"),
    ],
)  # fmt: skip

class_rate_targets = Exhibit(
    title="Targets and swing limits",
    description="Each industry group's change, the limits on a class's change, and the proposed level of losses.",
    exhibit="Exhibit C-1",
    keys=[GROUP],
    across="industry_group",
    rows=GROUPS,
    uses=["industry_group_changes", "rate_level_changes", "ordered_targets"],
    lines=[
        Line("1", "indicated", "Indicated change", CHANGE,
             "first(industry_group_changes.residual, industry_group_changes.voluntary_adjusted) - 1"
             " if given(industry_group_changes.ratio_change) else None", optional=True,
             footnote="the rate indication's change for the group (Exhibit 2)"),
        Line("2", "target", "Target change", CHANGE,
             "(1 + industry_group_targets.change) * ordered_targets(industry_group='total').factor - 1"
             " if first(ordered_targets(industry_group='total').factor, 1) != 1 else industry_group_targets.change",
             footnote=("the filed target, scaled so that the groups together have the ordered change", ""),
             advice="Each industry group in classes needs a row in industry_group_targets, or in the indication."),
        Line("3", "lowest", "Lower limit, as a factor", RATIO, "max(1 + target - assumed.swing, 0)", rounded=False,
             footnote="1 + (2) − swing, and at least 0"),
        Line("4", "highest", "Upper limit, as a factor", RATIO, "1 + target + assumed.swing", rounded=False),
        Line("5", "level", "Proposed over current pure premium level", FACTOR,
             "(1 + target) * rate_level_changes.proposed_loss_cost_share / rate_level_changes.current_loss_cost_share"
             " if given(rate_level_changes.current_loss_cost_share) else 1 + target"),
        Line("6", "loss_part", "Proposed losses per dollar of current rate", FACTOR,
             "(1 + target) * class_loss_ratio.loss_ratio if given(class_loss_ratio.loss_ratio) else None",
             optional=True),
    ],
    rules=[agrees("agree(target, indicated)", "target change")],
)  # fmt: skip

class_years = Exhibit(
    title="Years of class experience",
    description="The latest policy years that have payroll.",
    keys=[POLICY_YEAR],
    rows=found_by(matching.period),
    printed=False,
    lines=[Line("", "number", "Year of the period", WHOLE, "policy_year - min(this(policy_year=ANY).policy_year) + 1")],
    rules=[
        Rule("number == 1 + count(earlier(this(policy_year=ANY).policy_year))",
             "An earlier year has no class payroll", "The rates rest on the years that are there.", "warning",
             once=True),
    ],
)  # fmt: skip

class_exposures = Exhibit(
    title="Payroll of the period",
    description="Each class's payroll over the years of class experience. A person, or another unit of exposure, "
    "counts as $100 of payroll, so that its rate is for one.",
    keys=[GROUP, CLASS],
    rows=found_by(matching.grouped_classes),
    uses=["selected_class_rates"],
    printed=False,
    lines=[
        Line("", "scale", "Dollars of payroll for each unit of exposure", WHOLE, {
            "classes.kind == 'non_ratable'": "0",
            "classes.exposure_basis == 'payroll'": "1",
            "otherwise": "100",
        }, footnote=("0, as a non-ratable element repeats its class's payroll", "1, as the exposure is payroll",
                     "100, as the rate is for one unit")),
        Line("", "payroll", "Payroll of the period", DOLLARS,
             "sum(year.payroll for year in class_payroll if year.policy_year >= min(class_years.policy_year)) * scale",
             rounded=False, footnote="the class's payroll, summed over the years of class experience"),
    ],
)  # fmt: skip
