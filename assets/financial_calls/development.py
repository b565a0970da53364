"""Development factors and ultimates."""

from dataclasses import replace

from assets.financial_calls.assumptions import CALL_MEASURE
from assets.financial_calls.policy_year_call import AGE, TOTAL
from assets.financial_calls.selections import AVERAGES, IS_LAST
from ratebureau.columns import NUMBER, POLICY_YEAR, SETTING, TEXT
from ratebureau.exhibits.rows import each
from ratebureau.exhibits.tables import Exhibit, Line, Rule

development_factors = Exhibit(
    title="Development factors",
    description="Average and selected link ratios, by starting age. The last age takes the tail.",
    exhibit="Exhibit F-2",
    keys=[CALL_MEASURE, AGE],
    across="age",
    rows=each("link_ratio_selections"),
    reasons={"selected": "reason"},
    aliases={"chosen": "selected_link_ratios"},
    uses=["selected_link_ratios"],
    optional=True,
    lines=[
        Line("", "earlier", "Averaged amounts at the age", TOTAL, {
            "assumed.average == 'volume'": "link_ratio_selections.earlier",
        }, optional=True, printed=False, footnote="averaged amounts at the age"),
        Line("", "later", "Averaged amounts a year later", TOTAL, {
            "assumed.average == 'volume'": "link_ratio_selections.later",
        }, optional=True, printed=False, footnote="averaged amounts a year later"),
        Line("1", "average", "Average link ratio", NUMBER, "link_ratio_selections.average", optional=True,
             footnote="the filing's chosen average of the link ratios in Exhibit F-1"),
        Line("2", "selected", "Selected link ratio", NUMBER, {
            IS_LAST: "selected_tails.tail",
            "otherwise": "link_ratio_selections.selected",
        },
             footnote=("the tail, from Exhibit F-1C", "the link ratio that the basis names")),
        Line("", "basis", "Basis", replace(TEXT, known=("tail", "selected", *AVERAGES)), {
            IS_LAST: "'tail'",
            "not given(chosen.average)": "'selected' if given(chosen.ratio) else 'average'",
            "chosen.average == 'simple_3'": "'simple_3'",
            "chosen.average == 'simple_5'": "'simple_5'",
            "chosen.average == 'simple_all'": "'simple_all'",
            "chosen.average == 'volume_3'": "'volume_3'",
            "chosen.average == 'volume_5'": "'volume_5'",
            "chosen.average == 'volume_all'": "'volume_all'",
            "chosen.average == 'middle_5'": "'middle_5'",
            "otherwise": "'prior'",
        }),
        Line("", "reason", "Reason", TEXT, {
            "given(selected_link_ratios.reason)": "selected_link_ratios.reason",
            "given(selected_tails.reason) and age == max(this(age=ANY).age)": "selected_tails.reason",
        }, optional=True),
        Line("3", "to_ultimate", "Factor to ultimate", NUMBER, {
            IS_LAST: "selected",
            "otherwise": "selected * development_factors(age=age + 12).to_ultimate",
        }),
    ],
    rules=[
        Rule("selected > 0.5 and (selected < 2 or age == 12)", "The link ratio is far from 1",
             "Check the call, or select another.", "warning"),
        # The selection is to the average as the tail, or all later development, is to 1.
        Rule("selected / first(average, 1) - 1 < 0.7 * (selected_tails.tail - 1)"
             " or selected_tails.tail <= 1.005"
             " if given(selected_link_ratios.ratio) and age == max(this(age=ANY).age) - 12 else True",
             "The last selected link ratio seems to hold the tail as well",
             "The tail is applied after it, and would count twice. Keep it in one place.", "warning"),
        Rule("abs(ln(selected / average / product(later(this(age=ANY).average)) / selected_tails.tail))"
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
