"""Adds the effects up to a change in indemnity and in medical benefits for each date."""

from dataclasses import replace

from assets.financial_calls.on_level import EFFECTIVE
from assets.reference.benefit_history import is_same_change, replaced_by_the_typed_change
from ratebureau.columns import CHANGE, DOLLARS, FACTOR, INJURY_TYPE, LABEL, SHARE, WHOLE, Column
from ratebureau.exhibits.rows import Row, each, found_by
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Line, Rule
from ratebureau.filing.loading import FILE
from ratebureau.findings import MISSING_INPUT, FilingError, Finding

benefit_weights = Exhibit(
    title="Weights of the injury types",
    description="Ultimate indemnity by injury type, in all the years of unit data.",
    keys=[Column("injury_type", "Injury type", INJURY_TYPE)],
    rows=each("unit_ultimates", "injury_type"),
    optional=True,
    printed=False,
    lines=[Line("", "indemnity", "Ultimate indemnity", DOLLARS, "sum(unit_ultimates.ultimate_indemnity)")],
)

fee_schedule_effects = Exhibit(
    title="Effect of the fee schedule",
    description="Each service's change in fees, on its share of medical losses.",
    exhibit="Exhibit B-4",
    keys=[EFFECTIVE, Column("service", "Service", LABEL)],
    rows=each("fee_schedule_changes").with_total("service"),
    optional=True,
    omitted_when_empty=True,
    lines=[
        Line("1", "share", "Share of medical losses", SHARE.places(3), "fee_schedule_changes.share", rounded=False,
             total="min(sum(share), 1)"),
        Line("2", "change", "Change in fees", CHANGE, "fee_schedule_changes.change", rounded=False),
        Line("3", "effect", "Effect", CHANGE, "share * change",
             total="sum(own.share * own.change for own in fee_schedule_changes(service=ANY))",
             footnote=("", "the same, summed over the services before rounding")),
    ],
)  # fmt: skip


def _dates(
    benefit_formulas: Sheet | None,
    wage_distribution: Sheet | None,
    benefit_effects: Sheet | None,
    fee_schedule_changes: Sheet | None,
) -> list[Row]:
    """Lists the dates that have a change. A filing may price fees alone, or formulas alone."""
    if bool(benefit_formulas) != bool(wage_distribution) or not (benefit_formulas or fee_schedule_changes):
        pair = {"inputs/benefit_formulas": benefit_formulas, "inputs/wage_distribution": wage_distribution}
        message = f"[benefits] needs {' and '.join(name for name, sheet in pair.items() if not sheet)}."
        advice = "To price only medical fees, give inputs/fee_schedule_changes and neither of those."
        raise FilingError(Finding("error", MISSING_INPUT, message, advice, file=FILE))
    priced = (sheet for sheet in (benefit_effects, fee_schedule_changes) if sheet)
    return [{"effective_date": day} for sheet in priced for day in sheet.distinct("effective_date")]


priced_benefit_changes = Exhibit(
    title="Changes in benefit level",
    description="The effects of each date together. They join the history of benefit levels.",
    exhibit="Exhibit B-5",
    keys=[EFFECTIVE],
    rows=found_by(_dates),
    uses=["benefit_formulas", "wage_distribution", "benefit_effects", "fee_schedule_changes", "fee_schedule_effects"],
    omitted_when_empty=True,
    lines=[
        Line("1", "indemnity_change", "Indemnity change", CHANGE, {
            "count(benefit_effects.injury_type) > 0":
                "sum(own.effect * own.weight for own in benefit_effects)"
                " if count(benefit_effects.weight) == count(benefit_effects.effect) else None",
        }, optional=True, footnote="each formula's effect × its share of ultimate indemnity (Exhibit B-3), summed"),
        Line("2", "medical_change", "Medical change", CHANGE,
             "first(fee_schedule_effects(service='total').effect, None)", optional=True),
        Line("", "unweighted", "Formulas with no weight", WHOLE,
             "count(benefit_effects.effect) - count(benefit_effects.weight)", printed=False),
    ],
    rules=[
        Rule("unweighted == 0", "The formulas differ by injury type, and nothing weights them into one change",
             "Add inputs/benefit_weights, or unit records.", "note", once=True),
    ],
)  # fmt: skip

