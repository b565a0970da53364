"""Whatever Polars or the compiled loops read in bulk is what the careful reader makes of each cell, line by line."""

from datetime import date, timedelta
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ratebureau.columns import CLASS_CODE, COUNT, DATE, DOLLARS, NUMBER, SIGNED_DOLLARS, TEXT, YEAR, Column
from ratebureau.reading import bulk, decoding, delimited, values
from ratebureau.reading.source import MOST_LINE_BYTES
from tests.support.saved_files import CLAIMS, ROWS, lines

NUMBERS = [
    *(
        "7",
        "007",
        "+7",
        "-7",
        "-0",
        " 7",
        "7 ",
        "\t7",
        "7.",
        ".5",
        "7.0",
        "1.001",
        "1e3",
        "1E-2",
        "1e400",
        "1_000",
        "0x10",
    ),
    *(
        "",
        " ",
        "-",
        "+",
        "--7",
        "7-",
        "(7)",
        "$7",
        "7%",
        "nan",
        "inf",
        "-inf",
        "NULL",
        "\u0667",
        "7 7",
        "1d3",
        "7f",
        '"7"',
    ),
    *('"1,234"', '"1,5"', '" $1,234.50 "', '""', '" "', "99999999999999", "100000000000000", "9" * 19, "2024"),
]
DATES = [
    *("2024-03-01", "2024-3-1", "24-03-01", "2024-02-30", "0024-03-01", "+2024-03-01", " 2024-03-01", "2024-03-01 "),
    *("2024-03-01x", "2024-03-011", "2024/03/01", "3/1/2024", "45000", "", "1899-12-31", "2024- 3- 1", "20240301"),
]
WORDS = [
    "A1",
    "A",
    "007",
    "7.0",
    "1E+15",
    "1E15",
    "NULL",
    "NaN",
    "",
    " A1",
    "A-",
    "'7",
    '"A,1"',
    'A"1',
    "é1",
    "Total 1",
]
CELLS = {YEAR: NUMBERS, COUNT: NUMBERS, DOLLARS: NUMBERS, NUMBER: NUMBERS, DATE: DATES, TEXT: WORDS, CLASS_CODE: WORDS}


def outcome(got):
    return got.rows, got.places, sorted((f.severity, f.row or 0, f.column, f.message) for f in got.findings)


def assert_same(saved, text, columns, **reading):
    fast = saved(text, columns, **reading)
    with patch.multiple(bulk, LEAST_BYTES=0, LEAST_ROWS=1):
        assert outcome(fast) == outcome(saved(text, columns, **reading)), text
    with (
        patch.object(delimited, "_may_be_regular", return_value=False),
        patch.object(values, "_plain", return_value=None),
    ):
        assert outcome(fast) == outcome(saved(text, columns, **reading)), text


def test_each_odd_cell_among_plain_ones(saved):
    for kind, mark in ((COUNT, None), (SIGNED_DOLLARS, "."), (DATE, None), (TEXT, None)):
        columns = [Column("a", "", YEAR), Column("b", "", kind, optional=kind is SIGNED_DOLLARS)]
        for cell in CELLS.get(kind, NUMBERS):
            assert_same(saved, f"a,b\n2024,{cell}\n", columns, decimal_mark=mark)


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.data(), st.sampled_from([None, ".", ","]), st.sampled_from([None, 1000, 0.01]), st.sampled_from(",;"))
def test_any_mix_of_cells(saved, data, mark, scale, delimiter):
    kinds = data.draw(st.lists(st.sampled_from(list(CELLS)), min_size=2, max_size=3))
    columns = [Column(name, "", kind, data.draw(st.booleans())) for name, kind in zip("abc", kinds, strict=False)]
    cells = [st.sampled_from(CELLS[kind]) | st.text("0123456789.-+e ", max_size=5) for kind in kinds]
    rows = data.draw(st.lists(st.tuples(*cells), min_size=1, max_size=3))
    assert_same(saved, lines(rows, "abc"[: len(kinds)], delimiter), columns, decimal_mark=mark, scale=scale)


def test_rows_keep_their_lines_from_block_to_block(saved):
    rows = [(*ROWS[0][:3], n, n / 4 if n > 200 else n, 1) for n in range(300)]
    text = lines(rows[:150]) + "\n" + lines(rows[150:], None) + f"Total,,,{sum(range(300))},,300\n"
    with patch.object(decoding, "BLOCK_BYTES", 1000):
        got = saved(text)
    got.gives(rows)
    assert [row for _, row in got.places] == [*range(2, 152), *range(153, 303)]


def test_a_value_is_never_guessed_from_a_sample(saved):
    rows = [*((str(n), 1) for n in range(100_000)), ("7A", 0.25)]
    saved(lines(rows, ["claim", "credit"]), CLAIMS).gives(rows)


@pytest.mark.parametrize("seed", range(3))
def test_a_large_block_gives_back_what_was_written(saved, seed):
    """With cells of every length, as the loops read eight bytes at a time, and with too many dates for an enum."""
    random = Random(seed)
    kinds = {"year": YEAR, "name": TEXT, "day": DATE, "code": CLASS_CODE, "amount": DOLLARS}

    def digits(most):
        return "".join(random.choices("0123456789", k=random.randint(1, most)))

    days, longest = [3, 400, 45_000][seed], [7, 12, 40][seed]
    rows = [
        (
            random.randint(1990, 2025),
            random.choice("AZ") + digits(longest - 1),
            date(1901, 1, 1) + timedelta(random.randrange(days)),
            f"{random.randint(1, 9999):04}",
            int(digits(14)),
        )
        for _ in range(70_000)
    ]
    with patch.object(delimited, "_regular", side_effect=AssertionError("Polars was asked")):
        got = saved(lines(rows, kinds), [Column(name, "", kind) for name, kind in kinds.items()])
    got.gives(rows)
    assert [row for _, row in got.places] == list(range(2, 70_002))


@pytest.mark.parametrize("odd", ["Total 123", "1.2E+15", " A123456", "A123456 ", "A12345678901234 "])
def test_an_odd_text_is_seen_among_texts_of_one_shape(saved, odd):
    rows = [(f"A{n:06}", n) for n in range(40)]
    assert_same(saved, lines([*rows, (odd, 7), *rows], ["claim", "credit"]), CLAIMS)


def test_a_line_that_is_too_long_is_named_in_a_later_block(saved):
    with patch.object(decoding, "BLOCK_BYTES", 100_000):
        got = saved(lines(ROWS * 5_000) + "9" * (MOST_LINE_BYTES + 1) + "\n")
    got.is_refused("row 20002.*over the limit")
