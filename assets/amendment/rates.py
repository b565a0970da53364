"""Applies the effect of the law to each class's rate in force."""

from assets.class_rates.inputs import CLASS, RATE
from assets.class_rates.rates import ANY_CHANGE
from assets.rating_values.minimum_premium import MINIMUM_PREMIUM
from ratebureau.columns import CHANGE, DOLLARS, FACTOR, POLICY_YEAR, RATIO, SHARE, Column
from ratebureau.exhibits.rows import each
from ratebureau.exhibits.tables import Exhibit, Input, Line, Rule

class_weights = Input(
    title="Class weights",
    description="For an amendment: each class's payroll, and indemnity's share of its pure premium, from the approved "
    "filing. A person, or another unit of exposure, counts as $100. `amend` writes it.",
    keys=[CLASS],
    columns=[
        Column("payroll", "Latest year's payroll", DOLLARS),
        Column("indemnity_share", "Indemnity's share of losses", SHARE, optional=True),
    ],
)

expected_loss_rates = Input(
    title="Expected loss rates in force",
    description="For an amendment: the approved Table A, which the rate pages repeat. `amend` writes it.",
    keys=[CLASS, POLICY_YEAR],
    across="policy_year",
    columns=[Column("expected_loss_rate", "Expected loss rate", RATIO.places(2))],
    optional=True,
)

class_law_effects = Exhibit(
    title="Effect of the law on each class",
    description="The effects on indemnity and on medical, weighted by the class's own pure premiums.",
    keys=[CLASS],
    rows=each("class_weights"),
    aliases={"law": "law_effects"},
    printed=False,
    lines=[
        Line("", "premium", "Premium at the rate in force", DOLLARS, "class_weights.payroll * classes.rate / 100",
             rounded=False, advice="Each class in class_weights needs its rate in classes."),
        Line("", "share", "Indemnity's share of losses", SHARE,
             "first(class_weights.indemnity_share, 0)"
             " if law(measure='indemnity').factor == law(measure='medical').factor"
             " and law(measure='indemnity').in_force == law(measure='medical').in_force"
             " else class_weights.indemnity_share * 1", footnote="indemnity's share of the class's pure premium",
             advice="The law moves indemnity and medical differently, so give indemnity_share in class_weights."),
        Line("", "effect", "Effect of the law", FACTOR,
             "share * law(measure='indemnity').factor + (1 - share) * law(measure='medical').factor"),
        Line("", "in_force", "Effect on policies in force", FACTOR,
             "share * law(measure='indemnity').in_force + (1 - share) * law(measure='medical').in_force"),
        Line("", "payroll", "Latest year's payroll", DOLLARS, "class_weights.payroll"),
        Line("", "unrounded", "Rate before rounding", RATIO, "classes.rate * effect", rounded=False),
        Line("", "lowest", "Lowest rate", RATE, "1 / 10 ** assumed.places", rounded=False),
        Line("", "highest", "Highest rate", RATE, "round(10 * unrounded + 1, 0)"),
    ],
)  # fmt: skip

law_change = Exhibit(
    title="Effect of the law on the rates",
    description="The classes' effects, weighted by premium at the rates in force. There is no new experience.",
    exhibit="Exhibit A-4",
    uses=["order_assumptions"],
    aliases={"own": "class_law_effects"},
    lines=[
        Line("1", "current_premium", "Premium at the rates in force", DOLLARS, "sum(own.premium)", rounded=False,
             footnote="the latest year's payroll / 100 × the rate in force, summed over the classes"),
        Line("2", "effect", "Effect on new and renewal policies", FACTOR, "weighted_average(own.effect, own.premium)",
             footnote="each class's indemnity and medical at the effects of Exhibit A-3, weighted by premium"),
        Line("3", "in_force", "Effect on policies in force", FACTOR, "weighted_average(own.in_force, own.premium)",
             footnote="the same, at the effects on policies in force"),
        Line("4", "change", "Change in rates", FACTOR,
             "1 + order_assumptions.change if given(order_assumptions.change) else effect"),
        Line("5", "multiplier", "Multiplier on each class's effect", FACTOR,
             "balance(own.unrounded, own.lowest, own.highest, own.payroll, current_premium * 100 * change,"
             " assumed.places) if change != effect else 1",
             footnote=("the smallest four-place multiplier whose rates come closest to (1) × (4)",
                       "1, as the rates change by the effect of the law")),
        Line("6", "loss_cost_share", "Loss cost share of the amended rates", FACTOR,
             "assumed.loss_cost_share * (1 + order_assumptions.loss_cost_change) / change"
             " if given(order_assumptions.loss_cost_change) else assumed.loss_cost_share", optional=True),
    ],
)  # fmt: skip

amended_rates = Exhibit(
    title="Amended class rates",
    description="For $100 of payroll, or for one unit of another exposure.",
    keys=[CLASS],
    rows=each("class_weights"),
    uses=["rating_values", "expected_loss_rates"],
    printed=False,  # The rate pages have them.
    lines=[
        Line("1", "current", "Rate in force", RATE, "classes.rate", rounded=False),
        Line("2", "effect", "Effect of the law", FACTOR, "class_law_effects.effect"),
        Line("3", "proposed", "Amended rate", RATE,
             "max(round(class_law_effects.unrounded * law_change.multiplier, assumed.places),"
             " class_law_effects.lowest)", rounded=False, footnote="(1) × (2) × the multiplier (Exhibit A-4)"),
        Line("4", "change", "Change", ANY_CHANGE, "proposed / current - 1"),
        Line("5", "loss_cost", "Loss cost", RATE, {
            "assumed.basis == 'loss_costs'": "proposed",
            "otherwise": "round(proposed * law_change.loss_cost_share, assumed.places)"
                         " if given(law_change.loss_cost_share) else None",
        }, rounded=False, optional=True),
        MINIMUM_PREMIUM,
    ],
    rules=[
        Rule("count(row.class_code for row in expected_loss_rates(class_code=ANY)"
             " if not given(classes(class_code=row.class_code).class_code)) == 0",
             "expected_loss_rates has classes that are not in the classes table", "They are not printed.", "note",
             once=True),
    ],
)  # fmt: skip

amendment_balance = Exhibit(
    title="Balance of the amended rates",
    description="The change that the amended rates bring, and the factor for the policies in force. That factor "
    "applies to the premium for the part of a policy that is still to run on the effective date.",
    exhibit="Exhibit A-5",
    lines=[
        Line("1", "current_premium", "Premium at the rates in force", DOLLARS, "law_change.current_premium"),
        Line("2", "proposed_premium", "Premium at the amended rates", DOLLARS,
             "sum(own.payroll * amended_rates(class_code=own.class_code).proposed for own in class_weights) / 100",
             rounded=False, footnote="the latest year's payroll / 100 × amended rate, summed over the classes"),
        Line("3", "achieved", "Achieved change", CHANGE, "proposed_premium / current_premium - 1"),
        Line("", "factor", "Achieved change, as a factor", FACTOR, "1 + achieved", printed=False),
        Line("4", "in_force_factor", "Factor for policies in force", FACTOR,
             "1 + (law_change.in_force - 1) * (law_change.change - 1) / (law_change.effect - 1)"
             " if law_change.change != law_change.effect and law_change.effect != 1 else law_change.in_force",
             footnote=("their effect (Exhibit A-4), in the proportion that the order allows of the law's effect", "")),
    ],
    rules=[
        Rule("abs(1 + achieved - law_change.change) < 0.00105", "Rounding the rates misses the change by over 0.001",
             "Rates with three decimal places would come closer: give amendment.places = 3.", "warning"),
    ],
)  # fmt: skip
