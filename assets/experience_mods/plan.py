"""The plan that risks are rated under: its period, eligibility point and maximum, and supplied Tables A and B."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from assets.experience_mods.settings import MOD, ExperienceMods, MaximumMod
from assets.rules import agrees
from ratebureau.columns import AMOUNT, BOUND, CLASS_CODE, POLICY_YEAR, RATIO, SETTING, SHARE, Column
from ratebureau.exhibits.assumed import given
from ratebureau.exhibits.tables import Assumptions, Exhibit, Input, Line, Rule
from ratebureau.filing.keys import single_values
from ratebureau.filing.settings import Settings

YEARS = 3


def _assumed(settings: Settings) -> Iterator[dict[str, Any]]:
    section = settings.section(ExperienceMods)
    maximum = given(section.maximum_mod, "experience_mods.maximum_mod") if section.maximum_mod else {}
    yield {"base": None, "per_dollar": None} | given(section, "experience_mods") | maximum


mod_assumptions = Assumptions.each(
    ExperienceMods,
    *(replace(key.column, optional=True) for key in single_values(MaximumMod)),
    title="Experience modification assumptions",
    description="The [experience_mods] section of filing.toml.",
    section="experience_mods",
    rows=_assumed,
)


def _period(settings: Settings) -> Iterator[dict[str, Any]]:
    latest = settings.at("unit_statistical.latest_policy_year")
    return ({"policy_year": latest - back, "report": back + 1} for back in range(YEARS))


mod_period = Assumptions(
    title="Experience period",
    description="The policy years that a risk is rated on, each at its report.",
    section="experience_mods",
    keys=[POLICY_YEAR],
    columns=[Column("report", "Report", SETTING)],
    rows=_period,
)

table_a = Input(
    title="Expected loss rates",
    description="Table A: each class's expected losses per $100 of payroll. Its latest year is matched to the unit "
    "data's latest, and so on back.",
    keys=[Column("class_code", "Class", CLASS_CODE), POLICY_YEAR],
    across="policy_year",
    columns=[Column("expected_loss_rate", "Expected loss rate", replace(RATIO.places(2), maximum=10_000))],
    carried=True,
)

table_b = Input(
    title="Credibility and the value of one accident",
    description="Table B: a row holds from its expected losses up to those of the next.",
    keys=[Column("expected_losses_from", "Expected losses from", BOUND)],
    columns=[
        Column("credibility", "Credibility", SHARE.places(3)),
        Column("accident_limit", "Value of one accident", replace(AMOUNT, minimum=None, above=0, maximum=1e12)),
        Column("limit_charge", "Limit charge", SHARE.places(3)),
    ],
    rules=[
        Rule(
            "credibility >= max(earlier(this(expected_losses_from=ANY).credibility))"
            " if count(earlier(this(expected_losses_from=ANY).credibility)) > 0 else True",
            "Credibility falls as expected losses rise",
            "Check the row against the published table.",
            "warning",
            once=True,
        )
    ],
    usual={"accident_limit": (1_000, 1_000_000_000_000)},
    carried=True,
)

mod_plan = Exhibit(
    title="Eligibility and the maximum",
    description="A risk's modification is (Ap × C + E × C × L + E × (1 − C)) / E. E is its expected losses by Table A, "
    "over three years. Table B gives the credibility C, the limit charge L and the accident limit for that E, and Ap "
    "is the sum of its claims, each held to the limit.",
    exhibit="Exhibit M-1",
    uses=["experience_rating_parameters", "experience_assumptions"],
    lines=[
        Line("1", "plan_eligibility_premium", "Eligibility point of the experience rating study", AMOUNT,
             "first(experience_rating_parameters.eligibility_premium, None)", optional=True),
        Line("2", "eligibility_premium", "Eligibility point used", AMOUNT,
             "first(assumed.eligibility_premium, plan_eligibility_premium)", rounded=False,
             footnote=("the manual premium that is given, in rated classes over the three years", "")),
        Line("3", "maximum_base", "Maximum modification, before (4)", MOD, "assumed.base", rounded=False, optional=True,
             footnote="As given."),
        Line("4", "maximum_per_dollar", "Addition to the maximum for each dollar of E", RATIO.places(8),
             "assumed.per_dollar", rounded=False, optional=True, footnote="As given. The maximum is (3) + (4) × E."),
    ],
    rules=[
        agrees("agree(assumed.eligibility_premium, plan_eligibility_premium)", "eligibility point"),
        Rule("given(assumed.eligibility_premium) or first(experience_assumptions.experience_years, 3) == 3",
             "The eligibility point is not for three years",
             "Risks are rated on three years. Give experience_mods.eligibility_premium for that long.", "warning"),
    ],
)  # fmt: skip
