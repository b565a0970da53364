from random import Random

import polars as pl
import pyarrow as pa
import pytest

from ratebureau import identifiers
from ratebureau.identifiers import split

WORKED = {
    "WC0001234": ("WC000", 1234),
    "1234": ("", 1234),
    "0": ("0", 0),
    "": ("", 0),
    "A": ("A", 0),
    "12A": ("12A", 0),
    "WC100": ("WC", 100),
    "999999999": ("", 999_999_999),
    "1000000000": ("1000000000", 0),
    "1000000001": ("100000000", 1),
    "123456789012345678": ("1234567890", 12_345_678),
    "12-345678-01": ("12-345678-0", 1),
    "é٣7": ("é٣", 7),
    "7\n": ("7\n", 0),
    "/:09": ("/:0", 9),
}


def parts(array):
    prefixes, which, serials = split(array)
    assert len(set(prefixes)) == len(prefixes)
    return [(prefixes[at], serial) for at, serial in zip(which.tolist(), serials.tolist(), strict=True)]


def by_hand(text):
    for size in range(min(9, len(text)), 0, -1):
        if text[-size] != "0" and all(character in "0123456789" for character in text[-size:]):
            return text[:-size], int(text[-size:])
    return text, 0


@pytest.fixture(params=["in a loop", "in Polars"])
def way(request, monkeypatch):
    monkeypatch.setattr(identifiers, "is_worth_a_loop", lambda rows: request.param == "in a loop")


def test_worked_examples(way):
    array = pa.array(WORKED, pa.string_view())
    assert parts(array) == list(WORKED.values())


@pytest.mark.parametrize("seed", range(6))
def test_any_text_splits_by_the_rule_however_arrow_holds_it(way, seed):
    random = Random(seed)

    def one():
        prefix = "".join(random.choices("0019A-/:é", k=random.randrange(5 if seed < 5 else 20)))
        text = prefix + "".join(random.choices("0001239", k=random.randrange(13)))
        return text if seed == 5 or len(by_hand(text)[0].encode()) <= 12 else one()  # Longer ones go another way.

    texts = [None if seed % 2 and random.random() < 0.1 else one() for _ in range(3000)]
    pieces = [pl.Series(texts[at : at + 1000]) for at in range(0, 3000, 1000)]
    in_several_buffers = pl.concat(pieces).rechunk().to_arrow(compat_level=pl.CompatLevel.newest())
    for array in (pa.array(texts, pa.string()), in_several_buffers):
        assert parts(array[7:]) == [by_hand(text or "") for text in texts[7:]]


def test_more_prefixes_than_the_loop_can_tell_apart(way):
    texts = [f"{number}A7" for number in range(25_000)]
    assert parts(pa.array(texts, pa.string_view())) == [(text[:-1], 7) for text in texts]
