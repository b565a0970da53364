"""Prices each change in the benefit formulas and in the medical fee schedule."""

from assets.benefits.settings import Benefits
from ratebureau.study import Figure, Study

STUDY = Study(
    title="Benefit changes",
    position=18,
    section=Benefits,
    modules=("inputs", "formulas", "changes"),
    assumed="benefit_assumptions",
    starts_from=("wage_distribution", "benefit_formulas"),
    cause="Benefit formulas and fees",
    headlines=[
        Figure("latest_benefit_change", "indemnity", "Latest change in indemnity benefits", "change"),
        Figure("latest_benefit_change", "medical", "Latest change in medical fees", "change"),
    ],
)
