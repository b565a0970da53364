"""A law-only filing: the rates in force, times the effect of a change in the law."""

from assets.amendment.settings import Amendment
from ratebureau.study import Figure, Study

STUDY = Study(
    title="Law amendment",
    position=4,
    section=Amendment,
    modules=("law", "rates"),
    assumed="amendment_assumptions",
    written_by="amend",
    cause="Benefits",
    headlines=[
        Figure("law_change", "effect", "Effect of the law", "change"),
        Figure("amendment_balance", "factor", "Average change in class rates", "change"),
        Figure("amendment_balance", "in_force_factor", "Factor on the unexpired premium of policies in force"),
    ],
)
