"""Loads the rates for credit programs, and sets the credits beside the premium that was collected."""

from dataclasses import replace

from assets.class_rates import matching
from assets.class_rates.inputs import CLASS
from assets.evidence import Evidence
from ratebureau.columns import FACTOR, LABEL, NUMBER, RATIO, SHARE, Column
from ratebureau.exhibits.rows import found_by
from ratebureau.exhibits.tables import Exhibit, Input, Line, Rule

_KEYS = [Column("program", "Program", LABEL), replace(CLASS, optional=True, default=matching.ALL_CLASSES)]

rate_loadings = Input(
    title="Credit programs",
    description="Each program's credit, and the share of a class's premium that gets it. A row with no class is for "
    "all classes, except those that have their own row.",
    keys=_KEYS,
    columns=[
        Column("share", "Share of premium with the credit", SHARE),
        Column("credit", "Average credit", replace(SHARE, maximum=0.99)),
    ],
    usual={"credit": (0, 0.4)},
    cause="Credit programs",
    optional=True,
    carried=True,
)

program_loadings = Exhibit(
    title="Loadings for credit programs",
    description="A class's pure premium is loaded for the credits that its risks get, before the rates are balanced.",
    exhibit="Exhibit C-16",
    keys=_KEYS,
    rows=found_by(matching.loaded_classes),
    optional=True,
    omitted_when_empty=True,
    lines=[
        Line("1", "share", "Share of premium with the credit", SHARE, "rate_loadings.share", rounded=False),
        Line("2", "credit", "Average credit", SHARE, "rate_loadings.credit", rounded=False),
        Line("3", "loading", "Loading", FACTOR, "1 / (1 - share * credit)"),
    ],
)  # fmt: skip

# For a table that has a row for each class.
LOADING = Line(
    "", "loading", "Loading for credit programs", FACTOR,
    "product(own.loading for own in program_loadings(class_code=ANY) if own.class_code == class_code"
    " or (own.class_code == 'all' and not given(program_loadings(program=own.program).program)))", printed=False,
    footnote="the loadings of the class's credit programs, multiplied together",
)  # fmt: skip

collected_premium_test = Evidence(
    title="Off-balance and collected premium",
    description="The modifications and the credit programs should explain why collected premium differs from manual "
    "premium.",
    exhibit="Exhibit C-17",
    uses=["class_rate_limits"],
    lines=[
        Line("1", "off_balance", "Off-balance of the modifications", RATIO, "mod_off_balance.overall_off_balance",
             optional=True),
        Line("2", "after_credits", "Premium left by the credit programs", RATIO,
             "sum(own.payroll * own.current / own.loading for own in class_rate_limits)"
             " / sum(own.payroll * own.current for own in class_rate_limits)",
             footnote="1 / each class's loading, weighted by premium at current rates"),
        Line("3", "expected", "Collected for each manual dollar, expected", RATIO,
             "off_balance * after_credits if given(off_balance) else None", optional=True),
        Line("4", "ratio", "Collectible premium ratio", FACTOR,
             "collectible_premium_ratios(industry_group='total', manual_year='total').ratio"),
        Line("5", "actual", "Collected for each manual dollar, as reported", RATIO, "1 / ratio"),
        Line("6", "gap", "Gap", NUMBER, "actual - expected if given(expected) else None", optional=True),
    ],
    rules=[
        Rule("abs(first(gap, 0)) <= 0.03",
             "The modifications and the credit programs leave over three points of collected premium unexplained",
             "Add any other credit program to inputs/rate_loadings, or check the standard premium that is reported.",
             "warning", quotes=("expected", "actual")),
    ],
)  # fmt: skip
