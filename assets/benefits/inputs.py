"""What a change in benefits is priced from."""

from dataclasses import replace

from assets.benefits.settings import Benefits
from assets.financial_calls.on_level import EFFECTIVE
from ratebureau.columns import AMOUNT, CHANGE, DOLLARS, INJURY_TYPE, LABEL, SHARE, WEIGHT, Column
from ratebureau.exhibits.tables import Assumptions, Input, Rule

ALL = "all"
_PAID_BY_WAGE = {name: spellings for name, spellings in INJURY_TYPE.choices.items() if name != "medical_only"}
INJURY = Column("injury_type", "Injury type", replace(INJURY_TYPE, choices={ALL: (), **_PAID_BY_WAGE}))
BAND = Column("lower_bound", "Weekly wage from", AMOUNT)
WEEKLY = AMOUNT.places(2)

benefit_assumptions = Assumptions.of(Benefits, "benefits", "Benefit assumptions")

wage_distribution = Input(
    title="Wage distribution",
    description="Injured workers by weekly wage. `wages` is the total for the band's workers.",
    keys=[BAND],
    columns=[Column("workers", "Workers", WEIGHT), Column("wages", "Total weekly wages", DOLLARS)],
    rules=[
        Rule("wages >= workers * lower_bound - 0.5"
             " and (wages <= workers * min(later(this(lower_bound=ANY).lower_bound)) + 0.5"
             " if count(later(this(lower_bound=ANY).lower_bound)) > 0 else workers > 0 or wages == 0)",
             "The band's average wage is outside the band",
             "Give the total weekly wages of all the band's workers, and not their average.",
             quotes=("workers", "wages")),
        Rule("sum(this(lower_bound=ANY).wages) > 0", "The wage distribution has no wages", "Add them.", once=True),
    ],
    carried=True,
)  # fmt: skip

benefit_formulas = Input(
    title="Benefit formulas",
    description="The weekly benefit from each date: a rate on the wage, held between a minimum and a maximum. `all` "
    "is for the injury types that have no formula of their own.",
    keys=[EFFECTIVE, INJURY],
    columns=[
        Column("rate", "Share of the wage", replace(SHARE, decimals=3, minimum=None, above=0)),
        Column("minimum", "Minimum", WEEKLY),
        Column("maximum", "Maximum", replace(WEEKLY, minimum=None, above=0)),
        Column("average_wage", "Average weekly wage", replace(WEEKLY, minimum=None, above=0), optional=True),
        Column("minimum_wage_share", "Minimum is at most this share of the wage", SHARE.places(2), optional=True),
    ],
    rules=[Rule("minimum <= maximum", "The minimum is above the maximum", "Correct one of them.")],
    usual={"rate": (0.1, 1), "maximum": (50, 10_000), "average_wage": (100, 10_000)},
    # Next year's wage table must not price this year's change again.
    current={"average_wage": "formula_changes.average_wage"},
    is_selection=True,
    carried=True,
)

fee_schedule_changes = Input(
    title="Fee schedule changes",
    description="The change in each kind of medical service's fees. The services of one date cover all medical losses.",
    keys=[EFFECTIVE, Column("service", "Service", LABEL)],
    columns=[Column("share", "Share of medical losses", SHARE), Column("change", "Change in fees", CHANGE)],
    rules=[
        Rule("abs(sum(this(service=ANY).share) - 1) < 0.0011", "The shares of this date don't add up to 1",
             "List every service. Give the rest of the losses a row with a change of 0.", once=True),
    ],
    usual={"change": (-0.15, 0.15)},
    optional=True,
    is_selection=True,
    carried=True,
)  # fmt: skip

benefit_weights = Input(
    title="Weights of the injury types",
    description="Ultimate indemnity by injury type, in dollars or as shares. It weights the effects of the formulas.",
    keys=[Column("injury_type", "Injury type", INJURY_TYPE)],
    columns=[Column("indemnity", "Ultimate indemnity", WEIGHT)],
    optional=True,
    carried=True,
)
