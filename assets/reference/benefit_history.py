"""Joins the typed changes in benefits and the priced ones into the one history that every study reads."""

from datetime import date

from assets.evidence import Derivation
from assets.financial_calls.on_level import BENEFIT_KEYS
from ratebureau.columns import CHANGE, TEXT
from ratebureau.exhibits.rows import Row, found_by
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Line, Rule

_DAYS_APART = 32  # Two changes that are closer than this are the same one.


def is_same_change(one: object, other: object) -> bool:
    """Tells whether two dates are within a month of each other."""
    return abs((date.fromisoformat(str(one)) - date.fromisoformat(str(other))).days) <= _DAYS_APART


def replaced_by_the_typed_change(
    priced_benefit_changes: Sheet | None, indication_assumptions: Sheet | None, filing_dates: Sheet
) -> list[Row]:
    """Lists the priced changes that a typed benefit_change stands for: those of its date, or else all coming ones.

    A typed 1 with no date says only that there is no other change.
    """
    if not (priced_benefit_changes and indication_assumptions):
        return []
    factor, day = map(indication_assumptions.value, ("benefit_change", "benefit_change_date"))
    dates = priced_benefit_changes.distinct("effective_date")
    if factor is None or (factor == 1 and day is None):
        return []
    start = filing_dates.value("effective_date")
    return [{"effective_date": own} for own in dates if (is_same_change(own, day) if day else own >= start)]


def _changes(
    benefit_levels: Sheet | None,
    priced_benefit_changes: Sheet | None,
    benefit_assumptions: Sheet | None,
    indication_assumptions: Sheet | None,
    filing_dates: Sheet,
) -> list[Row]:
    """Lists the typed changes, and each priced one that nothing typed stands for."""
    rows = list(map(benefit_levels.keyed, benefit_levels.body)) if benefit_levels else []
    if not (priced_benefit_changes and benefit_assumptions):
        return rows
    replaced = replaced_by_the_typed_change(priced_benefit_changes, indication_assumptions, filing_dates)
    return rows + [
        {"effective_date": day, "applies_to": benefit_assumptions.value("applies_to")}
        for day in priced_benefit_changes.distinct("effective_date")
        if {"effective_date": day} not in replaced
        and not any(is_same_change(day, row["effective_date"]) for row in rows)
    ]


benefit_changes = Derivation(
    title="Benefit level changes, typed and derived",
    description="A row of benefit_levels wins over a derived change within a month of it.",
    keys=BENEFIT_KEYS,
    rows=found_by(_changes),
    needs_one_of=["benefit_levels", "benefit_assumptions"],
    uses=["benefit_levels", "priced_benefit_changes", "benefit_assumptions", "indication_assumptions"],
    aliases={"typed": "benefit_levels", "priced": "priced_benefit_changes"},
    printed=False,
    lines=[
        Line("1", "indemnity_change", "Indemnity change", CHANGE, {
            "given(typed.effective_date)": "typed.indemnity_change",
            "otherwise": "first(priced.indemnity_change, 0)",
        }, rounded=False),
        Line("2", "medical_change", "Medical change", CHANGE, {
            "given(typed.effective_date)": "typed.medical_change",
            "otherwise": "first(priced.medical_change, 0)",
        }, rounded=False),
        Line("", "basis", "Basis", TEXT, {"given(typed.effective_date)": "'typed'", "otherwise": "'derived'"}),
    ],
    rules=[
        Rule("given(typed.effective_date) or priced.unweighted == 0",
             "The benefit formulas differ by injury type, and nothing weights them into one change",
             "Add inputs/benefit_weights, with the ultimate indemnity of each injury type.", once=True),
    ],
)  # fmt: skip
