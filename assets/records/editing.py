"""Declares an extract's edited records, and the profile that watches them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from assets.records.landing import PLACE, PLACE_KEY, Extract
from checks.changes import CHANGES
from checks.edits import EDITS, Editing, carrier_column, edit_records
from checks.expectations import EXPECTATIONS, Bound, check_profile
from ratebureau.bundled import query
from ratebureau.columns import COUNT, NUMBER, SIGNED_DOLLARS, TEXT, WHOLE, Column
from ratebureau.exhibits.tables import Built, Query, Records
from ratebureau.filing.settings import Settings
from ratebureau.storage.store import Store


def thresholds(settings: Settings) -> dict[str, Any]:
    """Returns the settings that the edits read. Accepted warnings are left out, as they change no table."""
    return settings.quality.model_dump(exclude={"accepted"})


def edited(
    extract: Extract,
    sql: str,
    also_from: str = "",
    uses: Sequence[str] = (),
    columns: Sequence[Column] = (),
    identifiers: Mapping[str, Sequence[str]] | None = None,
) -> Records:
    """Declares an extract's edited records.

    The query sql/<sql>.sql selects them, and sql/edits/<name>.sql has the extract's own edits of the view
    `<name>_records`.
    """
    sources = tuple(filter(None, (f"raw_{extract.name}", also_from)))
    return Records(
        title=extract.title,
        description=f"{extract.description} These have passed the edits.",
        columns=[*PLACE, *(columns or extract.columns)],
        needs=[sources if also_from else sources[0]],
        uses=[*uses, "carrier_successors"],
        sql=sql,
        build=partial(_edit, Editing(extract.key, extract.dollars, identifiers or {}), sources),
        lineage={c.name: [f"{source}.{c.name}" for source in sources] for c in (*PLACE, *extract.columns)},
        checks={EDITS: False},
        settings=thresholds,
        edits_faulty_tables=True,
        unique=PLACE_KEY,
    )


def _edit(editing: Editing, sources: Sequence[str], store: Store, table: Query) -> Built:
    """Makes the view `<name>_records` of all that was sent, edits it, and makes the view of the sound records."""
    carrier, records = carrier_column(table), f"{table.name}_records"
    select = f"select *, {carrier} as reported_carrier from ({query(table.sql)}) as sent"
    if old_codes := store.facts.get("carrier_successors", {}).get("codes"):
        select = (
            f"select sent.* replace (coalesce(new.carrier, sent.{carrier}) as {carrier}) from ({select}) as sent "
            f"left join carrier_successors as new on old_carrier = sent.{carrier}"
        )
    store.db.execute(f"create view {records} as {select}")
    earlier = [store.facts.get(source, {}) for source in sources]
    rows = sum(store.rows.get(source, 0) for source in sources)
    check, set_aside = edit_records(store, table, editing, rows, sum(facts.get("set_aside", 0) for facts in earlier))
    sound = f"select * exclude (reported_carrier) from {records}"
    if set_aside:
        sound += f""" anti join (from set_aside where "table" = '{table.name}') using (source_file, source_row)"""
    if old_codes and not editing.identifiers:  # It holds totals, and not claims or policies.
        sound = f"select {', '.join(map(_added_up, table.columns))} from ({sound}) group by all"
    store.db.execute(f"create view {table.name} as {sound}")
    headings = sorted({heading for facts in earlier for heading in facts.get("headings", ())})
    return Built([check], {"set_aside": set_aside, "headings": headings})


def _added_up(column: Column) -> str:
    """Writes the SQL that makes one row of merged carriers' rows of a call. It keeps the place of the first."""
    name = column.name
    if column in PLACE:
        return f"arg_min({name}, (source_file, source_row)) as {name}"
    stored = "bigint" if column.kind.type == "integer" else "decimal(18, 4)"
    return f"sum({name})::{stored} as {name}" if column.kind.additive else name


def profile(
    extract: Extract, valuation: str, code: str, bounds: Sequence[Bound], more: Sequence[Column] = ()
) -> Records:
    """Declares the rows and totals of an extract by carrier and year.

    `valuation` and `code` word those columns of the profile for a change report.
    """
    amounts = [Column(c.name, c.label, SIGNED_DOLLARS, optional=True) for c in extract.columns if c.kind.additive]
    return Records(
        title=f"{extract.title}: profile",
        description="Rows and totals by carrier and year. Great Expectations tests it, and each run compares "
        "it with the last.",
        keys=[
            Column("carrier", "Carrier", TEXT, optional=True),
            Column("year", "Year", WHOLE, optional=True),
            Column("valuation", "Valuation", TEXT, optional=True),
            Column("code", "Code, in rows of the code mix", TEXT, optional=True),
        ],
        columns=[
            *(replace(column, optional=True) for column in PLACE),
            Column("records", "Records", COUNT),
            *amounts,
            *(Column(bound.column, bound.label, NUMBER, optional=True) for bound in bounds),
            *more,
        ],
        needs=[extract.name],
        watches=[extract.name],
        sql=f"profiles/{extract.name}_profile",
        build=partial(_profile, extract, {"valuation": valuation, "code": code}, bounds),
        lineage={column.name: [f"{extract.name}.{column.name}"] for column in amounts},
        checks={EXPECTATIONS: False, CHANGES: False},
        settings=thresholds,
    )


def _profile(extract: Extract, words: dict[str, str], bounds: Sequence[Bound], store: Store, table: Query) -> Built:
    frame = store.ask(table.sql).sort([key.name for key in table.keys])
    store.save(table.name, frame)
    quality = store.filing.settings.quality
    check, findings = check_profile(table, frame, bounds, quality, words["valuation"])
    store.report(findings)
    amounts = {column.name: column.label for column in extract.columns if column.kind.additive}
    facts = {
        "title": extract.title,
        "amounts": amounts,
        "headings": store.facts[extract.name]["headings"],
        **words,
    }
    return Built([check], facts | {"profile": frame.to_dicts()})
