"""Checks that each change in the law counts once: as a reform, as benefit_change, or as a row of benefit_levels."""

from assets.financial_calls.on_level import BENEFIT_KEYS
from ratebureau.columns import NUMBER, SHARE, WHOLE, Column
from ratebureau.exhibits.rows import each
from ratebureau.exhibits.tables import Exhibit, Line, Rule

benefit_change_timing = Exhibit(
    title="Timing of the typed benefit change",
    description="The share of the coming year's accidents that have the change, and the whole change that it implies.",
    printed=False,
    lines=[
        Line("", "share", "Share of the coming year's accidents that have it", SHARE, {
            "otherwise": "earned_after(years_between(filing_dates.effective_date, assumed.benefit_change_date))"
                         " if given(assumed.benefit_change_date) else None",
        }, optional=True),
        Line("", "whole_change", "Whole change", NUMBER,
             "(assumed.benefit_change - 1) / share if given(assumed.benefit_change) and first(share, 0) > 0 else None",
             optional=True),
    ],
    rules=[
        Rule("given(assumed.benefit_change) or not given(assumed.benefit_change_date)",
             "The benefit change has a date and no factor", "Give indication.benefit_change, or take the date out."),
        Rule("first(assumed.benefit_change, 1) == 1 or first(share, 1) > 0",
             "The benefit change is dated after the last accident of the coming year's policies",
             "It can have no effect on this filing. Correct the date, or write benefit_change = 1.",
             quotes=("assumed.benefit_change", "assumed.benefit_change_date")),
        Rule("abs(first(whole_change, 0)) <= 0.5 or first(share, 1) > 0.5",
             "Too few of the coming year's accidents have the benefit change for it to have this effect",
             "benefit_change is the effect on this filing. Give a whole change as a row of inputs/benefit_levels.",
             quotes=("assumed.benefit_change", "assumed.benefit_change_date", "share")),
        Rule("first(assumed.benefit_change, 1) == 1"
             " or assumed.benefit_change_date >= new_year(max(loss_ratios(policy_year=ANY).policy_year) + 1)"
             " if given(assumed.benefit_change_date) else True",
             "The benefit change is dated before most of the latest policy year's accidents, which already have it",
             "Correct the date. Or give the change as a row of inputs/benefit_levels, and write benefit_change = 1.",
             quotes=("assumed.benefit_change", "assumed.benefit_change_date")),
    ],
)  # fmt: skip

reform_timing = Exhibit(
    title="Timing of the reforms",
    description="How long after the start of the latest policy year each dated reform took effect.",
    keys=[Column("reform", "Reform", WHOLE)],
    rows=each("reforms"),
    printed=False,
    omitted_when_empty=True,
    lines=[
        Line("", "years", "Years after the latest policy year began", NUMBER,
             "years_between(new_year(max(loss_ratios(policy_year=ANY).policy_year)), reforms.effective_date)"
             " if given(reforms.effective_date) else None", optional=True),
    ],
    rules=[
        Rule("years_between(filing_dates.effective_date, reforms.effective_date) < 2 if given(years) else True",
             "The reform is dated after the last accident of the coming year's policies",
             "It can have no effect on this filing. Correct its date, or take it out."),
        Rule("first(years, 1) > 1 - assumed.experience_years",
             "The reform is dated before all the experience years, which already reflect it",
             "Take it out of indication.reforms. If the trend's older years lack it, add it to inputs/benefit_levels.",
             quotes=("reforms.effective_date",)),
        Rule("first(years, 1) > 0 or first(years, 1) <= 1 - assumed.experience_years",
             "The latest policy year already reflects the reform, and its factor is applied to that year too",
             "Give the change as a row of inputs/benefit_levels, which adjusts each year by its own share.", "warning",
             quotes=("reforms.effective_date",)),
    ],
)  # fmt: skip

benefit_level_repeats = Exhibit(
    title="Benefit changes that may count twice",
    description="Each row of benefit_levels, beside the reforms and the typed benefit change. Two changes within a "
    "month of each other are taken to be the same one.",
    keys=BENEFIT_KEYS,
    rows=each("benefit_changes"),
    aliases={"change": "benefit_changes"},
    optional=True,
    printed=False,
    lines=[
        Line("", "size", "Size of the change", NUMBER, "abs(change.indemnity_change) + abs(change.medical_change)",
             rounded=False),
        Line("", "dated_reforms", "Reforms that move the same way, within a month", WHOLE,
             "sum((1 if abs(years_between(law.effective_date, effective_date)) < 0.09"
             " and (change.indemnity_change * (law.indemnity - 1) > 0 or change.medical_change * (law.medical - 1) > 0)"
             " else 0) if given(law.effective_date) else 0 for law in reforms)",
             footnote="count of the reforms within a month of the change that move losses the same way"),
        Line("", "undated_reforms", "Reforms that move the same way, with no date", WHOLE,
             "sum(1 if not given(law.effective_date)"
             " and (change.indemnity_change * (law.indemnity - 1) > 0 or change.medical_change * (law.medical - 1) > 0)"
             " else 0 for law in reforms)",
             footnote="count of the reforms with no date that move losses the same way"),
    ],
    rules=[
        Rule("dated_reforms == 0", "A change in benefits repeats a reform of the same date",
             "It would count twice. Keep it among the changes in benefits, or in indication.reforms.",
             quotes=("change.indemnity_change", "change.medical_change")),
        Rule("undated_reforms == 0", "benefit_levels may repeat one of the indication's reforms",
             "A change that is in both is counted twice. Keep it in one, or give the reform its date.", "warning",
             quotes=("change.indemnity_change", "change.medical_change")),
        Rule("size == 0 or abs(years_between(assumed.benefit_change_date, effective_date)) >= 0.09"
             " if given(assumed.benefit_change_date) else True",
             "benefit_levels has a row for the same change as indication.benefit_change",
             "It would count twice. Take out the row, or else benefit_change and its date.",
             quotes=("change.indemnity_change", "assumed.benefit_change", "assumed.benefit_change_date")),
        Rule("size == 0 or first(assumed.benefit_change, 1) == 1 or given(assumed.benefit_change_date)"
             " or effective_date < filing_dates.effective_date",
             "This coming change in benefit_levels may be the one that indication.benefit_change gives",
             "If it is, take benefit_change out. If it is another, give benefit_change_date.",
             quotes=("change.indemnity_change", "assumed.benefit_change")),
        Rule("size == 0 or first(assumed.benefit_change, 1) == 1 or given(assumed.benefit_change_date)"
             " or effective_date >= filing_dates.effective_date",
             "benefit_levels may repeat the indication's benefit_change",
             "Keep the change in one of them, or give a later benefit_change_date.", "warning",
             quotes=("change.indemnity_change", "assumed.benefit_change")),
    ],
)  # fmt: skip
