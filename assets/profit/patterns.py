"""Says when a policy's premium is collected and earned, and when its expenses and losses are paid."""

from dataclasses import replace

from assets.profit.settings import Profit
from ratebureau.columns import LABEL, NUMBER, SETTING, SHARE, Column
from ratebureau.exhibits.rows import Row, found_by
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Assumptions, Exhibit, Input, Line, Rule
from ratebureau.filing.loading import FILE
from ratebureau.findings import MISSING_INPUT, FilingError, Finding

YEAR = Column("year", "Year", replace(SETTING, maximum=100))
FINE = NUMBER.places(6)
_FLOWS = LABEL.only("premium_collected", "premium_earned", "expenses_paid", "losses_paid")
_TAIL_YEARS = 30

profit_assumptions = Assumptions.of(Profit, "profit", "Profit assumptions")

payment_patterns = Input(
    title="Payment patterns",
    description="The share of each flow that falls at the end of each year, from the policy's start at year 0. A flow "
    "that is left out takes its usual pattern.",
    keys=[Column("flow", "Flow", _FLOWS), YEAR],
    across="flow",
    columns=[Column("share", "Share", SHARE)],
    rules=[
        Rule("abs(sum(this(year=ANY).share) - 1) < 0.0011", "The shares of this flow don't add up to 1",
             "Give each year's own share, and not the running total.", once=True),
    ],
    optional=True,
    is_selection=True,
    carried=True,
)  # fmt: skip


def _has_losses(payment_patterns: Sheet | None) -> bool:
    return bool(payment_patterns and "losses_paid" in payment_patterns.distinct("flow"))


def _years_of_the_call(development_factors: Sheet, payment_patterns: Sheet | None) -> list[Row]:
    """Lists the years that the call's payments run over, unless the pattern is given."""
    last = max(development_factors.distinct("age")) // 12
    return [] if _has_losses(payment_patterns) else [{"year": year} for year in range(1, last + _TAIL_YEARS)]


call_payments = Exhibit(
    title="Payment of losses, from the call",
    description="A policy year's policies begin half a year in, on average, so its payments between 12 and 24 months "
    "fall about a year after they begin. In the tail, each year pays the same share of what is left.",
    exhibit="Exhibit P-1",
    keys=[YEAR],
    rows=found_by(_years_of_the_call),
    aliases={"factors": "development_factors"},
    uses=["payment_patterns"],
    optional=True,
    omitted_when_empty=True,
    lines=[
        Line("1", "reported", "Share paid by the next year's age", FINE, {
            "given(factors(measure='paid_indemnity', age=12 * year + 12).age)":
                "(sum(ultimates(measure='paid_indemnity').ultimate)"
                " / factors(measure='paid_indemnity', age=12 * year + 12).to_ultimate"
                " + sum(ultimates(measure='paid_medical').ultimate)"
                " / factors(measure='paid_medical', age=12 * year + 12).to_ultimate)"
                " / (sum(ultimates(measure='paid_indemnity').ultimate)"
                " + sum(ultimates(measure='paid_medical').ultimate))",
        }, optional=True, advice="The call has too few ages. Give losses_paid in inputs/payment_patterns.",
             footnote="1 / the paid factors to ultimate at 12 × [year + 1] months (Exhibit F-2), weighted by "
                      "ultimate indemnity and medical"),
        Line("", "left", "Share unpaid at the last age", FINE,
             "1 - sum(this(year=max(factors(measure='paid_medical').age) / 12 - 1).reported)", printed=False),
        Line("", "earlier", "Share unpaid three years before", FINE,
             "1 - sum(this(year=max(factors(measure='paid_medical').age) / 12 - 4).reported)", printed=False),
        Line("2", "kept", "Share of the unpaid that stays unpaid", NUMBER, {
            "not given(factors(measure='paid_indemnity', age=12 * year + 12).age)":
                "min((left / earlier) ** (1 / 3), 0.95) if left > 0 and earlier > 0 else 0",
        }, optional=True, footnote=("its average over the call's last three years, and at most 0.95",
                                    "0, as nothing is left")),
        Line("3", "paid", "Share paid so far", FINE, {
            "given(factors(measure='paid_indemnity', age=12 * year + 12).age)": "reported",
            "year == max(this(year=ANY).year)": "1",
            "otherwise": "1 - left * kept ** (year + 1 - max(factors(measure='paid_medical').age) / 12)",
        }, footnote=("", "1, as the last year pays the rest",
                     "1 − the share left at the last age × (2) for each year since")),
        Line("4", "share", "Share paid in the year", FINE, "paid - first(this(year=year - 1).paid, 0)"),
    ],
    rules=[
        Rule("selected_tails(measure='paid_indemnity').basis != 'none'"
             " and selected_tails(measure='paid_medical').basis != 'none'",
             "The profit provision takes its payments from the call's paid losses, and no tail is chosen for those",
             "Give paid_indemnity and paid_medical in financial_calls.tail, or give losses_paid in "
             "inputs/payment_patterns.", once=True),
    ],
)  # fmt: skip


def _years(payment_patterns: Sheet | None, call_payments: Sheet | None) -> list[Row]:
    """Lists the years from 0 to the last flow."""
    if not (_has_losses(payment_patterns) or call_payments):
        message = "[profit] needs to know when losses are paid."
        advice = "Give losses_paid in inputs/payment_patterns, or add [financial_calls] with its policy year call."
        raise FilingError(Finding("error", MISSING_INPUT, message, advice, file=FILE))
    last = max(year for sheet in (payment_patterns, call_payments) if sheet for year in sheet.distinct("year"))
    return [{"year": year} for year in range(max(last, 1) + 1)]


cash_flow_patterns = Exhibit(
    title="Patterns of the flows",
    description="The share of each flow that falls at the end of each year.",
    exhibit="Exhibit P-2",
    keys=[YEAR],
    rows=found_by(_years),
    aliases={"own": "payment_patterns"},
    uses=["payment_patterns", "call_payments"],
    lines=[
        Line("1", "premium_collected", "Premium collected", NUMBER, {
            "count(own(flow='premium_collected', year=ANY).year) > 0":
                "first(own(flow='premium_collected').share, 0) / sum(own(flow='premium_collected', year=ANY).share)",
            "otherwise": "1 if year == 0 else 0",
        }, rounded=False, footnote="as given; by default, all at the start"),
        Line("2", "premium_earned", "Premium earned", NUMBER, {
            "count(own(flow='premium_earned', year=ANY).year) > 0":
                "first(own(flow='premium_earned').share, 0) / sum(own(flow='premium_earned', year=ANY).share)",
            "otherwise": "1 if year == 1 else 0",
        }, rounded=False, footnote="as given; by default, all in year 1"),
        Line("3", "expenses_paid", "Expenses paid", NUMBER, {
            "count(own(flow='expenses_paid', year=ANY).year) > 0":
                "first(own(flow='expenses_paid').share, 0) / sum(own(flow='expenses_paid', year=ANY).share)",
            "otherwise": "1 if year == 0 else 0",
        }, rounded=False, footnote="as given; by default, all at the start"),
        Line("4", "losses_paid", "Losses paid", NUMBER, {
            "count(own(flow='losses_paid', year=ANY).year) > 0":
                "first(own(flow='losses_paid').share, 0) / sum(own(flow='losses_paid', year=ANY).share)",
            "otherwise": "first(call_payments.share, 0)",
        }, rounded=False, footnote="as given; by default, from the call (Exhibit P-1)"),
    ],
)  # fmt: skip
