"""The triangles of link ratios, and the ratios that are left out of their averages."""

from assets.financial_calls.assumptions import CALL_MEASURE
from assets.financial_calls.policy_year_call import AGE, TOTAL
from assets.financial_calls.settings import DEVELOPMENT
from ratebureau.columns import NUMBER, POLICY_YEAR, TEXT, WHOLE, Column
from ratebureau.exhibits.rows import Row, each, found_by
from ratebureau.exhibits.sheet import Sheet, Triangle
from ratebureau.exhibits.tables import Exhibit, Input, Line, Rule

REASON = Column("reason", "Reason", TEXT, optional=True)

excluded_link_ratios = Input(
    title="Excluded link ratios",
    description="Link ratios that are left out of every average, by starting age. No older year takes their place.",
    keys=[CALL_MEASURE, POLICY_YEAR, AGE],
    columns=[REASON],
    optional=True,
    carried=True,
    cause=DEVELOPMENT,
)

link_ratios = Exhibit(
    title="Link ratios",
    description="Development from each age to the next, of the carriers that report both. A ratio on a zero base "
    "is blank, and one that is excluded is struck out. The selection at the last age is the tail.",
    exhibit="Exhibit F-1",
    keys=[CALL_MEASURE, POLICY_YEAR, AGE],
    across="age",
    triangle=Triangle(
        beneath=("link_ratio_averages", "development_factors.average", "development_factors.selected"),
        selection="development_factors.selected",
        struck="excluded_link_ratios",
    ),
    rows=each("matched_totals"),
    uses=["excluded_link_ratios"],
    optional=True,
    lines=[
        Line("", "ratio", "Link ratio", NUMBER,
             "matched_totals.later / matched_totals.earlier if matched_totals.earlier != 0 else None",
             optional=True),
        Line("", "ranked_ratio", "Ratio that is ranked", NUMBER, {
            "assumed.exclude_high_low and not given(excluded_link_ratios.age)"
            " and not (given(assumed.latest) and matched_totals.recency > assumed.latest)": "ratio",
        }, optional=True, printed=False, footnote="each of the latest link ratios that is not excluded"),
        Line("", "rank", "Rank from the lowest", WHOLE, {
            "assumed.exclude_high_low and not (given(assumed.latest) and matched_totals.recency > assumed.latest)":
                "rank(latest(this(policy_year=ANY).ranked_ratio, assumed.latest)) if given(ranked_ratio) else None",
        }, optional=True, printed=False, footnote="the ratio's place among the ranked ratios of its age"),
        Line("", "averaged", "Averaged (1) or left out (0)", WHOLE, {
            "given(excluded_link_ratios.age) or (given(assumed.latest) and matched_totals.recency > assumed.latest)":
                "0",
            "assumed.exclude_high_low":
                "(0 if count(latest(this(policy_year=ANY).rank, assumed.latest)) >= 3"
                " and (rank == 1 or rank == count(latest(this(policy_year=ANY).rank, assumed.latest))) else 1)"
                " if given(ratio) else 1",
            "otherwise": "1",
        }, printed=False,
             footnote=("0, as the ratio is left out", "0, as the ratio is left out", "1", "1", "1")),
        Line("", "averaged_ratio", "Ratio in the average", NUMBER, {
            "assumed.average == 'simple'": "ratio if averaged == 1 and given(ratio) else None",
        }, optional=True, printed=False, footnote="each link ratio that is averaged"),
    ],
)  # fmt: skip

_CORRECT_IT = "Correct the row, or take it out. The age is the one that the ratio starts at."

link_ratio_exclusions = Exhibit(
    title="Link ratios left out",
    description="The ratio that each exclusion leaves out.",
    keys=[CALL_MEASURE, POLICY_YEAR, AGE],
    rows=each("excluded_link_ratios"),
    optional=True,
    printed=False,
    lines=[Line("", "ratio", "Excluded link ratio", NUMBER, "first(link_ratios.ratio, None)", optional=True)],
    # A rule that fails on a cell of the input names that cell's file and row.
    rules=[
        Rule("count(link_ratios(age=ANY).age) * excluded_link_ratios.policy_year",
             "The exclusion matches nothing, as the call has no link ratios for that year", _CORRECT_IT),
        Rule("given(link_ratios.age) * excluded_link_ratios.age if count(link_ratios(age=ANY).age) > 0 else True",
             "The exclusion matches nothing, as that year has no link ratio from that age", _CORRECT_IT),
    ],
)  # fmt: skip


def _valuations(matched_totals: Sheet) -> list[Row]:
    """Lists each age that a link ratio starts or ends at."""
    return [
        row | {"age": row["age"] + step} for row in map(matched_totals.keyed, matched_totals.body) for step in (0, 12)
    ]


amount_triangles = Exhibit(
    title="Amounts behind the link ratios",
    description="After the loss limit, of the carriers that also report the next age. A link ratio is the amount at "
    "the next age over this one, unless a carrier joins or leaves there: a second triangle then has the amount that "
    "the ratio ends at.",
    exhibit="Exhibit F-1D",
    keys=[CALL_MEASURE, POLICY_YEAR, AGE],
    across="age",
    triangle=Triangle(),
    rows=found_by(_valuations),
    optional=True,
    omitted_when_empty=True,
    lines=[
        Line("", "amount", "Amount", TOTAL, "first(matched_totals.earlier, matched_totals(age=age - 12).later)",
             footnote="the sum over the carriers"),
        Line("", "matched", "Amount of the carriers that report the age before", TOTAL, {
            "given(matched_totals(age=age - 12).age)":
                "matched_totals(age=age - 12).later"
                " if abs(matched_totals(age=age - 12).later - amount) > 0.5 else None",
        }, optional=True, footnote="the same, where it differs"),
    ],
)  # fmt: skip
