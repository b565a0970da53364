"""The link ratio that is selected at each age before the last. The tail curves are fitted to these."""

from assets.financial_calls.assumptions import CALL_MEASURE
from assets.financial_calls.link_ratios import REASON
from assets.financial_calls.policy_year_call import AGE, TOTAL
from assets.financial_calls.settings import DEVELOPMENT
from ratebureau.columns import FACTOR, LABEL, NUMBER, Column
from ratebureau.exhibits.rows import Row, found_by
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Input, Line, Rule

AVERAGES = ("simple_3", "simple_5", "simple_all", "volume_3", "volume_5", "volume_all", "middle_5", "prior")
IS_LAST = "age == max(this(age=ANY).age)"

selected_link_ratios = Input(
    title="Selected link ratios",
    description="The actuary's selections, each a ratio or the name of an average. They override the default average.",
    keys=[CALL_MEASURE, AGE],
    columns=[
        Column("ratio", "Selected link ratio", FACTOR, optional=True),
        Column("average", "Selected average", LABEL.only(*AVERAGES), optional=True),
        REASON,
    ],
    rules=[
        Rule("age >= 12 and age <= 1200 and round(age / 12, 0) * 12 == age", "The age is not 12, 24, 36, …"),
        Rule("given(ratio) or given(average)", "The selection has neither a ratio nor an average", "Give one of them."),
        Rule("not (given(ratio) and given(average))", "The selection has both a ratio and an average",
             "Keep one of them."),
    ],
    optional=True,
    carried=True,
    usual={"ratio": (0.5, 20)},
    cause=DEVELOPMENT,
)  # fmt: skip


def _ages(latest_totals: Sheet, matched_totals: Sheet, selected_link_ratios: Sheet | None) -> list[Row]:
    """Lists each measure's ages, from the first to the last that is reported or selected. The last takes the tail."""
    reported = [*latest_totals.distinct("age"), *matched_totals.distinct("age")]
    selected = selected_link_ratios.rows if selected_link_ratios else []
    rows = []
    for measure in CALL_MEASURE.kind.choices:
        own = [age for of, age in selected if of == measure]
        ages = range(min(*reported, *own, 1200), max(*reported, *(age + 12 for age in own), 12) + 1, 12)
        rows += [{"measure": measure, "age": age} for age in ages]
    return rows


link_ratio_selections = Exhibit(
    title="Link ratios before the tail",
    description="The default average and the selection at each age, with the range of a typed ratio's evidence.",
    keys=[CALL_MEASURE, AGE],
    across="age",
    rows=found_by(_ages),
    aliases={"averages": "link_ratio_averages", "chosen": "selected_link_ratios"},
    uses=["selected_link_ratios", "excluded_link_ratios", "link_ratios"],
    optional=True,
    printed=False,
    lines=[
        Line("", "earlier", "Averaged amounts at the age", TOTAL, {
            "assumed.average == 'volume'":
                "sum(matched_totals(policy_year=link.policy_year).earlier * link.averaged for link in link_ratios)",
        }, optional=True, footnote="sum of the averaged years' amounts at the age"),
        Line("", "later", "Averaged amounts a year later", TOTAL, {
            "assumed.average == 'volume'":
                "sum(matched_totals(policy_year=link.policy_year).later * link.averaged for link in link_ratios)",
        }, optional=True, footnote="sum of the averaged years' amounts a year later"),
        Line("", "average", "Average link ratio", NUMBER, {
            "assumed.average == 'volume'": "later / earlier if earlier != 0 else None",
            "otherwise": "average(link_ratios.averaged_ratio) if count(link_ratios.averaged_ratio) > 0 else None",
        }, optional=True),
        Line("", "selected", "Selected link ratio", NUMBER, {
            IS_LAST: "None",
            "not given(chosen.average)": "first(chosen.ratio, average)",
            "not given(averages.age)": "None",
            "chosen.average == 'simple_3'": "averages.simple_3",
            "chosen.average == 'simple_5'": "averages.simple_5",
            "chosen.average == 'simple_all'": "averages.simple_all",
            "chosen.average == 'volume_3'": "averages.volume_3",
            "chosen.average == 'volume_5'": "averages.volume_5",
            "chosen.average == 'volume_all'": "averages.volume_all",
            "chosen.average == 'middle_5'": "averages.middle_5",
            "otherwise": "averages.prior",
        }, optional=True,
             footnote=("the actuary's selection", "", "", "", "", "", "", "", "", "")),
        Line("", "lowest", "Lowest of the evidence", NUMBER, {
            "given(chosen.age) and not given(chosen.average) and given(averages.age)":
                "min(average, averages.simple_3, averages.simple_5, averages.simple_all, averages.volume_3,"
                " averages.volume_5, averages.volume_all, averages.middle_5, averages.prior)"
                " if count(averages.simple_all, averages.prior) > 0 else None",
        }, optional=True, footnote="least of the averages and last year's selection"),
        Line("", "highest", "Highest of the evidence", NUMBER, {
            "given(chosen.age) and not given(chosen.average) and given(averages.age)":
                "max(average, averages.simple_3, averages.simple_5, averages.simple_all, averages.volume_3,"
                " averages.volume_5, averages.volume_all, averages.middle_5, averages.prior)"
                " if given(lowest) else None",
        }, optional=True, footnote="greatest of the averages and last year's selection"),
        Line("", "logarithm", "ln(f − 1)", NUMBER.places(6), {
            "measure in ('standard_premium', 'indemnity_claims')": "None",
            "otherwise": "ln(selected - 1) if first(selected, 1) > 1 else None",
        }, optional=True, rounded=False, footnote="ln[selected link ratio − 1], for losses whose ratio is above 1"),
    ],
    rules=[
        Rule("given(selected) * chosen.age"
             " if given(chosen.average) and chosen.average != 'prior' else True",
             "The selected average is left with no link ratios",
             "They are excluded, on a zero base, or not in the call. Select a ratio, or another average."),
        Rule("given(selected) * chosen.age if given(chosen.average) and chosen.average == 'prior' else True",
             "The selected average is prior, and last year selected no link ratio at this age",
             "Rolling forward writes last year's to inputs/prior_link_ratios. Select a ratio, or another average."),
        Rule("given(selected) or given(chosen.age) or count(excluded_link_ratios(policy_year=ANY).policy_year) == 0"
             " or not given(averages.age)",
             "The average is left with no link ratios once those in excluded_link_ratios are out",
             "Take an exclusion out, or select a ratio in inputs/selected_link_ratios."),
        Rule("given(selected) or given(chosen.age) or age == max(this(age=ANY).age)"
             " or (count(excluded_link_ratios(policy_year=ANY).policy_year) > 0 and given(averages.age))",
             "The age has no link ratios to average",
             "It needs a selection: add it to inputs/selected_link_ratios, with the columns measure, age, ratio."),
        # An average that is rounded to three places is still that average.
        Rule("(chosen.ratio > lowest - 0.00051 and chosen.ratio < highest + 0.00051 if given(lowest) else True)"
             " if given(chosen.age) and not given(chosen.average) and not given(chosen.reason) else True",
             "The selected link ratio is outside all its evidence, and has no reason",
             "Give a reason in the column of that name, or select another.", "warning"),
    ],
)  # fmt: skip
