"""Finds the few records that an edit need look at, by sorting hashes.

That is quicker than grouping or joining them in DuckDB.
"""

from collections.abc import Iterator

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ratebureau.read_ahead import read_ahead
from ratebureau.record_tables import KEY, key_type
from ratebureau.store import Store

Hashes = NDArray[np.uint64]

_BATCH_ROWS = 1_000_000


def find_repeated_keys(store: Store, view: str) -> int:
    """Each `key_hash` that the view has twice, into the table `repeated_keys`. It returns how many rows it saw."""
    hashes = np.empty(0, np.uint64)
    for batch in _batches(store, f"select key_hash from {view}"):
        hashes.resize(len(hashes) + len(batch), refcheck=False)  # In place, where joining them would double them.
        hashes[len(hashes) - len(batch) :] = batch
    hashes.sort()
    _keep(store, "repeated_keys", "key_hash", hashes[1:][hashes[1:] == hashes[:-1]])
    return len(hashes)


def find_unknown_policies(store: Store) -> None:
    """Makes the view `on_unknown_policies`, of the claims with no exposures. It is empty if no policy has any."""
    claims, exposures = "unit_claims_records", "unit_exposures_keyed"
    is_alike = key_type(store, claims, "policy_number") == key_type(store, exposures, "policy_number")
    policy = f"hash(carrier_key, policy_number{KEY * is_alike}, policy_effective_date)"
    none = np.empty(0, np.uint64)
    known = np.concatenate([none, *map(_without_runs, _batches(store, f"select {policy} from {exposures}"))])
    known.sort()
    unknown = [none]
    for batch in _batches(store, f"select {policy} from {claims}") if len(known) else ():
        wanted = np.sort(_without_runs(batch))
        unknown.append(wanted[known.take(known.searchsorted(wanted), mode="clip") != wanted])
    _keep(store, "unknown_policies", "policy_hash", np.concatenate(unknown))
    store.db.execute(
        f"create or replace temp view on_unknown_policies as from {claims} where {policy} in (from unknown_policies)"
    )


def _batches(store: Store, sql: str) -> Iterator[Hashes]:
    """DuckDB scans on while NumPy sorts."""
    return read_ahead((batch.column(0).to_numpy() for batch in store.db.sql(sql).to_arrow_reader(_BATCH_ROWS)), 2)


def _without_runs(hashes: Hashes) -> Hashes:
    """A policy's records mostly stand together."""
    is_new = np.ones(len(hashes), np.bool_)
    is_new[1:] = hashes[1:] != hashes[:-1]
    return hashes[is_new]


def _keep(store: Store, table: str, column: str, hashes: Hashes) -> None:
    store.db.execute(f"create or replace temp table {table} ({column} ubigint)")
    store.insert(table, pl.DataFrame({column: hashes}).unique())
