"""Excess curves, and excess loss factors by hazard group and limit."""

from assets.excess_losses.settings import ExcessLosses
from ratebureau.study import Study

STUDY = Study(
    title="Excess loss factors",
    position=45,
    section=ExcessLosses,
    modules=("factors", "severities", "claims", "curves", "indication"),
    assumed="excess_assumptions",
    cause="Excess losses",
)
