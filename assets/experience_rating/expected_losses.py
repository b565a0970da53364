"""Collectible premium ratios, expected loss factors and Table A."""

from assets.experience_rating.settings import ExperienceRating
from assets.reference.tables import codes_of
from assets.rules import OF_LOSS_COSTS, agrees
from ratebureau.columns import (
    CLASS_CODE,
    DOLLARS,
    FACTOR,
    INDUSTRY_GROUP,
    POLICY_YEAR,
    RATIO,
    YEAR,
    Column,
)
from ratebureau.exhibits.rows import Row, each, found_by
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import SAME, Assumptions, Exhibit, Input, Line, Rule
from ratebureau.filing.section import NEAR_ONE

GROUP = Column("industry_group", "Industry group", INDUSTRY_GROUP)
MANUAL_YEAR = Column("manual_year", "Manual year", YEAR)

experience_assumptions = Assumptions.of(ExperienceRating, "experience_rating", "Experience rating assumptions")

premium_by_industry_group = Input(
    title="Premium by industry group",
    description="Manual and collected premium of the classes that are experience rated.",
    keys=[GROUP, MANUAL_YEAR],
    columns=[
        Column("manual_premium", "Premium at manual rates", DOLLARS),
        Column("collected_premium", "Collected premium", DOLLARS),
    ],
)

expected_loss_adjustments = Input(
    title="Expected loss adjustments",
    description="Factors that take a rate back to the losses expected in an earlier policy year.",
    keys=[GROUP, POLICY_YEAR],
    columns=[
        Column("law_multiplier", "Average law multiplier", FACTOR),
        Column("adjustment_factor", "Adjustment factor", FACTOR),
        Column("development_factor", "Loss ratio development factor", FACTOR),
        Column("trend_factor", "Trend factor", FACTOR),
        Column("rate_level_factor", "Approved rate level factor", FACTOR),
    ],
    usual={
        "law_multiplier": (0.4, 2.5),
        "adjustment_factor": (0.4, 2.5),
        "development_factor": (0.5, 20),
        "trend_factor": (0.4, 2.5),
        "rate_level_factor": NEAR_ONE,
    },
)

collectible_premium_ratios = Exhibit(
    title="Collectible premium ratios",
    description="Premium at manual rates against the premium collected. A total ratio is a ratio of totals.",
    exhibit="Exhibit R-1",
    keys=[GROUP, MANUAL_YEAR],
    across="manual_year",
    rows=(each("premium_by_industry_group", "industry_group") * each("premium_by_industry_group", "manual_year"))
    .with_total("manual_year")
    .with_total("industry_group"),
    lines=[
        Line("2", "manual_premium", "Premium at manual rates", DOLLARS,
             "premium_by_industry_group.manual_premium", total="sum(manual_premium)"),
        Line("3", "collected_premium", "Collected premium", DOLLARS,
             "premium_by_industry_group.collected_premium", total="sum(collected_premium)"),
        Line("4", "ratio", "Collectible premium ratio", FACTOR, "manual_premium / collected_premium",
             total=SAME),
    ],
    rules=[
        Rule("ratio > 0.5 and ratio < 2", "Collected premium is far from manual premium", severity="warning"),
    ],
)  # fmt: skip

experience_loss_ratio = Exhibit(
    title="Standard loss ratio",
    description="The permissible loss ratio on standard premium, as given or from the expense loading.",
    uses=["expense_loading", "indication_assumptions"],
    printed=False,
    lines=[
        Line("", "permissible_loss_ratio", "Permissible loss ratio", FACTOR, {
            OF_LOSS_COSTS:
                "assumed.permissible_loss_ratio if given(assumed.permissible_loss_ratio)"
                " else expense_loading.permissible_loss_ratio / expense_loading.loss_cost_share",
            "otherwise": "first(assumed.permissible_loss_ratio, expense_loading.permissible_loss_ratio)",
        }),
    ],
    rules=[
        agrees("agree(assumed.permissible_loss_ratio, expense_loading.permissible_loss_ratio)",
               "permissible loss ratio"),
    ],
)  # fmt: skip

expected_loss_factors = Exhibit(
    title="Expected loss rate factors",
    description="The factors that turn a class's rate into its expected loss rate, by policy year.",
    exhibit="Exhibit R-2",
    keys=[GROUP, POLICY_YEAR],
    rows=(each("premium_by_industry_group", "industry_group") + each("expected_loss_adjustments", "industry_group"))
    * each("expected_loss_adjustments", "policy_year"),
    lines=[
        Line("2", "law_multiplier", "Average law multiplier", FACTOR, "expected_loss_adjustments.law_multiplier"),
        Line("3", "adjustment_factor", "Adjustment factor", FACTOR,
             "expected_loss_adjustments.adjustment_factor"),
        Line("4", "development_factor", "Loss ratio development", FACTOR,
             "expected_loss_adjustments.development_factor"),
        Line("5", "expense_allowance", "Expense allowance", FACTOR,
             "collectible_premium_ratios(manual_year='total').ratio"
             " / experience_loss_ratio.permissible_loss_ratio"),
        Line("6", "trend_factor", "Trend factor", FACTOR, "expected_loss_adjustments.trend_factor"),
        Line("7", "product", "Product", FACTOR,
             "law_multiplier * adjustment_factor * development_factor * expense_allowance * trend_factor"),
        Line("8", "factor", "Expected loss rate factor", FACTOR, "1 / product"),
        Line("9", "rate_level_factor", "Approved rate level factor", FACTOR,
             "expected_loss_adjustments.rate_level_factor"),
        Line("10", "adjusted_factor", "Adjusted factor", FACTOR, "factor * rate_level_factor"),
    ],
)  # fmt: skip


def _classes_with_rates(classes: Sheet) -> list[Row]:
    rows = (classes.index[code,] for code in codes_of(classes, "rated", "individual"))
    return [classes.keyed(row) for row in rows if classes.value("rate", row) is not None]


RATED_CLASSES = found_by(_classes_with_rates)

table_a = Exhibit(
    title="Expected loss rates",
    description="Each class's expected losses by policy year: for $100 of payroll, or for one unit of another "
    "exposure.",
    exhibit="Table A",
    keys=[Column("class_code", "Class", CLASS_CODE), POLICY_YEAR],
    across="policy_year",
    rows=RATED_CLASSES * each("expected_loss_factors", "policy_year"),
    optional=True,
    omitted_when_empty=True,
    lines=[
        Line("", "expected_loss_rate", "Expected loss rate", RATIO.places(2),
             "classes.rate * expected_loss_factors(industry_group=classes.industry_group).adjusted_factor",
             advice="Each industry group in classes needs premium and expected loss adjustments."),
    ],
)  # fmt: skip
