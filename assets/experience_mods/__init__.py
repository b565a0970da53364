"""Experience modifications: one for each eligible risk, with their spread and the plan's performance."""

from assets.experience_mods.settings import ExperienceMods
from ratebureau.study import Study

STUDY = Study(
    title="Experience modifications",
    position=35,
    section=ExperienceMods,
    modules=("plan", "risks", "ratings", "spread", "performance", "comparisons", "loss_rates"),
    assumed="mod_assumptions",
)
