"""Carriers that have merged or changed their code."""

import polars as pl

from ratebureau.columns import CARRIER, Column
from ratebureau.exhibits.tables import Built, Input, Query, Records
from ratebureau.findings import Finding
from ratebureau.storage.store import Store

carrier_codes = Input(
    title="Carrier codes",
    description="Carriers that have merged or changed their code. In every extract, an old code's rows count as "
    "the new code's.",
    keys=[Column("old_carrier", "Old carrier code", CARRIER)],
    columns=[Column("carrier", "New carrier code", CARRIER)],
    optional=True,
    carried=True,
)


def _follow_codes(store: Store, table: Query) -> Built:
    steps = {old: new for old, new in store.db.table("carrier_codes").fetchall() if old != new}
    codes, loops = {}, set()
    for old in steps:
        chain = [old]
        while chain[-1] in steps and steps[chain[-1]] not in chain:
            chain.append(steps[chain[-1]])
        if chain[-1] in steps:
            loops.add(frozenset(chain[chain.index(steps[chain[-1]]) :]))
        else:
            codes[old] = chain[-1]
    file = store.filing.relative(store.filing.inputs["carrier_codes"][0])
    advice = "Remove the row of the code that is in use today."
    messages = (f"Carriers {' and '.join(sorted(loop))} each lead to another of them." for loop in loops)
    store.report(Finding("error", "carrier codes in a loop", text, advice, table.name, file=file) for text in messages)
    store.create(table.name, table.columns)
    store.insert(table.name, pl.DataFrame({"old_carrier": list(codes), "carrier": list(codes.values())}))
    return Built(facts={"codes": codes})


carrier_successors = Records(
    title="Carriers' present codes",
    description="Each old carrier code, with the code at the end of its chain of changes.",
    columns=[*carrier_codes.keys, *carrier_codes.columns],
    unique=["old_carrier"],
    needs=["carrier_codes"],
    build=_follow_codes,
    lineage={name: [f"carrier_codes.{name}"] for name in ("old_carrier", "carrier")},
)
