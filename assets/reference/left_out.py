"""Declares a count of the records that a filing leaves out, with their dollars and the reason."""

from collections.abc import Sequence

from ratebureau.columns import COUNT, SIGNED_DOLLARS, TEXT, Column
from ratebureau.exhibits.tables import Summary


def left_out(
    title: str, description: str, sql: str, records: str, dollars: str, needs: Sequence[str], uses: Sequence[str] = ()
) -> Summary:
    """Declares such a table. It is built whenever the first table that it needs is."""
    return Summary(
        title=title,
        description=description,
        keys=[Column("what", "What is left out", TEXT)],
        columns=[
            Column("records", "Claims or policies", COUNT),
            Column("dollars", "Dollars", SIGNED_DOLLARS),
            Column("reason", "Reason", TEXT, optional=True),
        ],
        needs=needs,
        uses=uses,
        watches=needs[:1],
        sql=sql,
        lineage={"records": [records], "dollars": [dollars]},
    )
