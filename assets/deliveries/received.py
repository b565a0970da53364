"""What was due from each carrier and what was received, with the findings about the delivery as a whole."""

from collections import Counter
from dataclasses import replace
from typing import Any

import polars as pl

from assets.deliveries.prior import prior_version, read_prior
from assets.records.editing import thresholds
from checks.deliveries.cells import CALL, CLAIMS, EXTRACTS, LARGE, POOL, Delivery, Key, Sent
from checks.deliveries.last_year import OLD
from checks.deliveries.listing import Listing, Over, large_claims_with_no_limit, limit_below_the_listing
from checks.deliveries.review import Review, review
from checks.edits import EDITS
from ratebureau.columns import CARRIER, COUNT, LABEL, TEXT, YEAR, Column
from ratebureau.exhibits.tables import Built, Query, Records, Summary
from ratebureau.filing.settings import Settings
from ratebureau.findings import CheckResult
from ratebureau.storage.store import Store

_PROFILES = tuple(f"{name}_profile" for name in EXTRACTS)
_THRESHOLD = "financial_calls.large_claims_from"
_EXTRACT = Column("extract", "Extract", LABEL.only(*EXTRACTS))
_CARRIER = Column("carrier", "Carrier", CARRIER)
_YEAR = Column("year", "Policy or calendar year", YEAR)


def _settings(settings: Settings) -> list[Any]:
    keys = ("effective_date", "prior_filing", "expenses.years", _THRESHOLD)
    return [thresholds(settings), bool(settings.awaiting), bool(settings.at("indication")), *map(settings.at, keys)]


def _delivery(store: Store) -> Delivery:
    def rows(table: str, columns: str) -> list[tuple[Any, ...]]:
        return store.db.table(table).select(columns).fetchall() if table in store.facts else []

    settings, codes = store.filing.settings, store.facts.get("carrier_successors", {}).get("codes", {})
    sent = {name: Sent.of(name, facts) for name in EXTRACTS if (facts := store.facts.get(f"{name}_profile"))}
    periods = rows("unit_periods", "first_year, latest_year")
    limits, for_all = dict(rows("loss_limits", "policy_year, loss_limit")), rows("call_loss_limit", "loss_limit")
    large = (
        store.db.table(f"{LARGE}_records").select("carrier, policy_year, valuation_year")
        if LARGE in store.facts
        else None
    )
    return Delivery(
        sent,
        settings.effective_date,
        settings.quality,
        read_prior(store.filing, codes),
        listed=frozenset(code for (code,) in rows("carriers", "carrier") if code not in codes),
        excluded=frozenset(code for (code,) in rows("excluded_carriers", "carrier")),
        unit_years=range(min(first for first, _ in periods), periods[0][1] + 1) if periods else range(0),
        expense_years=settings.at("expenses.years") or 1,
        limit=lambda year: limits.get(year, for_all[0][0] if for_all else None),
        large_claims=Counter(Key(*row) for row in large.fetchall()) if large is not None else {},
        is_all_read=all(name in sent for name in EXTRACTS if name in store.facts),
    )


def _listing(store: Store, delivery: Delivery, done: Review) -> Listing:
    """Gathers the claims that pass the loss limit, from each extract whose amounts are not in doubt."""
    years = sorted(delivery.sent[CALL].years) if CALL in delivery.sent else []
    limits = {year: limit for year in years if (limit := delivery.limit(year))}
    doubted = {one.extract for one in done.doubts if one.finding.severity != "note" and not one.is_gap}

    def over(extract: str, sql: str) -> list[Over]:
        if not limits or extract not in delivery.sent.keys() - doubted:
            return []
        found = store.ask(sql, years=list(limits), limits=list(limits.values()), excluded=list(delivery.excluded))
        return [Over(*row) for row in found.rows()]

    is_unread = LARGE in doubted or (LARGE in store.facts and LARGE not in delivery.sent)
    in_units = [] if is_unread else over(CLAIMS, "deliveries/units_over_limit")
    return Listing(limits, store.filing.settings.at(_THRESHOLD), over(LARGE, "deliveries/listed_over_limit"), in_units)


