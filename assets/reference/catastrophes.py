"""Declares the actuary's ruling on each catastrophe, which the unit reports and the policy year call both follow."""

from ratebureau.columns import DATE, LABEL, TEXT, Column, Kind
from ratebureau.exhibits.tables import Built, Input, Query, Records, Rule
from ratebureau.storage.store import Store

# 01 to 10 name one accident within a policy. 11 to 99 are assigned to events, such as 12 to COVID-19.
CATASTROPHE = Column("catastrophe_number", "Catastrophe number", Kind("integer", minimum=0, maximum=99))

catastrophes = Input(
    title="Catastrophes",
    description="Whether each numbered event's claims are left out of the filing. The dates are those of accidents, "
    "and a claim outside them is an ordinary one.",
    keys=[CATASTROPHE, Column("treatment", "Treatment", LABEL.only("exclude", "include"))],
    columns=[
        Column("from", "First accident date", DATE, optional=True),
        Column("to", "Last accident date", DATE, optional=True),
        Column("reason", "Reason", TEXT, optional=True),
    ],
    rules=[
        Rule("catastrophe_number > 10", "Numbers up to 10 are accidents within a policy, and always count",
             "Give an event's number, from 11 to 99."),
    ],
    optional=True,
    carried=True,
    cause="Experience",
)  # fmt: skip


def _fill_in_dates(store: Store, table: Query) -> Built:
    store.run(table.sql, file=store.filing.relative(store.filing.inputs["catastrophes"][0]))
    return Built()


catastrophe_rulings = Records(
    title="Rulings on catastrophes",
    description="Each ruling, with its dates filled in. No two for one event may cover the same day.",
    keys=catastrophes.keys,
    columns=[
        Column("first_day", "First accident date", DATE),
        Column("last_day", "Last accident date", DATE),
        Column("reason", "Reason", TEXT, optional=True),
    ],
    needs=["catastrophes"],
    sql="reference/catastrophe_rulings",
    build=_fill_in_dates,
    lineage={"first_day": ["catastrophes.from"], "last_day": ["catastrophes.to"]},
)
