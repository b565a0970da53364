"""Derives the provision for profit from a target return on the surplus that a policy needs."""

from assets.profit.settings import Profit
from ratebureau.study import Figure, Study

STUDY = Study(
    title="Profit provision",
    position=22,
    section=Profit,
    modules=("patterns", "flows"),
    assumed="profit_assumptions",
    cause="Profit provision",
    headlines=[
        Figure("profit_provision", "loss_ratio", "Loss ratio that earns the target return", "share"),
        Figure("profit_provision", "profit", "Profit and contingencies", "share"),
    ],
)
