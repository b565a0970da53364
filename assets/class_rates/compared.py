"""Each supplied class table beside what the filing would give without it, by industry group."""

from dataclasses import replace

from assets.class_rates.targets import GROUPS
from assets.class_rates.underlying import GROUP_LOSSES
from assets.evidence import Evidence, far_apart
from assets.indication.inputs import GROUP
from ratebureau.columns import DOLLARS
from ratebureau.exhibits.tables import Line

class_payroll_compared = Evidence(
    beside="class_payroll",
    title="Class payroll, derived and supplied",
    description="The supplied table is used. Beside it is what the unit records give, in the years that both have.",
    exhibit="Exhibit C-12",
    keys=[GROUP],
    across="industry_group",
    rows=GROUPS,
    lines=[
        Line("1", "derived", "Payroll in the records", DOLLARS,
             "sum(year.payroll for year in unit_group_payroll"
             " if given(class_years(policy_year=year.policy_year).policy_year))",
             footnote="that of the industry group's classes"),
        Line("2", "supplied", "Supplied payroll", DOLLARS,
             "sum(row.payroll for row in class_payroll if row.policy_year >= min(class_years.policy_year)"
             " and given(unit_group_payroll(policy_year=row.policy_year).policy_year)"
             " and classes(class_code=row.class_code).industry_group == industry_group)", footnote="the same"),
    ],
    rules=[far_apart("abs(supplied - derived) <= 0.05 * derived", "class payroll")],
)  # fmt: skip

class_losses_compared = Evidence(
    beside="class_losses",
    title="Class losses, derived and supplied",
    description="The supplied table is used. Beside it is what the unit records give, before any test correction.",
    exhibit="Exhibit C-13",
    keys=[GROUP],
    across="industry_group",
    rows=GROUPS,
    lines=[
        Line("1", "derived", "Adjusted losses from the records", DOLLARS, "unit_loss_shares(partition='total').losses"),
        replace(GROUP_LOSSES, number="2", name="supplied", label="Supplied losses", total=None),
    ],
    rules=[far_apart("abs(supplied - derived) <= 0.4 * derived", "total of class losses")],
)

underlying_compared = Evidence(
    beside="underlying_pure_premiums",
    title="Underlying pure premiums, derived and supplied",
    description="The losses that each would expect on the latest year's payroll, new classes aside. The supplied "
    "table is used.",
    exhibit="Exhibit C-14",
    keys=[GROUP],
    across="industry_group",
    rows=GROUPS,
    needs_one_of=["expense_loading", "rate_level_changes"],
    lines=[
        Line("1", "derived", "From the current rates", DOLLARS,
             "class_rate_multipliers.current_premium * class_rate_targets.loss_part",
             footnote="premium at current rates (Exhibit C-8) × proposed losses per dollar of it (Exhibit C-1)"),
        Line("2", "supplied", "From the supplied pure premiums", DOLLARS,
             "sum(own.payroll * class_pure_premiums(class_code=own.class_code, partition='total').underlying"
             " for own in class_rate_limits) / 100",
             footnote="payroll / 100 × total underlying pure premium, summed over the classes"),
    ],
    rules=[far_apart("abs(supplied - derived) <= 0.3 * derived", "level of underlying pure premiums")],
)  # fmt: skip