def _counts(done: Review) -> pl.DataFrame:
    """A carrier that sent nothing owes what most others do."""
    rows = [(name, *key[:2], is_in) for name, cells in done.due.items() for key, is_in in cells.items()]
    for name, cells in done.due.items():
        owing, periods = {key.carrier for key in cells}, Counter(key.period for key in cells)
        usual = [year for (year, _), count in periods.items() if count * 2 > len(owing) and name not in (LARGE, POOL)]
        rows += [(name, carrier, year, False) for carrier in done.silent - owing for year in usual]
    schema = pl.Schema({"extract": pl.String, "carrier": pl.String, "year": pl.Int64, "is_in": pl.Boolean})
    cells_due = pl.DataFrame(rows, schema, orient="row").group_by("extract", "carrier", "year")
    return cells_due.agg(due=pl.len().cast(pl.Int64), received=pl.col("is_in").sum().cast(pl.Int64))


def _review(store: Store, table: Query) -> Built:
    delivery = _delivery(store)
    done = review(delivery)
    done.doubts += limit_below_the_listing(_listing(store, delivery, done))
    done.doubts += large_claims_with_no_limit(delivery) if store.filing.settings.at("indication") else ()
    counts = _counts(done)
    store.save(table.name, counts)
    store.report(replace(one.finding, table=table.name) for one in done.doubts)
    raised = [one for one in done.doubts if one.finding.severity != "note"]
    kinds = Counter(one.finding.edit for one in raised)
    summary = "; ".join(f"{edit}: {count:,}" for edit, count in kinds.items())
    facts = {
        "doubts": [
            (one.finding.message, one.extract, one.is_gap, one.other_carrier)
            for one in raised
            if one.finding.edit != OLD
        ],
        "prior": prior_version(store.filing),
    }
    return Built(
        [CheckResult(EDITS, not raised, summary or "All that is due was received, on the filing's basis")], facts
    )


deliveries_due = Records(
    title="Deliveries due",
    description="How many valuations, reports or years were due from each carrier, and how many were received. "
    "Its edits find what is absent, on another scale, of another date or under another name.",
    columns=[_EXTRACT, _CARRIER, _YEAR, Column("due", "Due", COUNT), Column("received", "Received", COUNT)],
    unique=[_EXTRACT.name, _CARRIER.name, _YEAR.name],
    needs=[_PROFILES],
    uses=[
        "carriers",
        "carrier_successors",
        "excluded_carriers",
        "unit_periods",
        "call_loss_limit",
        "loss_limits",
        LARGE,
    ],
    watches=_PROFILES,
    build=_review,
    checks={EDITS: False},
    settings=_settings,
    lineage={name: [f"{profile}.{name}" for profile in _PROFILES] for name in ("carrier", "year")},
    edits_faulty_tables=True,
)

_COUNTS = ["deliveries_due.due", "deliveries_due.received"]

deliveries_by_carrier = Summary(
    title="Due and received, by carrier",
    description="Each carrier's valuations, reports or years: how many were received, of those that were due. "
    "Nothing is due where a cell is blank.",
    keys=[_CARRIER],
    columns=[Column(name, name.replace("_", " ").capitalize(), TEXT, optional=True) for name in EXTRACTS],
    needs=["deliveries_due"],
    watches=["deliveries_due"],
    sql="deliveries/by_carrier",
    lineage={"carrier": ["deliveries_due.carrier"], **dict.fromkeys(EXTRACTS, _COUNTS)},
)

deliveries_by_year = Summary(
    title="Due and received, by year",
    description="For all carriers, and for each that has a gap: how many were received where all that were due "
    "came, or else how many are missing.",
    keys=[_EXTRACT, replace(_CARRIER, kind=TEXT), _YEAR],
    across="year",
    columns=[Column("status", "Received, or missing", TEXT)],
    needs=["deliveries_due"],
    watches=["deliveries_due"],
    sql="deliveries/by_year",
    lineage={"carrier": ["deliveries_due.carrier"], "status": _COUNTS},
)
