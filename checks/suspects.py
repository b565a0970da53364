"""Finds the few records that an edit need look at, by their hashes.

With many records, that is quicker than grouping or joining them in DuckDB.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from ratebureau.compiled import Words, is_worth_a_loop
from ratebureau.hash_set import HashSet
from ratebureau.read_ahead import read_ahead
from ratebureau.record_tables import KEY, key_type
from ratebureau.storage.store import Store

_BATCH_ROWS = 250_000


def find_repeated_keys(store: Store, view: str, rows: int) -> None:
    """Each `key_hash` that the view has twice, and perhaps a few more, into the table `repeated_keys`."""
    if is_worth_a_loop(rows):
        seen = HashSet(rows)
        repeated = [batch[seen.add(batch)] for batch in _batches(store, f"select key_hash from {view}")]
    else:
        repeated = [*_batches(store, f"select key_hash from {view} group by all having count(*) > 1")]
    _keep(store, "repeated_keys", "key_hash", repeated)


def find_unknown_policies(store: Store) -> None:
    """Makes the view `on_unknown_policies`, of the claims with no exposures. It is empty if no policy has any."""
    claims, exposures = "unit_claims_records", "unit_exposures_keyed"
    is_alike = key_type(store, claims, "policy_number") == key_type(store, exposures, "policy_number")
    policy = f"hash(carrier_key, policy_number{KEY * is_alike}, policy_effective_date)"
    rows, unknown = store.rows.get("unit_exposures", 0), []
    if is_worth_a_loop(rows):
        known = HashSet(rows)
        for batch in _batches(store, f"select {policy} from {exposures}"):
            known.add(batch)
        unknown = [batch[~known.has(batch)] for batch in _batches(store, f"select {policy} from {claims}")]
    elif rows:
        unknown = [*_batches(store, f"select {policy} from {claims} except select {policy} from {exposures}")]
    _keep(store, "unknown_policies", "policy_hash", unknown)
    store.db.execute(
        f"create or replace temp view on_unknown_policies as from {claims} where {policy} in (from unknown_policies)"
    )


def _batches(store: Store, sql: str) -> Iterator[Words]:
    """DuckDB scans on while these are looked up."""
    return read_ahead((batch.column(0).to_numpy() for batch in store.db.sql(sql).to_arrow_reader(_BATCH_ROWS)), 2)


def _keep(store: Store, table: str, column: str, hashes: Sequence[Words]) -> None:
    store.db.execute(f"create or replace temp table {table} ({column} ubigint)")
    store.insert(table, pl.DataFrame({column: np.concatenate([np.empty(0, np.uint64), *hashes])}).unique())
