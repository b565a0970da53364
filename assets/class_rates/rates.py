"""From pure premiums to rates, each industry group's balanced to its target."""

from dataclasses import replace

from assets.class_rates import matching
from assets.class_rates.inputs import CLASS, RATE
from assets.class_rates.loadings import LOADING
from assets.class_rates.targets import CLASSES, GROUPS
from assets.indication.inputs import GROUP
from assets.rating_values.minimum_premium import MINIMUM_PREMIUM
from ratebureau.columns import CHANGE, DOLLARS, FACTOR, TEXT
from ratebureau.exhibits.rows import each, found_by
from ratebureau.exhibits.tables import Exhibit, Line, Rule

ANY_CHANGE = replace(CHANGE, above=None)
_NO_PAYROLL = "The industry group needs a class with a current rate, and with payroll in the latest year."

class_rate_limits = Exhibit(
    title="Limits on each class's rate",
    description="What the multiplier is found from. A new class has no limits, and no part in the balance.",
    keys=[GROUP, CLASS],
    rows=found_by(matching.rated_classes),
    uses=["selected_class_rates", "program_loadings"],
    aliases={"group": "class_rate_targets"},
    printed=False,
    lines=[
        Line("", "payroll", "Latest year's payroll", DOLLARS,
             "first(class_payroll(policy_year=max(class_years.policy_year)).payroll, 0) * class_exposures.scale"),
        Line("", "current", "Current rate", RATE, "classes.rate", rounded=False),
        LOADING,
        Line("", "pure_premium", "Loaded pure premium", RATE,
             "class_pure_premiums(partition='total').formula * loading", rounded=False),
        Line("", "lowest", "Lowest rate", RATE, {
            "given(selected_class_rates.class_code)": "selected_class_rates.rate",
            "otherwise": "round_up(current * group.lowest, assumed.places)"
                         " if current * assumed.swing >= 0.5 / 10 ** assumed.places"
                         " else round(current * (1 + group.target), assumed.places)",
        }, rounded=False,
             footnote=("the selected rate",
                       "the current rate × the lower limit, rounded up",
                       "the rate that is nearest the target")),
        Line("", "highest", "Highest rate", RATE, {
            "given(selected_class_rates.class_code)": "selected_class_rates.rate",
            "otherwise": "round_down(current * group.highest, assumed.places)"
                         " if current * assumed.swing >= 0.5 / 10 ** assumed.places else lowest",
        }, rounded=False,
             footnote=("the selected rate", "the current rate × the upper limit, rounded down", "")),
    ],
)  # fmt: skip

class_rate_multipliers = Exhibit(
    title="Multipliers",
    description="What turns a pure premium into a rate. It covers expenses, and makes up for limits, selections "
    "and rounding.",
    exhibit="Exhibit C-8",
    keys=[GROUP],
    across="industry_group",
    rows=GROUPS,
    uses=["selected_class_rates"],
    aliases={"rated": "class_rate_limits", "group": "class_rate_targets"},
    lines=[
        Line("1", "current_premium", "Premium at current rates", DOLLARS,
             "weighted_average(rated.current, rated.payroll) * sum(rated.payroll) / 100", rounded=False,
             advice=_NO_PAYROLL, footnote="the latest year's payroll / 100 × current rate, summed over the classes"),
        Line("2", "target", "Target change", CHANGE, "group.target"),
        Line("3", "least", "Least change within reach", ANY_CHANGE,
             "sum(own.payroll * first(selected_class_rates(class_code=own.class_code).rate, own.current * group.lowest)"
             " for own in rated) / 100 / current_premium - 1",
             footnote="the change with every class at its lowest possible rate"),
        Line("4", "most", "Greatest change within reach", ANY_CHANGE,
             "sum(own.payroll * first(selected_class_rates(class_code=own.class_code).rate,"
             " own.current * (group.highest if own.pure_premium > 0 else group.lowest))"
             " for own in rated) / 100 / current_premium - 1",
             footnote="the same, at its highest possible rate"),
        Line("5", "multiplier", "Multiplier", FACTOR,
             "balance(rated.pure_premium, rated.lowest, rated.highest, rated.payroll,"
             " current_premium * 100 * (1 + target), assumed.places)",
             footnote="the smallest four-place multiplier whose rates, after limits, selections and rounding, "
                      "come closest to (1) × [1 + (2)]"),
    ],
    rules=[
        Rule("target >= least - 0.00105 and target <= most + 0.00105",
             "The swing limits and the selected rates put the target out of reach",
             "Widen class_rates.swing, or change selected_class_rates or the target."),
        # Payroll in hundreds, as class pages print it, would otherwise only lower every credibility.
        Rule("abs(ln((1000000 + sum(own.payroll / 100"
             " * first(class_pure_premiums(class_code=own.class_code, partition='total').indicated, 0)"
             " for own in class_exposures)) / (1000000 + sum(own.payroll / 100"
             " * class_pure_premiums(class_code=own.class_code, partition='total').underlying"
             " for own in class_exposures)))) < ln(5)",
             "The classes' losses are over five times, or under a fifth of, what their underlying pure premiums expect",
             "Payroll and losses are in dollars, and pure premiums are per $100 of payroll.", "warning", once=True),
    ],
)  # fmt: skip

