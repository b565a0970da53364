"""Link ratios, development factors and ultimates."""

from assets.financial_calls.assumptions import CALL_MEASURE
from assets.financial_calls.policy_year_call import AGE, TOTAL
from assets.financial_calls.settings import DEVELOPMENT
from ratebureau.columns import FACTOR, NUMBER, POLICY_YEAR, SETTING, TEXT, WHOLE, Column
from ratebureau.exhibits.rows import Row, each, found_by
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Input, Line, Rule, Triangle

selected_link_ratios = Input(
    title="Selected link ratios",
    description="The actuary's selections, which override the averages.",
    keys=[CALL_MEASURE, AGE],
    columns=[Column("ratio", "Selected link ratio", FACTOR)],
    rules=[Rule("age >= 12 and age <= 1200 and round(age / 12, 0) * 12 == age", "The age is not 12, 24, 36, …")],
    optional=True,
    carried=True,
    usual={"ratio": (0.5, 20)},
    cause=DEVELOPMENT,
)

link_ratios = Exhibit(
    title="Link ratios",
    description="Development from each age to the next, of the carriers that report both. A ratio on a zero "
    "base is blank.",
    exhibit="Exhibit F-1",
    keys=[CALL_MEASURE, POLICY_YEAR, AGE],
    across="age",
    triangle=Triangle(
        beneath=("development_factors.average", "development_factors.selected"),
        selection="development_factors.selected",
    ),
    rows=each("matched_totals"),
    optional=True,
    lines=[
        Line("", "ratio", "Link ratio", NUMBER,
             "matched_totals.later / matched_totals.earlier if matched_totals.earlier != 0 else None",
             optional=True),
        Line("", "rank", "Rank from the lowest", WHOLE, {
            "assumed.exclude_high_low and not (given(assumed.latest) and matched_totals.recency > assumed.latest)":
                "rank(latest(link_ratios(policy_year=ANY).ratio, assumed.latest)) if given(ratio) else None",
        }, optional=True, printed=False),
        Line("", "averaged", "Averaged (1) or left out (0)", WHOLE, {
            "given(assumed.latest) and matched_totals.recency > assumed.latest": "0",
            "assumed.exclude_high_low":
                "(0 if count(link_ratios(policy_year=ANY).rank) >= 3"
                " and (rank == 1 or rank == count(link_ratios(policy_year=ANY).rank)) else 1) if given(ratio) else 1",
            "otherwise": "1",
        }, printed=False),
        Line("", "averaged_ratio", "Ratio in the average", NUMBER, {
            "assumed.average == 'simple'": "ratio if averaged == 1 and given(ratio) else None",
        }, optional=True, printed=False),
    ],
)  # fmt: skip


def _ages(latest_totals: Sheet, matched_totals: Sheet, selected_link_ratios: Sheet | None) -> list[Row]:
    """From the first age to the last that is reported or selected to, which takes the tail."""
    reported = [*latest_totals.distinct("age"), *matched_totals.distinct("age")]
    selected = selected_link_ratios.rows if selected_link_ratios else []
    rows = []
    for measure in CALL_MEASURE.kind.choices:
        own = [age for of, age in selected if of == measure]
        ages = range(min(*reported, *own, 1200), max(*reported, *(age + 12 for age in own), 12) + 1, 12)
        rows += [{"measure": measure, "age": age} for age in ages]
    return rows


IS_LAST = "age == max(development_factors(age=ANY).age)"

development_factors = Exhibit(
    title="Development factors",
    description="Average and selected link ratios, by starting age. The last age takes the tail.",
    exhibit="Exhibit F-2",
    keys=[CALL_MEASURE, AGE],
    across="age",
    rows=found_by(_ages),
    uses=["selected_link_ratios", "link_ratios"],
    optional=True,
    lines=[
        Line("", "earlier", "Averaged amounts at the age", TOTAL, {
            "assumed.average == 'volume'":
                "sum(matched_totals(policy_year=link.policy_year).earlier * link.averaged for link in link_ratios)",
        }, optional=True, printed=False),
        Line("", "later", "Averaged amounts a year later", TOTAL, {
            "assumed.average == 'volume'":
                "sum(matched_totals(policy_year=link.policy_year).later * link.averaged for link in link_ratios)",
        }, optional=True, printed=False),
        Line("1", "average", "Average link ratio", NUMBER, {
            "assumed.average == 'volume'": "later / earlier if earlier != 0 else None",
            "otherwise": "average(link_ratios.averaged_ratio) if count(link_ratios.averaged_ratio) > 0 else None",
        }, optional=True),
        Line("2", "selected", "Selected link ratio", NUMBER, {
            IS_LAST: "tail_factors.tail",
            "otherwise": "first(selected_link_ratios.ratio, average)",
        }, advice="An age with no link ratio needs a selection: add it to inputs/selected_link_ratios, "
                  "with the columns measure, age, ratio."),
        Line("", "basis", "Basis", TEXT, {
            IS_LAST: "'tail'",
            "otherwise": "'selected' if given(selected_link_ratios.ratio) else 'average'",
        }),
        Line("3", "to_ultimate", "Factor to ultimate", NUMBER, {
            IS_LAST: "selected",
            "otherwise": "selected * development_factors(age=age + 12).to_ultimate",
        }),
    ],
    rules=[
        Rule("selected > 0.5 and (selected < 2 or age == 12)", "The link ratio is far from 1",
             "Check the call, or select another.", "warning"),
        # The selection is to the average as the tail, or all later development, is to 1.
        Rule("selected / first(average, 1) - 1 < 0.7 * (tail_factors.tail - 1) or tail_factors.tail <= 1.005"
             " if given(selected_link_ratios.ratio) and age == max(this(age=ANY).age) - 12 else True",
             "The last selected link ratio seems to hold the tail as well",
             "The tail is applied after it, and would count twice. Keep it in one place.", "warning"),
        Rule("abs(ln(selected / average / product(later(this(age=ANY).average)) / tail_factors.tail))"
             " > ln(selected / average) / 3 or selected < 1.03 * average"
             " if given(selected_link_ratios.ratio) and first(average, 0) > 0"
             " and age < max(this(age=ANY).age) - 12 else True",
             "The selected link ratio looks like a cumulative factor to ultimate",
             "A link ratio runs to the next age only. Divide each factor to ultimate by the next age's.", "warning"),
    ],
)  # fmt: skip

ultimates = Exhibit(
    title="Ultimate amounts",
    description="All carriers' latest amounts, developed to ultimate.",
    exhibit="Exhibit F-3",
    keys=[CALL_MEASURE, POLICY_YEAR],
    across="policy_year",
    rows=each("latest_totals"),
    optional=True,
    lines=[
        Line("1", "age", "Age in months", SETTING, "latest_totals.age"),
        Line("2", "latest", "Latest amount", TOTAL, "latest_totals.latest"),
        Line("3", "to_ultimate", "Factor to ultimate", NUMBER,
             "development_factors(age=latest_totals.age).to_ultimate"),
        Line("4", "ultimate", "Ultimate amount", TOTAL, "latest * to_ultimate"),
    ],
)  # fmt: skip
