"""The regulator's order, and the filed changes beside the approved ones."""

from assets.order.settings import Order
from ratebureau.study import Figure, Study

STUDY = Study(
    title="The order",
    position=2,
    section=Order,
    assumed="order_assumptions",
    written_by="approve",
    cause="The order",
    headlines=[
        Figure("approved_changes", "approved_factor", "{}, approved", "change"),
        Figure("approved_changes", "filed_factor", "{}, filed", "change"),
    ],
)