class_rates = Exhibit(
    title="Class rates",
    description="For $100 of payroll, or for one unit of another exposure. The class book shows how each is made.",
    keys=[CLASS],
    rows=CLASSES,
    uses=["selected_class_rates", "program_loadings", "rating_values"],
    aliases={"limits": "class_rate_limits"},
    printed=False,  # It has files of its own.
    lines=[
        Line("1", "current", "Current rate", RATE, "classes.rate", rounded=False, optional=True),
        LOADING,
        Line("", "unlimited", "Rate before limits", RATE,
             "round(class_pure_premiums(partition='total').formula * loading"
             " * class_rate_multipliers(industry_group=classes.industry_group).multiplier, assumed.places)",
             rounded=False, printed=False,
             footnote="total formula pure premium × any loading × the industry group's multiplier (Exhibit C-8)"),
        Line("2", "proposed", "Proposed rate", RATE, {
            "given(selected_class_rates.class_code)": "selected_class_rates.rate",
            "given(limits(industry_group=classes.industry_group).class_code)":
                "min(max(unlimited, limits(industry_group=classes.industry_group).lowest),"
                " limits(industry_group=classes.industry_group).highest)",
            "otherwise": "unlimited",
        }, rounded=False,
             footnote=("the selected rate",
                       "the rate before limits, held within (1) × the limits of Exhibit C-1",
                       "")),
        Line("3", "change", "Change", ANY_CHANGE, "proposed / current - 1 if given(current) else None", optional=True,
             footnote="(2) / (1) − 1"),
        Line("4", "loss_cost", "Loss cost", RATE,
             "round(proposed * class_loss_ratio.loss_cost_share, assumed.places)"
             " if given(class_loss_ratio.loss_cost_share) else None", rounded=False, optional=True,
             footnote="(2) × the proposed loss cost share × any proposed surcharge offset"),
        MINIMUM_PREMIUM,
    ],
    rules=[
        Rule("proposed > 0", "The rate comes to less than a cent",
             "The class has no pure premium, or no class of its group is free to set the multiplier. "
             "Give it a rate in selected_class_rates."),
    ],
)  # fmt: skip

class_rate_balance = Exhibit(
    title="Balance of the class rates",
    description="The change that the proposed rates bring on the latest year's payroll, new classes aside. The rates "
    "themselves are in the class book and the rate table.",
    exhibit="Exhibit C-9",
    keys=[GROUP],
    across="industry_group",
    rows=GROUPS,
    aliases={"rated": "class_rate_limits", "found": "class_rate_multipliers"},
    lines=[
        Line("1", "target", "Target change", CHANGE, "found.target"),
        Line("2", "multiplier", "Multiplier", FACTOR, "found.multiplier"),
        Line("3", "current_premium", "Premium at current rates", DOLLARS, "found.current_premium"),
        Line("4", "proposed_premium", "Premium at proposed rates", DOLLARS,
             "sum(own.payroll * class_rates(class_code=own.class_code).proposed for own in rated) / 100", rounded=False,
             footnote="the latest year's payroll / 100 × proposed rate, summed over the classes"),
        Line("5", "achieved", "Achieved change", CHANGE, "proposed_premium / current_premium - 1"),
        Line("", "factor", "Achieved change, as a factor", FACTOR, "1 + achieved", printed=False),
    ],
    rules=[
        # The search tries rates of its own, so this holds it to the ones that are filed.
        Rule("abs(held_sum(rated.pure_premium, rated.lowest, rated.highest, rated.payroll, multiplier,"
             " assumed.places) / 100 / proposed_premium - 1) < 1e-12",
             "The search for the multiplier came to other rates than the proposed ones",
             "That is a fault in ratebureau: please report it."),
        Rule("abs(achieved - target) < 0.00105", "Rounding the rates misses the target by over 0.001",
             "No other multiplier comes closer. "
             "A selected rate, or class_rates.places = 3, can close the gap.", "warning"),
    ],
)  # fmt: skip

held_class_rates = Exhibit(
    title="Classes held at a swing limit",
    description="The classes whose rate before limits changes by more than the swing allows.",
    exhibit="Exhibit C-10",
    keys=[CLASS],
    rows=each("class_rate_limits", "class_code"),
    uses=["selected_class_rates"],
    lines=[
        Line("", "limit", "Limit", TEXT, {
            "not given(selected_class_rates.class_code)":
                "None if class_rates.proposed == class_rates.unlimited"
                " else 'lower' if class_rates.proposed > class_rates.unlimited else 'upper'",
        }, optional=True),
        Line("1", "unlimited_change", "Change before limits", ANY_CHANGE, {
            "not given(selected_class_rates.class_code)":
                "None if class_rates.proposed == class_rates.unlimited"
                " else class_rates.unlimited / class_rates.current - 1",
        }, optional=True, footnote="rate before limits / current rate − 1"),
        Line("2", "change", "Change", ANY_CHANGE, "class_rates.change if given(unlimited_change) else None",
             optional=True, footnote="proposed rate / current rate − 1"),
    ],
)  # fmt: skip

class_rate_selections = Exhibit(
    title="Selected class rates",
    description="The rates that the actuary has set, beside what the formula gives.",
    exhibit="Exhibit C-11",
    keys=[CLASS],
    rows=each("selected_class_rates"),
    optional=True,
    omitted_when_empty=True,
    lines=[
        Line("1", "current", "Current rate", RATE, "class_rates.current", rounded=False, optional=True),
        Line("2", "unlimited", "Rate before limits", RATE, "class_rates.unlimited", rounded=False),
        Line("3", "rate", "Selected rate", RATE, "selected_class_rates.rate", rounded=False),
        Line("", "reason", "Reason", TEXT, {"given(selected_class_rates.reason)": "selected_class_rates.reason"},
             optional=True),
    ],
    rules=[
        Rule("abs(rate - round(rate, assumed.places)) < 1e-9", "The selected rate has too many decimal places",
             "Round it to whole cents, or give class_rates.places = 3.", quotes=("selected_class_rates.rate",)),
        Rule("abs(ln(rate / first(current, rate))) < ln(3)",
             "The selected rate is over three times, or under a third of, the current one", "Check it.", "warning"),
    ],
)  # fmt: skip
