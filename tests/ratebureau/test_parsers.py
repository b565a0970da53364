"""Each input gives the right value or a named error."""

from contextlib import suppress
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from math import isfinite

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ratebureau.columns import NUMBER, SIGNED_DOLLARS, YEAR
from ratebureau.exhibits.rounding import round_half_away
from ratebureau.reading.dates import read_date
from ratebureau.reading.numbers import read_number
from ratebureau.reading.source import Unreadable


@given(st.decimals(-(10**11), 10**11, places=2), st.booleans(), st.booleans(), st.booleans(), st.sampled_from(".,"))
def test_an_amount_in_any_dress(amount, grouped, dollar, brackets, mark):
    text = "$" * dollar + f"{abs(amount):{',' * grouped}f}".translate(str.maketrans(".,", mark + ".,".strip(mark)))
    if amount < 0:
        text = f"({text})" if brackets else f"-{text}"
    assert read_number(text, SIGNED_DOLLARS, mark) == float(amount)


@given(st.decimals(-999, 999, places=3))
def test_a_percentage(percent):
    assert read_number(f"{percent}%", NUMBER, ".") == float(percent / 100)


@given(st.text("0123456789.,$%()-+eE naif", max_size=9))
def test_any_text_is_a_finite_number_or_a_named_error(text):
    try:
        value = read_number(text, NUMBER, ".")
    except Unreadable as fault:
        assert fault.message
    else:
        assert isfinite(value)
        with suppress(ValueError):
            assert value == float(text)


@pytest.mark.parametrize("text", ["1,23", "1.2.3", "nan", "inf", "--1", "(1", "2003.5", "1 2", "5%"])
def test_near_misses_are_not_numbers(text):
    with pytest.raises(Unreadable):
        read_number(text, YEAR, ".")


@given(
    st.dates(date(1950, 1, 1), date(2030, 12, 31)),
    st.sampled_from(["%Y-%m-%d", "%m/%d/%Y", "%m/%d/%y", "%d-%b-%y", "%B %d, %Y", "%Y%m%d", "%Y-%m-%d 00:00:00"]),
)
def test_a_date_in_any_dress(day, form):
    assert read_date(day.strftime(form), "month_first", 2024) == day
    assert read_date(str((day - date(1899, 12, 30)).days), "month_first", 2024) == day


@given(st.integers(0, 14), st.integers(0, 33), st.integers(1990, 2030))
def test_an_impossible_date_is_a_named_error(month, day, year):
    try:
        expected = date(year, month, day)
    except ValueError:
        with pytest.raises(Unreadable):
            read_date(f"{month}/{day}/{year}", "month_first", 2024)
    else:
        assert read_date(f"{month}/{day}/{year}", "month_first", 2024) == expected


@given(
    st.lists(st.tuples(st.integers(-(10**8), 10**8), st.integers(0, 4000)), min_size=1, max_size=50),
    st.integers(0, 2),
)
def test_rounding_agrees_with_decimal_on_products_that_tie(pairs, places):
    pairs = [(Decimal(amount * 5), Decimal(factor * 5) / 1000) for amount, factor in pairs]
    expected = [float((a * b).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)) for a, b in pairs]
    assert round_half_away(pl.Series([float(a) * float(b) for a, b in pairs]), places).to_list() == expected


@given(
    st.lists(st.sampled_from([*"0123-/.: T", "12", "2024", "99999", "Feb", "sept", "30", "²", "٣", "th"]), max_size=8),
    st.sampled_from(["month_first", "day_first", "year_first"]),
    st.sampled_from([1900, 1904, 1960]),
)
def test_any_text_is_a_date_in_range_or_a_named_error(pieces, order, day_zero):
    try:
        day = read_date("".join(pieces), order, 2024, day_zero)
    except Unreadable as fault:
        assert fault.message
    else:
        assert 1900 <= day.year <= 2200


@given(st.decimals(-(10**7), 10**7, places=6), st.sampled_from([-2, 3, 6]))
def test_a_scale_moves_the_point_exactly(amount, power):
    assert read_number(f"{amount:f}", SIGNED_DOLLARS, ".", power) == float(amount * Decimal(10) ** power)
