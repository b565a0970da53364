"""On-level factors by the parallelogram method, for annual policies written evenly."""

from collections.abc import Iterator

from ratebureau.columns import CHANGE, DATE, FACTOR, LABEL, NUMBER, POLICY_YEAR, SHARE, Column
from ratebureau.exhibits.rows import each
from ratebureau.exhibits.sheet import Sheets
from ratebureau.exhibits.tables import Exhibit, Input, Line, Rule
from ratebureau.exhibits.terms import Value
from ratebureau.filing.section import SMALL_CHANGE
from ratebureau.filing.settings import Settings

YEARS = each("latest_totals", "policy_year")
EFFECTIVE = Column("effective_date", "Effective date", DATE)
APPLIES_TO = Column(
    "applies_to",
    "Applies to",
    LABEL.only("new_and_renewal", "in_force"),
    optional=True,
    default="new_and_renewal",
)
TIME = Line("", "time", "Years from 1 January", NUMBER, "years_between(new_year(policy_year), effective_date)")
FINE = NUMBER.places(6)


def _last_years_benefit_change(settings: Settings, sheets: Sheets) -> Iterator[dict[str, Value]]:
    """It was one factor on all losses, so it is the same change in both parts."""
    factor = settings.at("indication.benefit_change")
    day = str(settings.at("indication.benefit_change_date") or settings.effective_date)
    is_there = "benefit_levels" in sheets and (day,) in sheets["benefit_levels"].index
    if settings.at("financial_calls") and factor not in (None, 1) and not is_there:
        change = round(factor - 1, 12)
        yield {"effective_date": day, "indemnity_change": change, "medical_change": change}


rate_levels = Input(
    title="Rate level changes",
    description="Past changes in the level of standard premium.",
    keys=[EFFECTIVE, APPLIES_TO],
    columns=[Column("change", "Change", CHANGE)],
    usual={"change": SMALL_CHANGE},
    cause="Rate level",
    awaits=lambda settings, sheets: settings.effective_date if settings.at("financial_calls") else None,
    optional=True,
    compounds=True,
    carried=True,
)

benefit_levels = Input(
    title="Benefit level changes",
    description="Past changes in benefits, by accident date.",
    keys=[EFFECTIVE],
    columns=[
        Column("indemnity_change", "Indemnity change", CHANGE),
        Column("medical_change", "Medical change", CHANGE),
    ],
    usual={"indemnity_change": SMALL_CHANGE, "medical_change": SMALL_CHANGE},
    cause="Benefits",
    gains=_last_years_benefit_change,
    optional=True,
    compounds=True,
    carried=True,
)

rate_level_history = Exhibit(
    title="Rate level history",
    description="Only changes before the filing's effective date count.",
    exhibit="Exhibit F-4",
    keys=[EFFECTIVE, APPLIES_TO],
    rows=each("rate_levels"),
    optional=True,
    lines=[
        Line("1", "factor", "Change, as a factor", FACTOR,
             "1 + rate_levels.change if effective_date < filing_dates.effective_date else 1", rounded=False),
        Line("2", "step", "Step in the level", FINE,
             "(factor - 1) * product(earlier(rate_level_history(effective_date=ANY).factor))", rounded=False),
    ],
)  # fmt: skip

rate_level_weights = Exhibit(
    title="Weight of each rate change",
    description="The share of each policy year's premium that a change reaches.",
    keys=[POLICY_YEAR, EFFECTIVE, APPLIES_TO],
    rows=YEARS * each("rate_levels"),
    optional=True,
    printed=False,
    lines=[
        TIME,
        Line("", "share", "Share reached", SHARE.places(6), {
            "applies_to == 'in_force'": "earned_after(time)",
            "otherwise": "written_after(time)",
        }, rounded=False),
        Line("", "overlap", "Steps in force, on the share that both reach", FINE, {
            "applies_to == 'in_force'": "0",
            "otherwise":
                "sum(rate_level_history(effective_date=other.effective_date, applies_to='in_force').step"
                " * written_and_earned_after(time, other.time)"
                " for other in rate_level_weights(effective_date=ANY, applies_to='in_force'))",
        }, rounded=False),
        Line("", "effect", "Effect on the average level", FINE, "rate_level_history.step * (share + overlap)",
             rounded=False),
    ],
)  # fmt: skip


