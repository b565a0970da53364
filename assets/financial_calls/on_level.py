"""On-level factors by the parallelogram method, for annual policies written evenly."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import polars as pl

from assets.indication.inputs import MEASURE, MEASURES
from ratebureau.columns import CHANGE, DATE, FACTOR, LABEL, NUMBER, POLICY_YEAR, SHARE, Column
from ratebureau.exhibits import timing
from ratebureau.exhibits.rows import each, listed
from ratebureau.exhibits.sheet import Sheets
from ratebureau.exhibits.tables import Exhibit, Input, Line
from ratebureau.exhibits.terms import Value, to_serial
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
BENEFIT_KEYS = [EFFECTIVE, replace(APPLIES_TO, default="in_force")]
BENEFIT_CHANGES = each("benefit_changes") * listed(measure=MEASURES)

# How far a change in benefits moves a policy year's average level. The exhibit gives its `time` and its `step`.
REACH = [
    Line("4", "share", "Share of the accidents reached", SHARE.places(6), {
        "applies_to == 'in_force'": "earned_after(time)",
        "otherwise": "written_after(time)",
    }, rounded=False),
    Line("5", "overlap", "Steps in force, on the share that both reach", FINE, {
        "applies_to == 'in_force'": "0",
        "otherwise": "sum(other.step * written_and_earned_after(time, other.time)"
                     " for other in this(effective_date=ANY, applies_to='in_force'))",
    }, rounded=False,
         footnote="for a change by policy date, each step by accident date × the share of accidents that have both"),
    Line("6", "effect", "Effect on the average level", FINE, "step * (share + overlap)", rounded=False),
]  # fmt: skip


def _share_after(effective: date, day: date) -> float:
    """Returns the share of the accidents, on a year's policies from `effective`, that fall on or after `day`."""
    years = timing.years_between(to_serial(str(effective)), to_serial(str(day)))
    return float(timing.earned_after(pl.Series([years])).item())


def _last_years_benefit_change(settings: Settings, sheets: Sheets) -> Iterator[dict[str, Value]]:
    """Yields the typed benefit_change as a row of benefit_levels, if next year's filing has a use for one.

    The factor was the effect on one year's policies, so the whole change is that over the share that had it.
    """
    factor = settings.at("indication.benefit_change") or 1
    # With no date of its own, it has that of the priced change that it stood for, and so stands for that again.
    priced = sheets["benefit_change_compared"].rows[0][0] if "benefit_change_compared" in sheets else None
    day = settings.at("indication.benefit_change_date") or (
        date.fromisoformat(str(priced)) if priced else settings.effective_date
    )
    share = _share_after(settings.effective_date, day)
    is_there = "benefit_levels" in sheets and str(day) in sheets["benefit_levels"].column("effective_date")
    is_still_to_come = share <= 0.5
    is_read = settings.at("financial_calls") or settings.at("unit_statistical") or is_still_to_come
    if factor != 1 and share > 0 and is_read and not is_there:
        change = round((factor - 1) / share, 6)
        yield {
            "effective_date": str(day),
            "applies_to": "in_force",
            "indemnity_change": change,
            "medical_change": change,
        }


def date_in_force(settings: Settings) -> date:
    """Returns the date on which a filing's rates take effect, which an order may have moved."""
    day: date = settings.at("order.effective_date") or settings.effective_date
    return day


def _ordered_change(settings: Settings, sheets: Sheets) -> Iterator[dict[str, Value]]:
    """Yields an approved filing's change as a row of rate_levels, if next year's filing has a use for one."""
    if settings.at("order") and (settings.at("financial_calls") or settings.at("class_rates")):
        day, change = date_in_force(settings), settings.at("order.change")
        yield {"effective_date": str(day), "applies_to": "new_and_renewal", "change": change}


def _unordered_change(settings: Settings, sheets: Sheets) -> date | None:
    """Returns the date whose approved change must be typed next year, as the filing has no order."""
    return settings.effective_date if settings.at("financial_calls") and not settings.at("order") else None


rate_levels = Input(
    title="Rate level changes",
    description="Past changes in the level of standard premium.",
    keys=[EFFECTIVE, APPLIES_TO],
    columns=[Column("change", "Change", CHANGE)],
    usual={"change": SMALL_CHANGE},
    cause="Rate level",
    gains=_ordered_change,
    awaits=_unordered_change,
    is_selection=True,
    optional=True,
    compounds=True,
    carried=True,
)

benefit_levels = Input(
    title="Benefit level changes",
    description="Changes in benefits, past and coming. A change is by accident date, unless `applies_to` is "
    "`new_and_renewal`.",
    keys=BENEFIT_KEYS,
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
    description="Only changes before the filing's effective date count here. Later ones are in the rate indication.",
    exhibit="Exhibit F-5",
    keys=BENEFIT_KEYS,
    rows=each("benefit_changes"),
    optional=True,
    lines=[
        Line("1", "indemnity_factor", "Indemnity change, as a factor", FACTOR,
             "1 + benefit_changes.indemnity_change if effective_date < filing_dates.effective_date else 1",
             rounded=False),
        Line("2", "indemnity_step", "Step in the indemnity level", FINE,
             "(indemnity_factor - 1) * product(earlier(this(effective_date=ANY).indemnity_factor))", rounded=False),
        Line("3", "medical_factor", "Medical change, as a factor", FACTOR,
             "1 + benefit_changes.medical_change if effective_date < filing_dates.effective_date else 1",
             rounded=False),
        Line("4", "medical_step", "Step in the medical level", FINE,
             "(medical_factor - 1) * product(earlier(this(effective_date=ANY).medical_factor))", rounded=False),
    ],
)  # fmt: skip

benefit_level_weights = Exhibit(
    title="Weight of each benefit change",
    description="The share of each policy year's accidents that a change reaches.",
    keys=[POLICY_YEAR, *BENEFIT_KEYS, MEASURE],
    rows=YEARS * BENEFIT_CHANGES,
    optional=True,
    printed=False,
    lines=[
        TIME,
        Line("", "step", "Step in the level", FINE, {
            "measure == 'indemnity'": "benefit_level_history.indemnity_step",
            "otherwise": "benefit_level_history.medical_step",
        }, rounded=False),
        *REACH,
    ],
)  # fmt: skip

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
             "1 + sum(benefit_level_weights(measure='indemnity').effect)", rounded=False),
        Line("4", "indemnity", "Indemnity on-level factor", FACTOR,
             "product(benefit_level_history.indemnity_factor) / average_indemnity_level"),
        Line("5", "average_medical_level", "Average medical level", FINE,
             "1 + sum(benefit_level_weights(measure='medical').effect)", rounded=False),
        Line("6", "medical", "Medical on-level factor", FACTOR,
             "product(benefit_level_history.medical_factor) / average_medical_level"),
    ],
)  # fmt: skip
