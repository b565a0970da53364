"""Prices each benefit formula against the one before it, on the same wages."""

from dataclasses import replace

from assets.benefits.inputs import ALL, BAND, INJURY, WEEKLY
from assets.financial_calls.on_level import EFFECTIVE
from ratebureau.columns import CHANGE, DOLLARS, FACTOR, SHARE, WEIGHT, WHOLE
from ratebureau.exhibits.rows import Row, each, found_by
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Line, Rule


def _with_the_one_before(benefit_formulas: Sheet, wage_distribution: Sheet) -> list[Row]:
    """Pairs each formula with the one that it replaces: that of its own injury type, or else that for all.

    It names the wages, as a filing without them can price no formula.
    """
    pairs = []
    for day, injury in benefit_formulas.rows:
        earlier = [key for key in benefit_formulas.rows if str(key[0]) < str(day) and key[1] in (injury, ALL)]
        if earlier:
            before = max(earlier, key=lambda key: (key[1] == injury, key[0]))
            pairs.append(
                {"effective_date": day, "injury_type": injury, "earlier_date": before[0], "earlier_type": before[1]}
            )
    return pairs


formula_pairs = Exhibit(
    title="Formulas that are replaced",
    description="Each benefit formula's keys, with the terms of the one before it.",
    keys=[
        EFFECTIVE,
        INJURY,
        replace(EFFECTIVE, name="earlier_date", label="Replaces that of"),
        replace(INJURY, name="earlier_type", label="For"),
    ],
    rows=found_by(_with_the_one_before),
    aliases={"old": "benefit_formulas"},
    optional=True,
    omitted_when_empty=True,
    printed=False,
    lines=[
        Line("", "rate", "Share of the wage", SHARE.places(3),
             "old(effective_date=earlier_date, injury_type=earlier_type).rate", rounded=False),
        Line("", "minimum", "Minimum", WEEKLY, "old(effective_date=earlier_date, injury_type=earlier_type).minimum",
             rounded=False),
        Line("", "maximum", "Maximum", WEEKLY, "old(effective_date=earlier_date, injury_type=earlier_type).maximum",
             rounded=False),
        Line("", "minimum_wage_share", "Minimum is at most this share of the wage", SHARE.places(2),
             "old(effective_date=earlier_date, injury_type=earlier_type).minimum_wage_share", rounded=False,
             optional=True),
    ],
)  # fmt: skip


def _changed(formula_pairs: Sheet | None) -> list[Row]:
    return [{"effective_date": key[0], "injury_type": key[1]} for key in formula_pairs.rows] if formula_pairs else []


_CHANGES = found_by(_changed)

formula_changes = Exhibit(
    title="Changes in the benefit formulas",
    description="Each formula beside the one that it replaces. Both are priced on the same wages.",
    exhibit="Exhibit B-1",
    keys=[EFFECTIVE, INJURY],
    across="injury_type",
    rows=_CHANGES,
    aliases={"old": "formula_pairs", "new": "benefit_formulas"},
    optional=True,
    omitted_when_empty=True,
    lines=[
        Line("1", "current_rate", "Current share of the wage", SHARE.places(3), "sum(old.rate)", rounded=False,
             footnote="that of the formula before, as are (2) and (3)"),
        Line("2", "current_minimum", "Current minimum", WEEKLY, "sum(old.minimum)", rounded=False, footnote="as (1)"),
        Line("3", "current_maximum", "Current maximum", WEEKLY, "sum(old.maximum)", rounded=False, footnote="as (1)"),
        Line("3a", "current_limit", "Current minimum is at most this share of the wage", SHARE.places(2),
             "sum(old.minimum_wage_share) if count(old.minimum_wage_share) > 0 else None", rounded=False,
             optional=True, footnote="as (1)"),
        Line("4", "proposed_rate", "Proposed share of the wage", SHARE.places(3), "new.rate", rounded=False),
        Line("5", "proposed_minimum", "Proposed minimum", WEEKLY, "new.minimum", rounded=False),
        Line("6", "proposed_maximum", "Proposed maximum", WEEKLY, "new.maximum", rounded=False),
        Line("6a", "proposed_limit", "Proposed minimum is at most this share of the wage", SHARE.places(2),
             "new.minimum_wage_share", rounded=False, optional=True),
        Line("7", "table_wage", "Average wage in the wage table", WEEKLY,
             "sum(wage_distribution.wages) / sum(wage_distribution.workers)", rounded=False),
        Line("8", "average_wage", "Average wage for the pricing", WEEKLY, "first(new.average_wage, table_wage)",
             rounded=False),
        Line("9", "scale", "Factor on the wages", FACTOR, "average_wage / table_wage", rounded=False),
    ],
    rules=[
        Rule("proposed_maximum < 5 * average_wage and proposed_maximum > 0.2 * average_wage",
             "The maximum is far from the average wage", "Check that both are weekly amounts.", "warning",
             quotes=("proposed_maximum", "average_wage")),
    ],
)  # fmt: skip

