"""Each class's own losses, weighed by their credibility against its underlying pure premiums."""

from assets.class_rates.inputs import CLASS, PARTITION, PURE_PREMIUM
from assets.class_rates.targets import CLASSES
from ratebureau.columns import POLICY_YEAR, SHARE, WHOLE
from ratebureau.exhibits.rows import each
from ratebureau.exhibits.tables import Exhibit, Line, Rule

class_loss_years = Exhibit(
    title="Years of class losses",
    description="Each year that has payroll should have losses too.",
    keys=[POLICY_YEAR],
    rows=each("class_years"),
    printed=False,
    lines=[Line("", "number", "Year of the period", WHOLE, "class_years.number")],
    rules=[
        Rule("count(class_losses.class_code) > 0", "This year has payroll, and no class has losses in it",
             "Its payroll still counts, which lowers every pure premium. Check that no losses are missing.", "warning"),
    ],
)  # fmt: skip

class_pure_premiums = Exhibit(
    title="Pure premiums by class",
    description="Losses per $100 of payroll: the class's own, the underlying ones, and the two weighed together.",
    keys=[CLASS, PARTITION],
    rows=(CLASSES * each("class_partitions", "partition")).with_total("partition"),
    uses=["underlying_pure_premiums", "unlisted_pure_premiums"],
    aliases={"own": "class_exposures"},
    printed=False,
    lines=[
        Line("1", "indicated", "Indicated pure premium", PURE_PREMIUM,
             "sum(year.losses for year in class_losses if year.policy_year >= min(class_years.policy_year))"
             " * 100 / own(industry_group=classes.industry_group).payroll"
             " if own(industry_group=classes.industry_group).payroll > 0 else None",
             total="round(sum(indicated), assumed.places)"
                   " if own(industry_group=classes.industry_group).payroll > 0 else None",
             optional=True, footnote="adjusted losses of the period per $100 of its payroll"),
        Line("2", "underlying", "Underlying pure premium", PURE_PREMIUM, {
            "given(unlisted_pure_premiums.class_code)": "unlisted_pure_premiums.pure_premium",
            "otherwise": "underlying_pure_premiums.pure_premium",
        }, total="round(sum(underlying), assumed.places)",
            advice="A class needs an underlying pure premium for each partition.",
            footnote="the pure premium that the class is expected to have, on the proposed level"),
        Line("3", "credibility", "Credibility", SHARE.places(2),
             "min(1, (own(industry_group=classes.industry_group).payroll / 100 * underlying"
             " / sum(class_partitions.full_credibility)) ** assumed.credibility_power)",
             footnote="[payroll / 100 × (2) / expected losses for full credibility] ^ credibility power, at most 1"),
        Line("4", "formula", "Formula pure premium", PURE_PREMIUM,
             "credibility * first(indicated, 0) + (1 - credibility) * underlying",
             total="round(sum(formula), assumed.places)",
             footnote="(3) × (1) + [1 − (3)] × (2)"),
    ],
    rules=[
        Rule("sum(year.losses if first(class_payroll(policy_year=year.policy_year).payroll, 0) == 0 else 0"
             " for year in class_losses if year.policy_year >= min(class_years.policy_year)) == 0",
             "The class has losses in a year in which it has no payroll",
             "They count against the payroll of its other years, if it has any. Check the class code.",
             "warning", on="totals"),
    ],
)  # fmt: skip
