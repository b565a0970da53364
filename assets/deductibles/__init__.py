"""Small deductibles: loss elimination ratios and premium credits."""

from assets.deductibles.settings import Deductibles
from ratebureau.study import Figure, Study

STUDY = Study(
    title="Small deductibles",
    position=50,
    section=Deductibles,
    assumed="deductible_assumptions",
    headlines=[Figure("loss_elimination_ratios", "premium_credit", "Credit for a ${} deductible", "share")],
)
