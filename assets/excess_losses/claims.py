"""Sums the claims by their size against the mean, and fits the tails behind the excess curves."""

from dataclasses import replace
from typing import Any

import polars as pl

from assets.excess_losses.tails import Tail, fit_tail, pools, tail_size
from assets.records.summing import RECONCILED, reconciled
from ratebureau.columns import COUNT, DOLLARS, FLAG, INJURY_GROUP, LABEL, POLICY_YEAR, RATIO, SHARE, TEXT, Column, Kind
from ratebureau.exhibits.frames import data_type
from ratebureau.exhibits.tables import Built, Query, Records, Summary
from ratebureau.printing import show
from ratebureau.storage.store import Store

GROUPS = ("death", "permanent_total_major", "minor_temporary_total", "medical_only")
GROUP = Column("injury_group", "Injury group", replace(LABEL, known=GROUPS))  # A supplied table may name others.
OWN_GROUP = replace(GROUP, kind=INJURY_GROUP.only(*GROUPS))
ENTRY_RATIO = Column("entry_ratio", "Entry ratio", RATIO.places(2))
FINE_SHARE = SHARE.places(6)
# Close enough for a straight line between rows, and far enough for a limit of millions on medical-only claims.
ENTRY_RATIOS = (
    *(0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.2, 1.4, 1.6, 1.8, 2, 2.25, 2.5, 2.75),
    *(3, 3.5, 4, 4.5, 5, 6, 7, 8, 9, 10, 12, 14, 17, 20, 25, 30, 35, 40, 50, 60, 80, 100, 150, 200, 300, 500),
    *(1_000, 2_000, 10_000, 1_000_000),
)
_SIZES = ["claim_bands.band", "claim_bands.claims", "claim_bands.losses"]


def _banded(store: Store, table: Query) -> Built:
    store.run("excess_losses/curve_rows", entry_ratios=list(map(float, ENTRY_RATIOS)))
    return reconciled(store, table)


claim_bands = Records(
    title="Claims by entry ratio",
    description="The claims of every year whose link ratios are averaged, in narrow bands of their size against "
    "the mean of their injury group and policy year. The view claim_entry_ratios lists them.",
    columns=[
        OWN_GROUP,
        POLICY_YEAR,
        Column("band", "32 × the logarithm of the entry ratio, rounded down", Kind("integer")),
        Column("is_past_its_row", "Above the row of the curves that is in the band", FLAG),
        Column("claims", "Claims", COUNT),
        Column("losses", "Incurred losses", DOLLARS),
    ],
    needs=["claim_totals", "valued_claims", "unit_periods", "triangle_years"],
    uses=["major_thresholds", "losses_by_injury"],  # The second names a missing threshold first, if it is summed.
    unique=["injury_group", "policy_year", "band", "is_past_its_row"],
    sql="excess_losses/claim_bands",
    build=_banded,
    checks=RECONCILED,
    lineage={
        "injury_group": ["valued_claims.injury_code", "major_thresholds.threshold"],
        "policy_year": ["valued_claims.policy_year"],
        "band": ["valued_claims.incurred_indemnity", "valued_claims.incurred_medical", "claim_totals.claim_count"],
        "claims": ["valued_claims.claim_count"],
        "losses": ["valued_claims.incurred_indemnity", "valued_claims.incurred_medical"],
    },
)


def _fitted(store: Store, table: Query) -> Built:
    counts = dict.fromkeys(GROUPS, 0) | dict(store.ask("excess_losses/claim_counts").iter_rows())
    rows: list[dict[str, Any]] = []
    for number, members in enumerate(pools(counts)):
        claims = sum(counts[group] for group in members)
        pool = {"pool": number, "pooled_claims": claims, "tail_claims": tail_size(claims)}
        for group in members:
            others = "; ".join(show(OWN_GROUP.kind, other) for other in members if other != group)
            rows.append({"injury_group": group, "claims": counts[group], "pooled_with": others or None, **pool})
    store.save("excess_pools", pl.DataFrame(rows).select("injury_group", "pool", "pooled_claims", "tail_claims"))
    largest = store.ask(table.sql)
    fits = {}
    for number, claims in {row["pool"]: row["pooled_claims"] for row in rows}.items():
        own = largest.filter(pool=number)
        tail = fit_tail(own["claim_ratio"].to_numpy(), own["claims"].to_numpy(), claims)
        fits[number] = _as_printed(tail) if tail else dict.fromkeys(Tail._fields)
    schema = {column.name: data_type(column.kind) for column in (*table.keys, *table.columns)}
    store.save(table.name, pl.DataFrame([row | fits[row["pool"]] for row in rows], schema))
    store.run("excess_losses/excess_fits_records")
    return Built()


def _as_printed(tail: Tail) -> dict[str, float]:
    return {name: round(value, 6) for name, value in tail._replace(scale=max(tail.scale, 1e-6))._asdict().items()}


excess_fits = Summary(
    title="Fitted tails",
    description="A generalized Pareto distribution, fitted by maximum likelihood to the excesses over the splice, "
    "which 5% of the claims and at least 30 exceed. The shape is held within 0.01 to 0.95. A group with under 100 "
    "claims shares one curve with the other serious group, or with the other non-serious one.",
    exhibit="Exhibit X-3",
    keys=[OWN_GROUP],
    across="injury_group",
    columns=[
        Column("claims", "Claims", COUNT),
        Column("pooled_with", "Pooled with", TEXT, optional=True),
        Column("pooled_claims", "Claims behind the curve", COUNT),
        Column("splice", "Splice, d", RATIO.places(6), optional=True),
        Column("tail_claims", "Claims above it", COUNT, optional=True),
        Column("excess_at_splice", "Excess ratio at it, R(d)", FINE_SHARE, optional=True),
        Column("shape", "Shape", RATIO.places(6), optional=True),
        Column("scale", "Scale", RATIO.places(6), optional=True),
    ],
    needs=["claim_bands"],
    sql="excess_losses/excess_fits",
    build=_fitted,
    lineage={"injury_group": ["claim_bands.injury_group"]}
    | {name: ["claim_bands.claims"] for name in ("claims", "pooled_with", "pooled_claims")}
    | dict.fromkeys(Tail._fields, _SIZES),
)

claim_excess = Summary(
    title="Excess ratios of the claims",
    description="The mean of what each claim's entry ratio has above the row's, over the claims behind the curve.",
    keys=[OWN_GROUP, ENTRY_RATIO],
    across="injury_group",
    columns=[Column("excess_ratio", "Excess ratio of the claims", FINE_SHARE)],
    needs=["claim_bands", "excess_fits"],
    sql="excess_losses/claim_excess",
    lineage={"injury_group": ["claim_bands.injury_group"], "excess_ratio": _SIZES},
)
