"""Declares the outside curves and severities that a state's own are weighted with: countrywide, or last year's."""

from assets.evidence import Evidence
from assets.excess_losses.claims import ENTRY_RATIO, FINE_SHARE, GROUP, GROUPS, OWN_GROUP
from assets.excess_losses.inputs import CAUSE, FALLS, USUAL_SEVERITY
from ratebureau.columns import AMOUNT, SHARE, Column
from ratebureau.exhibits.rows import Row, found_by
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Input, Line, Rule

countrywide_excess_curves = Input(
    title="Countrywide excess curves",
    description="The share of an injury group's ultimate losses above a multiple of its average claim, from outside "
    "the state. The state's own curves are weighted with them, by credibility.",
    keys=[OWN_GROUP, ENTRY_RATIO],
    across="injury_group",
    columns=[Column("excess_ratio", "Excess ratio", FINE_SHARE)],
    rules=[
        FALLS,
        Rule("excess_ratio >= 0.99 - entry_ratio",
             "The excess ratio is below 1 less the entry ratio, which no claims can give",
             "The entry ratio is the limit over the group's average claim, and the excess ratio is 1 at 0.", once=True),
        Rule("count(this(entry_ratio=ANY).entry_ratio) >= 5 and excess_ratio <= 0.05"
             " if entry_ratio == max(this(entry_ratio=ANY).entry_ratio) else True",
             "The curve has under five rows, or ends too early",
             "Give the injury group at least five rows, down to an excess ratio of 0.05 or less."),
    ],
    optional=True,
    carried=True,
    cause=CAUSE,
)  # fmt: skip

countrywide_excess_severities = Input(
    title="Countrywide severities and weights",
    description="Each injury group's ultimate average claim and share of the losses, from outside the state. They are "
    "used in proportion to those of minor and temporary total claims, so they may be at any cost level.",
    keys=[OWN_GROUP],
    across="injury_group",
    columns=[Column("severity", "Average claim", AMOUNT), Column("weight", "Share of the losses", SHARE)],
    rules=[
        Rule("severity > 0 and weight > 0", "The average claim and the weight must both be above 0"),
        Rule("count(this(injury_group=ANY).injury_group) == 4", "An injury group has no row",
             f"Give a row for each of {', '.join(GROUPS)}.", once=True),
        Rule("abs(sum(this(injury_group=ANY).weight) - 1) <= 0.02 or count(this(injury_group=ANY).injury_group) < 4",
             "The weights don't add up to 1", "Give each group its share of all losses.", once=True),
        Rule("1.5 < severity / this(injury_group='minor_temporary_total').severity"
             " and severity / this(injury_group='minor_temporary_total').severity < 100"
             " if injury_group in ('death', 'permanent_total_major')"
             " and first(this(injury_group='minor_temporary_total').severity, 0) > 0 else True",
             "A serious claim is not from 1.5 to 100 times the average minor or temporary total one",
             "Check that the averages are all in dollars."),
    ],
    optional=True,
    carried=True,
    usual={"severity": USUAL_SEVERITY},
    cause=CAUSE,
)  # fmt: skip

prior_excess_curves = Input(
    title="Last year's excess curves",
    description="Last year's curves, which rolling forward writes. They stand in for countrywide ones.",
    keys=[GROUP, ENTRY_RATIO],
    across="injury_group",
    columns=[Column("excess_ratio", "Last year's excess ratio", FINE_SHARE, optional=True)],
    optional=True,
    carried=True,
    current={"excess_ratio": "excess_curves.excess_ratio"},
    cause=CAUSE,
)

prior_excess_severities = Input(
    title="Last year's severities and weights",
    description="Last year's statewide figures, which rolling forward writes. They stand in for countrywide ones.",
    keys=[OWN_GROUP],
    across="injury_group",
    columns=[
        Column("severity", "Last year's average claim", AMOUNT, optional=True),
        Column("weight", "Last year's share of the losses", SHARE, optional=True),
    ],
    optional=True,
    carried=True,
    current={"severity": "weighted_severities.severity", "weight": "weighted_severities.weight"},
    cause=CAUSE,
)


def _outside_rows(countrywide_excess_curves: Sheet | None, prior_excess_curves: Sheet | None) -> list[Row]:
    """Lists the rows of each injury group's countrywide curve or, if it has none, of last year's."""
    found: dict[object, list[Row]] = {}
    for sheet in filter(None, (prior_excess_curves, countrywide_excess_curves)):
        given = [sheet.keyed(row) for row in sheet.body if sheet.value("excess_ratio", row) is not None]
        curves = {group: [row for row in given if row["injury_group"] == group] for group in GROUPS}
        found |= {group: rows for group, rows in curves.items() if len(rows) > 1}
    return [row for rows in found.values() for row in rows]


outside_excess_curves = Evidence(
    title="Outside excess curves",
    description="Each injury group's countrywide curve or, if it has none, last year's.",
    keys=[OWN_GROUP, ENTRY_RATIO],
    across="injury_group",
    rows=found_by(_outside_rows),
    uses=["countrywide_excess_curves", "prior_excess_curves"],
    omitted_when_empty=True,
    printed=False,
    lines=[
        Line("", "excess_ratio", "Outside excess ratio", FINE_SHARE,
             "first(countrywide_excess_curves.excess_ratio, prior_excess_curves.excess_ratio)"),
    ],
)  # fmt: skip
