"""Derives the excess curves, and the excess loss factors by hazard group and limit."""

from assets.excess_losses.settings import ExcessLosses
from ratebureau.study import Study

STUDY = Study(
    title="Excess loss factors",
    position=45,
    section=ExcessLosses,
    modules=("factors", "severities", "experience", "claims", "maturity", "curves", "indication", "sampling"),
    assumed="excess_assumptions",
    cause="Excess losses",
)
