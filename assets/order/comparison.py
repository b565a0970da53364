"""Sets the filed changes beside the approved ones."""

from assets.indication.inputs import GROUP
from assets.order.settings import Order
from ratebureau.columns import CHANGE, FACTOR, LABEL, Column
from ratebureau.exhibits.rows import Row, each, found_by
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Assumptions, Exhibit, Line, Rule

order_assumptions = Assumptions.of(Order, "order", "The order", but="filing")


def _what_is_filed(rate_level_changes: Sheet | None, amendment_assumptions: Sheet | None) -> list[Row]:
    """Lists `rates` and `loss_costs`, or the one of them that the filing has."""
    if rate_level_changes:
        has_rates, has_loss_costs = rate_level_changes.value("residual_indicated") is not None, True
    elif amendment_assumptions:
        has_rates = amendment_assumptions.value("basis") == "rates"
        has_loss_costs = not has_rates or amendment_assumptions.value("loss_cost_share") is not None
    else:
        has_rates, has_loss_costs = True, False
    return [{"of": "rates"}] * has_rates + [{"of": "loss_costs"}] * has_loss_costs


approved_changes = Exhibit(
    title="Filed and approved changes",
    description="The overall changes as they were filed, and as the order sets them. Every rate in this filing is "
    "balanced to the approved change.",
    exhibit="Exhibit O-1",
    keys=[Column("of", "Change in", LABEL.only("rates", "loss_costs"))],
    rows=found_by(_what_is_filed),
    uses=["rate_level_changes", "indication_assumptions", "amendment_assumptions", "law_change", "ordered_targets"],
    aliases={"indicated": "rate_level_changes"},
    lines=[
        Line("1", "filed", "Filed", CHANGE, {
            "of == 'rates'":
                "first(assumed.filed_change,"
                " indicated.residual_indicated * first(indication_assumptions.compromise_factor, 1) - 1"
                " if given(indicated.residual_indicated)"
                " else first(law_change.effect, ordered_targets(industry_group='total').level) - 1)",
            "otherwise":
                "first(assumed.filed_loss_cost_change,"
                " indicated.voluntary_indicated * first(indication_assumptions.compromise_factor, 1) - 1"
                " if given(indicated.voluntary_indicated) else law_change.effect - 1)",
        }, footnote="the change that was filed, after any compromise"),
        Line("2", "approved", "Approved", CHANGE, {
            "of == 'rates'": "assumed.change",
            "otherwise": "indicated.voluntary_compromise - 1 if given(indicated.voluntary_compromise)"
                         " else first(assumed.loss_cost_change, assumed.change)",
        }, footnote="the change that the order sets, or that follows from it"),
        Line("3", "difference", "Approved against filed", CHANGE, "(1 + approved) / (1 + filed) - 1"),
        Line("", "filed_factor", "Filed, as a factor", FACTOR, "1 + filed", printed=False),
        Line("", "approved_factor", "Approved, as a factor", FACTOR, "1 + approved", printed=False),
    ],
    rules=[
        Rule("abs(approved - filed) <= 0.2", "The order is over 20 points from the filing",
             "Check its sign, and that it is a fraction: -0.02 for a cut of 2%.", "warning", once=True),
    ],
)  # fmt: skip

approved_group_changes = Exhibit(
    title="Filed and approved changes by industry group",
    description="The change in each group's manual rates.",
    exhibit="Exhibit O-2",
    keys=[GROUP],
    across="industry_group",
    rows=each("class_rate_balance"),
    optional=True,
    lines=[
        Line("1", "filed", "Filed", CHANGE,
             "(1 + approved) / (1 + assumed.change)"
             " * (1 + first(approved_changes(of='rates').filed, approved_changes(of='loss_costs').filed)) - 1",
             footnote="[1 + (2)] × the filed change / the approved change (Exhibit O-1), as factors, − 1"),
        Line("2", "approved", "Approved", CHANGE, "class_rate_balance.target"),
        Line("3", "achieved", "Achieved by the approved rates", CHANGE, "class_rate_balance.achieved"),
    ],
)  # fmt: skip
