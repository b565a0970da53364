"""What last year's filing selected, and how the year has borne it out."""

from assets.financial_calls.assumptions import CALL_MEASURE
from assets.financial_calls.policy_year_call import AGE, TOTAL
from assets.financial_calls.settings import DEVELOPMENT
from ratebureau.columns import NUMBER, POLICY_YEAR, TEXT, Column
from ratebureau.exhibits.rows import Row, found_by
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Input, Line

prior_link_ratios = Input(
    title="Last year's link ratios",
    description="Last year's selections, which rolling forward writes. The row whose basis is `tail` holds the tail.",
    keys=[CALL_MEASURE, AGE],
    columns=[Column("ratio", "Last year's selection", NUMBER), Column("basis", "Basis", TEXT, optional=True)],
    optional=True,
    carried=True,
    current={"ratio": "development_factors.selected", "basis": "development_factors.basis"},
    cause=DEVELOPMENT,
)

prior_ultimates = Input(
    title="Last year's ultimates",
    description="Last year's ultimate amounts, which rolling forward writes.",
    keys=[CALL_MEASURE, POLICY_YEAR],
    columns=[Column("ultimate", "Last year's ultimate", TOTAL)],
    optional=True,
    carried=True,
    current={"ultimate": "ultimates.ultimate"},
    cause=DEVELOPMENT,
)


def _years_in_both(latest_totals: Sheet, prior_ultimates: Sheet) -> list[Row]:
    return [latest_totals.keyed(row) for keys, row in latest_totals.index.items() if keys in prior_ultimates.index]


_IS_NEW = (
    "given(matched_totals(age=latest_totals.age - 12).age) and policy_year * 12 + latest_totals.age"
    " == max(latest_totals(policy_year=ANY).policy_year) * 12 + min(latest_totals(policy_year=ANY).age)"
)

actual_against_expected = Exhibit(
    title="Actual against expected development",
    description="The year's development beside what last year's selections expected, on the carriers that report both "
    "valuations. Where last year's filing applied its tail, nothing is expected of the one year.",
    exhibit="Exhibit F-3A",
    keys=[CALL_MEASURE, POLICY_YEAR],
    across="policy_year",
    rows=found_by(_years_in_both),
    optional=True,
    lines=[
        Line("1", "earlier", "Amount a year ago", TOTAL, {
            _IS_NEW: "matched_totals(age=latest_totals.age - 12).earlier",
        }, optional=True, footnote="the amount at the valuation before the newest"),
        Line("2", "prior", "Last year's selection", NUMBER, {
            _IS_NEW: "link_ratio_averages(age=latest_totals.age - 12).prior",
        }, optional=True, footnote="last year's link ratio from that age (Exhibit F-1A)"),
        Line("3", "expected", "Expected amount", TOTAL, "earlier * prior if given(prior) else None", optional=True),
        Line("4", "actual", "Actual amount", TOTAL, {
            _IS_NEW: "matched_totals(age=latest_totals.age - 12).later",
        }, optional=True, footnote="the same carriers' amount at the newest valuation"),
        Line("5", "ratio", "Actual over expected", NUMBER, "actual / expected if first(expected, 0) != 0 else None",
             optional=True),
        Line("6", "prior_ultimate", "Last year's ultimate", TOTAL, "prior_ultimates.ultimate"),
        Line("7", "ultimate", "Ultimate amount", TOTAL, "ultimates.ultimate"),
        Line("8", "change", "Over last year's", NUMBER, "ultimate / prior_ultimate if prior_ultimate != 0 else None",
             optional=True),
    ],
)  # fmt: skip
