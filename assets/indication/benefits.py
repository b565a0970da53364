"""Line (8) of the indication: the changes in benefits that the coming year's accidents will have."""

from assets.financial_calls.on_level import BENEFIT_KEYS, FINE, REACH
from assets.indication.inputs import MEASURE, MEASURES
from ratebureau.columns import FACTOR, NUMBER
from ratebureau.exhibits.rows import Row, found_by, listed
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Line, Rule


def _still_to_come(benefit_changes: Sheet, filing_dates: Sheet) -> list[Row]:
    """Lists the changes in benefits that are dated on or after the filing's effective date."""
    changes = map(benefit_changes.keyed, benefit_changes.body)
    return [change for change in changes if change["effective_date"] >= filing_dates.value("effective_date")]


_COMING = found_by(_still_to_come) * listed(measure=MEASURES)

coming_benefit_changes = Exhibit(
    title="Benefit changes on or after the effective date",
    description="Each counts for the share of the coming year's accidents that have it, with annual policies "
    "written evenly for a year.",
    exhibit="Exhibit 1-E",
    keys=[*BENEFIT_KEYS, MEASURE],
    rows=_COMING,
    optional=True,
    omitted_when_empty=True,
    lines=[
        Line("1", "time", "Years after the effective date", NUMBER,
             "years_between(filing_dates.effective_date, effective_date)",
             footnote="years from the filing's effective date to the change"),
        Line("2", "factor", "Change, as a factor", FACTOR, {
            "measure == 'indemnity'": "1 + benefit_changes.indemnity_change",
            "otherwise": "1 + benefit_changes.medical_change",
        }, rounded=False, footnote="1 + the typed or the derived change"),
        Line("3", "step", "Step in the level", FINE, "(factor - 1) * product(earlier(this(effective_date=ANY).factor))",
             rounded=False),
        *REACH,
    ],
    rules=[
        Rule("share > 0", "The change in benefits comes after the last accident of the coming year's policies",
             "It has no effect on this filing.", "note", once=True),
    ],
)  # fmt: skip

benefit_change_effects = Exhibit(
    title="Effect of the benefit changes",
    description="The coming year's average level of benefits, against the level before the effective date. Line (8) "
    "of Exhibit 1-C weights the two by projected losses.",
    exhibit="Exhibit 1-F",
    keys=[MEASURE],
    across="measure",
    rows=_COMING,
    uses=["coming_benefit_changes"],
    optional=True,
    omitted_when_empty=True,
    lines=[
        Line("1", "listed", "Effect of the changes in Exhibit 1-E", FACTOR, "1 + sum(coming_benefit_changes.effect)"),
        Line("2", "typed", "Effect of another change, as given", FACTOR, "first(assumed.benefit_change, 1)",
             footnote=("the benefit_change that the filing states", "1, as the filing states no other change")),
        Line("3", "factor", "Effect of the benefit changes", FACTOR, "listed * typed"),
    ],
)  # fmt: skip
