"""The set of hashes against Python's own, and the two ways in which suspects are found against each other."""

import duckdb
import numpy as np
import polars as pl
import pytest

from checks import suspects
from ratebureau.hash_set import HashSet
from ratebureau.storage.store import Store

LARGEST = 2**64 - 1


def test_it_knows_just_the_hashes_that_it_was_given():
    dice = np.random.default_rng(1)
    pool = np.append(dice.integers(0, LARGEST, 5000, np.uint64), np.array([0, 2**32, LARGEST], np.uint64))
    # These all want the last slot, and so must go round to the first.
    pool = np.append(pool, np.uint64(LARGEST) - np.arange(1, 50, dtype=np.uint64))
    given, ours, theirs = dice.choice(pool, 6000), HashSet(6000), set()
    for batch in np.array_split(given, 7):
        assert ours.add(batch).tolist() == [own in theirs or bool(theirs.add(own)) for own in batch.tolist()]
    others = pool[pool > 2**32]
    assert ours.has(others).tolist() == [own in theirs for own in others.tolist()]


def test_more_hashes_than_it_has_room_for_are_refused():
    with pytest.raises(OverflowError):
        HashSet(3).add(np.arange(4, dtype=np.uint64))


@pytest.mark.parametrize("in_a_loop", [True, False])
def test_repeated_keys_and_unknown_policies_are_found_either_way(monkeypatch, in_a_loop):
    monkeypatch.setattr(suspects, "is_worth_a_loop", lambda rows: in_a_loop)
    monkeypatch.setattr(suspects, "_BATCH_ROWS", 2048)
    store = Store(None, duckdb.connect(), rows={"unit_exposures": 9000})
    same = {"carrier_key": 1, "policy_effective_date": pl.date(2021, 1, 1)}
    for name, policies in (("unit_exposures_keyed", range(9000)), ("unit_claims_records", [*range(5, 9002), 7, 8999])):
        store.save(name, pl.DataFrame({"policy_number_key": policies}).with_columns(**same))
    store.db.execute("create view hashed as select *, hash(policy_number_key) as key_hash from unit_claims_records")
    suspects.find_repeated_keys(store, "hashed", 8999)
    suspects.find_unknown_policies(store)
    for found, policies in (
        ("hashed semi join repeated_keys using (key_hash)", [7, 7, 8999, 8999]),
        ("on_unknown_policies", [9000, 9001]),
    ):
        assert sorted(store.db.sql(f"from {found}").pl()["policy_number_key"]) == policies
