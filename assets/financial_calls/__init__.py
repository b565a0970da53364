"""The financial calls, through to loss ratios and claim frequency."""

from assets.financial_calls.settings import FinancialCalls
from ratebureau.study import Figure, Study

STUDY = Study(
    title="Financial calls",
    position=100,
    section=FinancialCalls,
    modules=(
        "assumptions",
        "policy_year_call",
        "link_ratios",
        "averages",
        "selections",
        "tails",
        "development",
        "last_year",
        "on_level",
        "ratios",
    ),
    assumed="call_assumptions",
    is_source=True,
    starts_from=("raw_policy_year_call",),
    cause="Experience",
    headlines=[Figure("call_loss_ratios", "loss_ratio", "Loss and LAE ratio: {}")],
)
