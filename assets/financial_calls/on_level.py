"""On-level factors by the parallelogram method, for annual policies written evenly."""

from ratebureau.columns import CHANGE, DATE, FACTOR, LABEL, NUMBER, POLICY_YEAR, SHARE, Column
from ratebureau.exhibits.rows import each
from ratebureau.exhibits.tables import Exhibit, Input, Line, Rule

YEARS = each("latest_totals", "policy_year")
EFFECTIVE = Column("effective_date", "Effective date", DATE)
APPLIES_TO = Column(
    "applies_to",
    "Applies to",
    LABEL.only("new_and_renewal", "in_force"),
    optional=True,
    default="new_and_renewal",
)
COUNTS = "effective_date < filing_dates.effective_date"
TIME = Line("", "time", "Years from 1 January", NUMBER, "years_between(new_year(policy_year), effective_date)")
FINE = NUMBER.places(6)


def _ramp(x: str) -> str:
    """The area, up to x, under a line that rises from 0 at 0 to 1 at 1, and is level on either side."""
    return f"(min(max({x}, 0), 1) ** 2 / 2 + max({x} - 1, 0))"


def _share(written_from: str, earned_from: str) -> str:
    """The share of a policy year that is both written and earned after two times."""
    return f"({_ramp(f'2 - {earned_from}')} - {_ramp(f'min(max({written_from}, 0), 1) + 1 - {earned_from}')})"


# What is earned after a time: all at 0, half at 1 and none at 2.
EARNED_AFTER = "1 - max(time, 0) ** 2 / 2 if time <= 1 else max(2 - time, 0) ** 2 / 2"

rate_levels = Input(
    title="Rate level changes",
    description="Past changes in the level of standard premium.",
    keys=[EFFECTIVE, APPLIES_TO],
    columns=[Column("change", "Change", CHANGE)],
    rules=[Rule("change < 0.5", "The change is 50% or more", "Write a 5% rise as 0.05, or 5%.", "warning")],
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
    rules=[
        Rule("indemnity_change < 0.5 and medical_change < 0.5", "The change is 50% or more",
             "Write a 5% rise as 0.05, or 5%.", "warning"),
    ],
    optional=True,
    compounds=True,
    carried=True,
)  # fmt: skip

rate_level_history = Exhibit(
    title="Rate level history",
    description="Only changes before the filing's effective date count.",
    exhibit="Exhibit F-4",
    keys=[EFFECTIVE, APPLIES_TO],
    rows=each("rate_levels"),
    optional=True,
    lines=[
        Line("1", "factor", "Change, as a factor", FACTOR, f"1 + rate_levels.change if {COUNTS} else 1",
             rounded=False),
        Line("2", "step", "Step in the level", FINE,
             "(factor - 1) * product(earlier.factor for earlier in rate_level_history(effective_date=ANY)"
             " if earlier.effective_date < effective_date)", rounded=False),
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
            "applies_to == 'in_force'": EARNED_AFTER,
            "otherwise": "1 - min(max(time, 0), 1)",
        }, rounded=False),
        Line("", "overlap", "Steps in force, on the share that both reach", FINE, {
            "applies_to == 'in_force'": "0",
            "otherwise":
                "sum(rate_level_history(effective_date=other.effective_date, applies_to='in_force').step"
                f" * {_share('time', 'other.time')}"
                " for other in rate_level_weights(effective_date=ANY, applies_to='in_force'))",
        }, rounded=False),
        Line("", "effect", "Effect on the average level", FINE, "rate_level_history.step * (share + overlap)",
             rounded=False),
    ],
)  # fmt: skip


def _benefit_lines(part: str, number: int) -> list[Line]:
    return [
        Line(f"{number}", f"{part}_factor", f"{part.capitalize()} change, as a factor", FACTOR,
             f"1 + benefit_levels.{part}_change if {COUNTS} else 1", rounded=False),
        Line(f"{number + 1}", f"{part}_step", f"Step in the {part} level", FINE,
             f"({part}_factor - 1) * product(earlier.{part}_factor for earlier in"
             " benefit_level_history(effective_date=ANY) if earlier.effective_date < effective_date)",
             rounded=False),
    ]  # fmt: skip


benefit_level_history = Exhibit(
    title="Benefit level history",
    description="Only changes before the filing's effective date count.",
    exhibit="Exhibit F-5",
    keys=[EFFECTIVE],
    rows=each("benefit_levels"),
    uses=["reforms", "indication_assumptions"],
    optional=True,
    lines=[*_benefit_lines("indemnity", 1), *_benefit_lines("medical", 3)],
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
    ],
)  # fmt: skip

benefit_level_weights = Exhibit(
    title="Weight of each benefit change",
    description="The share of each policy year's accidents that a change reaches.",
    keys=[POLICY_YEAR, EFFECTIVE],
    rows=YEARS * each("benefit_levels"),
    optional=True,
    printed=False,
    lines=[TIME, Line("", "share", "Share reached", SHARE.places(6), EARNED_AFTER, rounded=False)],
)


def _benefit_level(part: str, number: int) -> list[Line]:
    return [
        Line(f"{number}", f"average_{part}_level", f"Average {part} level", FINE,
             f"1 + sum(change.share * benefit_level_history(effective_date=change.effective_date).{part}_step"
             " for change in benefit_level_weights)", rounded=False),
        Line(f"{number + 1}", part, f"{part.capitalize()} on-level factor", FACTOR,
             f"product(benefit_level_history.{part}_factor) / average_{part}_level"),
    ]  # fmt: skip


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
        *_benefit_level("indemnity", 3),
        *_benefit_level("medical", 5),
    ],
)  # fmt: skip
