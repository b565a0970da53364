"""Each cell that Polars reads, a column at a time, has the value that the careful reader gives it alone."""

from unittest.mock import patch

import polars as pl
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ratebureau.columns import CLASS_CODE, COUNT, DATE, DOLLARS, NUMBER, SIGNED_DOLLARS, TEXT, YEAR, Column
from ratebureau.exhibits.frames import data_type
from ratebureau.reading import values
from tests.support.saved_files import CLAIMS, lines

NUMBERS = [
    *("7", "007", "+7", "-7", "-0", " 7", "7 ", "\t7", "7.", ".5", "7.0", "1.001", "1e3", "1E-2", "1e400", "1_000"),
    *("0x10", "", " ", "-", "+", "--7", "7-", "(7)", "$7", "7%", "nan", "inf", "-inf", "NULL", "\u0667", "7 7", "1d3"),
    *("7f", '"7"', '"1,234"', '"1,5"', '" $1,234.50 "', '""', '" "', "99999999999999", "100000000000000", "9" * 19),
    "2024",
]
DATES = [
    *("2024-03-01", "2024-3-1", "24-03-01", "2024-02-30", "0024-03-01", "+2024-03-01", " 2024-03-01", "2024-03-01 "),
    *("2024-03-01x", "2024-03-011", "2024/03/01", "3/1/2024", "45000", "", "1899-12-31", "2024- 3- 1", "20240301"),
]
WORDS = [
    *("A1", "A", "007", "0007", " 7001 ", "7.0", "1E+15", "1E15", "NULL", "NaN", "", " A1", "A-", "'7", '"A,1"'),
    *('A"1', "é1", "Total 1"),
]
CELLS = {YEAR: NUMBERS, COUNT: NUMBERS, DOLLARS: NUMBERS, NUMBER: NUMBERS, DATE: DATES, TEXT: WORDS, CLASS_CODE: WORDS}


def outcome(got):
    return got.rows, got.places, sorted((f.severity, f.row or 0, f.column, f.message) for f in got.findings)


def none_is_plain(cells, column, _):
    return pl.repeat(None, len(cells), dtype=data_type(column.kind), eager=True)


def assert_same(saved, text, columns, **reading):
    together = saved(text, columns, **reading)
    with patch.object(values, "plain_values", none_is_plain):
        assert outcome(together) == outcome(saved(text, columns, **reading)), text


def test_each_odd_cell_among_plain_ones(saved):
    for kind, mark in ((COUNT, None), (SIGNED_DOLLARS, "."), (DATE, None), (TEXT, None), (CLASS_CODE, None)):
        columns = [Column("a", "", YEAR), Column("b", "", kind, optional=kind is SIGNED_DOLLARS)]
        text = lines([(2024, cell) for cell in CELLS.get(kind, NUMBERS)], "ab")
        assert_same(saved, text, columns, decimal_mark=mark, day_numbers_from=1900)


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.data(), st.sampled_from([None, ".", ","]), st.sampled_from([None, 1000, 0.01]), st.sampled_from(",;"))
def test_any_mix_of_cells(saved, data, mark, scale, delimiter):
    kinds = data.draw(st.lists(st.sampled_from(list(CELLS)), min_size=2, max_size=3))
    columns = [Column(name, "", kind, data.draw(st.booleans())) for name, kind in zip("abc", kinds, strict=False)]
    cells = [st.sampled_from(CELLS[kind]) | st.text("0123456789.-+e ", max_size=5) for kind in kinds]
    rows = data.draw(st.lists(st.tuples(*cells), min_size=1, max_size=3))
    assert_same(saved, lines(rows, "abc"[: len(kinds)], delimiter), columns, decimal_mark=mark, scale=scale)


def test_a_value_is_never_guessed_from_a_sample(saved):
    rows = [*((str(n), 1) for n in range(100_000)), ("7A", 0.25)]
    saved(lines(rows, ["claim", "credit"]), CLAIMS).gives(rows)
