"""Experience rating: expected loss factors, plan parameters, Table A and Table B."""

from assets.experience_rating.settings import ExperienceRating
from ratebureau.study import Figure, Study

STUDY = Study(
    title="Experience rating",
    position=30,
    section=ExperienceRating,
    modules=("expected_losses", "adjustments", "table_a_years", "plan", "limit_charges"),
    assumed="experience_assumptions",
    headlines=[
        Figure("collectible_premium_ratios", "ratio", "Collectible premium ratio", row=("total", "total")),
        Figure("experience_rating_parameters", "k", "Credibility constant K"),
        Figure("experience_rating_parameters", "self_rating_point", "Self-rating point"),
        Figure("experience_rating_parameters", "selected_accident_limit", "Accident limit"),
    ],
)