latest_benefit_change = Exhibit(
    title="Latest change in benefits",
    description="The last row of Exhibit B-5, as factors.",
    aliases={"priced": "priced_benefit_changes"},
    uses=["priced_benefit_changes"],
    printed=False,
    lines=[
        Line("", "indemnity", "Indemnity benefits", FACTOR,
             "1 + sum(latest(priced.indemnity_change, 1)) if count(latest(priced.indemnity_change, 1)) > 0 else None",
             optional=True, footnote="1 + the last date's change (Exhibit B-5)"),
        Line("", "medical", "Medical fees", FACTOR,
             "1 + sum(latest(priced.medical_change, 1)) if count(latest(priced.medical_change, 1)) > 0 else None",
             optional=True, footnote="1 + the last date's change (Exhibit B-5)"),
    ],
    rules=[
        Rule("count(priced.effective_date) > 0", "No formula has an earlier one to be priced against",
             "Benefits don't change. To price a change, give the formulas before and after it.", "note"),
    ],
)  # fmt: skip

benefit_change_compared = Exhibit(
    title="The benefit change, derived and typed",
    description="The typed effect is used. Beside it is the effect on this filing of the changes that it stands for.",
    exhibit="Exhibit B-6",
    keys=[EFFECTIVE],
    rows=found_by(replaced_by_the_typed_change).with_total("effective_date"),
    aliases={"priced": "priced_benefit_changes", "shares": "projected_loss_ratios"},
    uses=["priced_benefit_changes"],
    optional=True,
    omitted_when_empty=True,
    lines=[
        Line("1", "share", "Share of the coming year's accidents that have it", SHARE, {
            "assumed.applies_to == 'in_force'":
                "earned_after(years_between(filing_dates.effective_date, effective_date))",
            "otherwise": "written_after(years_between(filing_dates.effective_date, effective_date))",
        }),
        Line("2", "derived", "Derived effect", FACTOR,
             "1 + share * (first(priced.indemnity_change, 0) * shares(measure='indemnity').projected"
             " + first(priced.medical_change, 0) * shares(measure='medical').projected)"
             " / shares(measure='total').projected", total="product(derived)",
             footnote="1 + (1) × the changes of Exhibit B-5, weighted by projected losses"),
        Line("3", "typed", "Typed effect", FACTOR, {}, total="indication_assumptions.benefit_change", optional=True),
    ],
    rules=[
        Rule("abs(typed - derived) < 0.00055", "The given benefit change differs from the derived one",
             "The given value is used. Leave it out to use the derived one.", "warning", on="totals"),
    ],
)  # fmt: skip


def _typed_too(priced_benefit_changes: Sheet | None, benefit_levels: Sheet) -> list[Row]:
    """Pairs each priced change with the typed row that stands for it."""
    priced = priced_benefit_changes.distinct("effective_date") if priced_benefit_changes else []
    typed = benefit_levels.distinct("effective_date")
    return [{"effective_date": day, "typed_date": own} for day in priced for own in typed if is_same_change(day, own)]


benefit_levels_compared = Exhibit(
    title="Changes in benefit level, derived and typed",
    description="The typed change is used. Beside it is the derived change of the same month.",
    exhibit="Exhibit B-7",
    keys=[EFFECTIVE, replace(EFFECTIVE, name="typed_date", label="Typed date")],
    rows=found_by(_typed_too),
    aliases={"priced": "priced_benefit_changes"},
    uses=["priced_benefit_changes"],
    optional=True,
    omitted_when_empty=True,
    lines=[
        Line("1", "indemnity", "Derived indemnity change", CHANGE, "priced.indemnity_change", optional=True),
        Line("2", "typed_indemnity", "Typed indemnity change", CHANGE,
             "product(1 + own.indemnity_change for own in benefit_levels(effective_date=typed_date)) - 1",
             footnote="as it is typed"),
        Line("3", "medical", "Derived medical change", CHANGE, "priced.medical_change", optional=True),
        Line("4", "typed_medical", "Typed medical change", CHANGE,
             "product(1 + own.medical_change for own in benefit_levels(effective_date=typed_date)) - 1",
             footnote="as it is typed"),
    ],
    rules=[
        Rule("abs(typed_indemnity - first(indemnity, typed_indemnity)) < 0.00055"
             " and abs(typed_medical - first(medical, typed_medical)) < 0.00055",
             "The change in benefit_levels differs from the derived one",
             "The typed row is used for indemnity and medical alike. Take it out to use the derived change.", "warning",
             quotes=("typed_indemnity", "indemnity", "typed_medical", "medical")),
    ],
)  # fmt: skip