_HELD = "the rate × (2), held between (1) × the minimum and (1) × the maximum (Exhibit B-1)"

band_benefits = Exhibit(
    title="Weekly benefits by wage",
    description="Each band's workers are taken to have its average wage.",
    exhibit="Exhibit B-2",
    keys=[EFFECTIVE, INJURY, BAND],
    across="lower_bound",
    rows=(_CHANGES * each("wage_distribution")).with_total("lower_bound"),
    aliases={"terms": "formula_changes"},
    uses=["formula_changes"],
    optional=True,
    omitted_when_empty=True,
    lines=[
        Line("1", "workers", "Workers", WEIGHT, "wage_distribution.workers", total="sum(workers)", rounded=False),
        Line("2", "wages", "Wages", DOLLARS, "wage_distribution.wages * terms.scale", total="sum(wages)",
             rounded=False),
        Line("3", "current", "Current benefits", DOLLARS,
             "min(max(terms.current_rate * wages, min(workers * terms.current_minimum, terms.current_limit * wages)),"
             " workers * terms.current_maximum) if given(terms.current_limit)"
             " else min(max(terms.current_rate * wages, workers * terms.current_minimum),"
             " workers * terms.current_maximum)", total="sum(current)",
             footnote=(f"{_HELD}, with the minimum at most its share of (2)", _HELD)),
        Line("4", "proposed", "Proposed benefits", DOLLARS,
             "min(max(terms.proposed_rate * wages, min(workers * terms.proposed_minimum,"
             " terms.proposed_limit * wages)), workers * terms.proposed_maximum) if given(terms.proposed_limit)"
             " else min(max(terms.proposed_rate * wages, workers * terms.proposed_minimum),"
             " workers * terms.proposed_maximum)", total="sum(proposed)",
             footnote=("as (3), with the minimum at most its share of (2)", "as (3), by the proposed formula")),
    ],
)  # fmt: skip

benefit_effects = Exhibit(
    title="Effect of each formula",
    description="The weekly benefits of all workers, before and after each change.",
    exhibit="Exhibit B-3",
    keys=[EFFECTIVE, INJURY],
    rows=_CHANGES,
    uses=["band_benefits", "benefit_weights", "formula_changes"],
    aliases={"weights": "benefit_weights"},
    optional=True,
    omitted_when_empty=True,
    lines=[
        Line("1", "current", "Current benefits", DOLLARS, "band_benefits(lower_bound='total').current"),
        Line("2", "proposed", "Proposed benefits", DOLLARS, "band_benefits(lower_bound='total').proposed"),
        Line("3", "effect", "Effect", CHANGE, "proposed / current - 1"),
        Line("", "own_formulas", "Injury types with a formula of their own", WHOLE,
             "count(own.injury_type for own in benefit_formulas(effective_date=ANY, injury_type=ANY)"
             " if own.injury_type != 'all' and own.effective_date <= effective_date)", printed=False),
        Line("4", "weight", "Share of ultimate indemnity", SHARE, {
            "injury_type == 'all'":
                "1 if own_formulas == 0 else sum(own.indemnity for own in weights(injury_type=ANY)"
                " if count(formula.injury_type for formula in benefit_formulas(effective_date=ANY,"
                " injury_type=own.injury_type) if formula.effective_date <= effective_date) == 0)"
                " / sum(weights(injury_type=ANY).indemnity) if sum(weights(injury_type=ANY).indemnity) > 0 else None",
            "otherwise": "first(weights.indemnity, 0) / sum(weights(injury_type=ANY).indemnity)"
                         " if sum(weights(injury_type=ANY).indemnity) > 0 else None",
        }, optional=True, footnote="the share of ultimate indemnity in the injury types that the formula is for"),
    ],
    rules=[
        Rule("given(weights.injury_type) or injury_type == 'all' or count(weights(injury_type=ANY).injury_type) == 0",
             "The injury type has a formula, and no weight", "Add its row to inputs/benefit_weights."),
    ],
)  # fmt: skip
