"""Works out the effect of the new law on indemnity and on medical."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from assets.amendment.settings import Amendment
from assets.financial_calls.on_level import BENEFIT_KEYS
from assets.indication import benefits
from assets.indication.inputs import MEASURE, MEASURES
from assets.indication.settings import Reform
from ratebureau.columns import FACTOR, SHARE, WHOLE, Column
from ratebureau.exhibits.assumed import given
from ratebureau.exhibits.rows import Row, found_by, listed
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Assumptions, Exhibit, Line, Rule
from ratebureau.filing.loading import FILE
from ratebureau.filing.settings import Settings
from ratebureau.findings import MISSING_INPUT, FilingError, Finding

amendment_assumptions = Assumptions.of(Amendment, "amendment", "Amendment assumptions", but="filing")


def _reforms(settings: Settings) -> Iterator[dict[str, Any]]:
    for position, reform in enumerate(settings.section(Amendment).reforms):
        yield {"reform": position + 1, **given(reform, f"amendment.reforms.{position}")}


amendment_reforms = Assumptions.each(
    Reform,
    title="Reforms",
    description="The effect of each change in the law on indemnity and on medical losses.",
    exhibit="Exhibit A-1",
    section="amendment",
    keys=[Column("reform", "Reform", WHOLE)],
    rows=_reforms,
)


def _changes(benefit_changes: Sheet) -> list[Row]:
    return list(map(benefit_changes.keyed, benefit_changes.body))


amendment_benefits = replace(
    benefits.coming_benefit_changes,
    title="Changes in benefits",
    exhibit="Exhibit A-2",
    keys=[*BENEFIT_KEYS, MEASURE],
    rows=found_by(_changes) * listed(measure=MEASURES),
    lines=[
        *benefits.coming_benefit_changes.lines,
        Line("7", "in_force_share", "Share of the unexpired exposure reached", SHARE.places(6), {
            "applies_to == 'in_force'": "(1 - min(max(time, 0), 1)) ** 2",
            "otherwise": "0",
        }, rounded=False, footnote=("[1 − (1)] ^ 2, with (1) held between 0 and 1", "0, as it is by policy date")),
    ],
    rules=[
        *benefits.coming_benefit_changes.rules,
        Rule("time > -1", "The change in benefits is over a year older than the amendment",
             "The rates in force already have it. An amendment lists only the new changes."),
    ],
)  # fmt: skip


def _measures(amendment_reforms: Sheet, amendment_benefits: Sheet | None) -> list[Row]:
    if not (amendment_reforms.rows or amendment_benefits):
        advice = "Add its row to inputs/benefit_levels or inputs/benefit_formulas, or add [[amendment.reforms]]."
        raise FilingError(Finding("error", MISSING_INPUT, "The amendment has no change in the law.", advice, file=FILE))
    return [{"measure": measure} for measure in MEASURES]


law_effects = Exhibit(
    title="Effect of the law on losses",
    description="On a year of new and renewal policies, and on the unexpired part of the policies in force.",
    exhibit="Exhibit A-3",
    keys=[MEASURE],
    across="measure",
    rows=found_by(_measures),
    uses=["amendment_benefits"],
    lines=[
        Line("1", "reforms", "Effect of the reforms", FACTOR, {
            "measure == 'indemnity'": "product(amendment_reforms.indemnity)",
            "otherwise": "product(amendment_reforms.medical)",
        }),
        Line("2", "benefits", "Effect of the changes in benefits", FACTOR, "1 + sum(amendment_benefits.effect)"),
        Line("3", "factor", "Effect on new and renewal policies", FACTOR, "reforms * benefits"),
        Line("4", "in_force", "Effect on policies in force", FACTOR,
             "reforms * (1 + sum(change.step * change.in_force_share for change in amendment_benefits))",
             footnote="(1) × [1 + each step × its share of the unexpired exposure (Exhibit A-2)]"),
    ],
)  # fmt: skip
