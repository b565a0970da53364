"""Declares an extract's edited records, and the profile that watches them."""

from collections.abc import Sequence
from functools import partial

from assets.records.landing import PLACE, Extract
from checks.changes import CHANGES
from checks.edits import EDITS, edit_records
from checks.expectations import EXPECTATIONS, Bound, check_profile
from ratebureau.columns import COUNT, NUMBER, SIGNED_DOLLARS, TEXT, WHOLE, Column
from ratebureau.exhibits.tables import Built, Query, Records
from ratebureau.store import Store


def edited(
    extract: Extract, sql: str, also_from: str = "", uses: Sequence[str] = (), columns: Sequence[Column] = ()
) -> Records:
    """sql/<sql>.sql makes the view `<name>_records`, and sql/edits/<name>.sql has the extract's own edits."""
    sources = tuple(filter(None, (f"raw_{extract.name}", also_from)))
    return Records(
        title=extract.title,
        description=f"{extract.description} These have passed the edits.",
        columns=[*PLACE, *(columns or extract.columns)],
        needs=[sources if also_from else sources[0]],
        uses=uses,
        sql=sql,
        build=partial(_edit, extract, sources),
        lineage={c.name: [f"{source}.{c.name}" for source in sources] for c in (*PLACE, *extract.columns)},
        checks={EDITS: False},
        settings=lambda settings: settings.quality.model_dump(),
        edits_faulty_tables=True,
    )


def _edit(extract: Extract, sources: Sequence[str], store: Store, table: Query) -> Built:
    store.run(table.sql)
    earlier = [store.facts.get(source, {}) for source in sources]
    check, set_aside = edit_records(
        store, table, extract.key, extract.dollars, sum(facts.get("set_aside", 0) for facts in earlier)
    )
    headings = sorted({heading for facts in earlier for heading in facts.get("headings", ())})
    return Built([check], {"set_aside": set_aside, "headings": headings})


def profile(extract: Extract, valuation: str, code: str, bounds: Sequence[Bound]) -> Records:
    """`valuation` and `code` word those columns of the profile for a change report."""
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
            Column("records", "Records", COUNT),
            *amounts,
            *(Column(bound.column, bound.label, NUMBER, optional=True) for bound in bounds),
        ],
        needs=[extract.name],
        watches=[extract.name],
        sql=f"profiles/{extract.name}_profile",
        build=partial(_profile, extract, {"valuation": valuation, "code": code}, bounds),
        lineage={column.name: [f"{extract.name}.{column.name}"] for column in amounts},
        checks={EXPECTATIONS: False, CHANGES: False},
        settings=lambda settings: settings.quality.model_dump(),
    )


def _profile(extract: Extract, words: dict[str, str], bounds: Sequence[Bound], store: Store, table: Query) -> Built:
    frame = store.ask(table.sql).sort([key.name for key in table.keys])
    store.save(table.name, frame)
    check, findings = check_profile(table, frame, bounds, store.filing.settings.quality)
    store.report(findings)
    amounts = {column.name: column.label for column in extract.columns if column.kind.additive}
    facts = {
        "title": extract.title,
        "amounts": amounts,
        "headings": store.facts[extract.name]["headings"],
        **words,
    }
    return Built([check], facts | {"profile": frame.to_dicts()})