benefit_level_history = Exhibit(
    title="Benefit level history",
    description="Only changes before the filing's effective date count.",
    exhibit="Exhibit F-5",
    keys=[EFFECTIVE],
    rows=each("benefit_levels"),
    uses=["reforms", "indication_assumptions"],
    optional=True,
    lines=[
        Line("1", "indemnity_factor", "Indemnity change, as a factor", FACTOR,
             "1 + benefit_levels.indemnity_change if effective_date < filing_dates.effective_date else 1",
             rounded=False),
        Line("2", "indemnity_step", "Step in the indemnity level", FINE,
             "(indemnity_factor - 1) * product(earlier(this(effective_date=ANY).indemnity_factor))", rounded=False),
        Line("3", "medical_factor", "Medical change, as a factor", FACTOR,
             "1 + benefit_levels.medical_change if effective_date < filing_dates.effective_date else 1",
             rounded=False),
        Line("4", "medical_step", "Step in the medical level", FINE,
             "(medical_factor - 1) * product(earlier(this(effective_date=ANY).medical_factor))", rounded=False),
    ],
    rules=[
        Rule("(indemnity_factor - 1) * (product(reforms.indemnity) - 1) <= 0"
             " and (medical_factor - 1) * (product(reforms.medical) - 1) <= 0",
             "benefit_levels may repeat one of the indication's reforms",
             "A change that is in both is counted twice. Keep it in one.", "warning"),
        Rule("first(indication_assumptions.benefit_change, 1) == 1"
             " or (indemnity_factor == 1 and medical_factor == 1)"
             " or (indication_assumptions.benefit_change_date > effective_date"
             " if given(indication_assumptions.benefit_change_date) else False)",
             "benefit_levels may repeat the indication's benefit_change",
             "Keep the change in one of them, or give a later benefit_change_date.", "warning"),
        Rule("effective_date < filing_dates.effective_date or first(indication_assumptions.benefit_change, 0) != 1",
             "A change in benefits comes after the effective date, and benefit_change is 1",
             "It is counted in neither. Give its effect as benefit_change.", "warning"),
    ],
)  # fmt: skip

benefit_level_weights = Exhibit(
    title="Weight of each benefit change",
    description="The share of each policy year's accidents that a change reaches.",
    keys=[POLICY_YEAR, EFFECTIVE],
    rows=YEARS * each("benefit_levels"),
    optional=True,
    printed=False,
    lines=[TIME, Line("", "share", "Share reached", SHARE.places(6), "earned_after(time)", rounded=False)],
)


on_level_factors = Exhibit(
    title="On-level factors",
    description="The current level, against each policy year's average one. With no changes given it is 1.",
    exhibit="Exhibit F-6",
    keys=[POLICY_YEAR],
    rows=YEARS,
    uses=["rate_level_history", "rate_level_weights", "benefit_level_history", "benefit_level_weights"],
    optional=True,
    lines=[
        Line("1", "average_rate_level", "Average rate level", FINE, "1 + sum(rate_level_weights.effect)",
             rounded=False),
        Line("2", "premium", "Premium on-level factor", FACTOR,
             "product(rate_level_history.factor) / average_rate_level"),
        Line("3", "average_indemnity_level", "Average indemnity level", FINE,
             "1 + sum(change.share * benefit_level_history(effective_date=change.effective_date).indemnity_step"
             " for change in benefit_level_weights)", rounded=False),
        Line("4", "indemnity", "Indemnity on-level factor", FACTOR,
             "product(benefit_level_history.indemnity_factor) / average_indemnity_level"),
        Line("5", "average_medical_level", "Average medical level", FINE,
             "1 + sum(change.share * benefit_level_history(effective_date=change.effective_date).medical_step"
             " for change in benefit_level_weights)", rounded=False),
        Line("6", "medical", "Medical on-level factor", FACTOR,
             "product(benefit_level_history.medical_factor) / average_medical_level"),
    ],
)  # fmt: skip
