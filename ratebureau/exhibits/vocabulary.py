"""The words of a formula. Each is one entry, with its Polars form, its Excel form and its printed form."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import polars as pl

from ratebureau.exhibits import balancing, statistics, timing
from ratebureau.exhibits.arithmetic import (
    Columns,
    by_row,
    choose,
    is_number,
    is_sound,
    magnitude,
    or_error,
    repeated,
    strictly,
)
from ratebureau.exhibits.rounding import round_half_away, round_toward
from ratebureau.exhibits.statistics import figure
from ratebureau.exhibits.terms import Value

# How tightly a phrase binds.
OR, AND, COMPARISON, SUM, PRODUCT, POWER, ATOM = 1, 2, 3, 4, 5, 6, 9

# The rows of a range that are kept, by where they stand to the row that reads them.
Part = Literal["earlier", "later", "through"]


@dataclass(frozen=True)
class Word:
    """Defines a word that works row by row. In its written forms, {0} is the first argument and {} is all of them."""

    polars: Columns
    excel: str
    printed: str
    level: int = ATOM  # Of the printed form.
    on_labels: Callable[..., Value] | None = None  # The same on keys and labels, which settle a formula's shape.


@dataclass(frozen=True)
class RangeWord:
    """Defines a word whose first arguments are ranges. A blank in one is skipped, with the items beside it."""

    polars: Callable[..., float]
    excel: str
    printed: str
    ranges: int = 1
    paired: bool = True  # The ranges run side by side.
    part: Part | None = None
    when_empty: float | None = None
    on_labels: Callable[[list[Value]], Value] | None = None
    in_cells: Callable[..., str] | None = None  # Writes the Excel form of a search, which takes working cells.
    level = COMPARISON

    @property
    def takes_a_list(self) -> bool:
        """Tells whether the word's figures may be listed one by one, in place of a range."""
        return "{}" in self.excel


def _sign(function: Callable[..., Value], excel: str, printed: str, level: int) -> Word:
    return Word(strictly(function), f"{{0}}{excel}{{1}}", f"{{0}} {printed} {{1}}", level, function)  # type: ignore[arg-type]


SIGNS = {
    "+": _sign(operator.add, "+", "+", SUM),
    "-": _sign(operator.sub, "-", "−", SUM),
    "*": _sign(operator.mul, "*", "×", PRODUCT),
    "/": _sign(operator.truediv, "/", "/", PRODUCT),
    "^": _sign(operator.pow, "^", "^", POWER),
    "=": _sign(operator.eq, "=", "=", COMPARISON),
    "<>": _sign(operator.ne, "<>", "≠", COMPARISON),
    "<": _sign(operator.lt, "<", "<", COMPARISON),
    "<=": _sign(operator.le, "<=", "≤", COMPARISON),
    ">": _sign(operator.gt, ">", ">", COMPARISON),
    ">=": _sign(operator.ge, ">=", "≥", COMPARISON),
}


def _if(test: pl.Series, yes: pl.Series, no: pl.Series) -> pl.Series:
    chosen = choose(test != 0.0, yes, no)
    return or_error(chosen, is_number(test)) if chosen.dtype == pl.Float64 and not is_sound(test) else chosen


def _first(choice: pl.Series, *others: pl.Series) -> pl.Series:
    return choose(choice == choice, choice, _first(*others)) if others else choice


def _given(column: pl.Series) -> pl.Series:
    is_given = is_number(column) if column.dtype == pl.Float64 else column == column
    return repeated(1, column).zip_with(is_given, repeated(0, column))


def _agree(first: pl.Series, second: pl.Series) -> pl.Series:
    gap = magnitude(first - second)
    return repeated(0, gap).zip_with(is_number(gap) & (gap >= 0.00005), repeated(1, gap))


def _holding(*tests: pl.Series) -> pl.Series:
    return sum(((test != 0.0).cast(pl.Float64) for test in tests), repeated(0, tests[0]))


def _least(pick: Callable[..., Value], labels: list[Value]) -> Value:
    return pick(label for label in labels if label is not None)


_YEARS = "(YEAR({0})+(MONTH({0})-1+(DAY({0})-1)/DAY(EOMONTH({0},0)))/12)"
_RAMP = "(MEDIAN(0,{0},1)^2/2+MAX({0}-1,0))"
_STEP = "MIN(MATCH({2},{1},1),COUNT({1})-1)"

WORDS: dict[str, Word | RangeWord] = {
    **SIGNS,
    # Choices and tests.
    "if": Word(_if, "IF({0},{1},{2})", "{1} if {0}, else {2}", 0),
    "first": Word(_first, "IF(ISNUMBER({0}),{0},{1})", "{0} if given, else {1}", 0),
    "given": Word(_given, "ISNUMBER({0})", "{0} is given", COMPARISON, lambda label: label is not None),
    "agree": Word(_agree, "IFERROR(ABS({0}-{1})<0.00005,TRUE)", "{0} agrees with {1}", COMPARISON),
    "not": Word(strictly(lambda test: test == 0.0), "NOT({0})", "not {0}", COMPARISON, operator.not_),
    "and": Word(strictly(lambda *tests: _holding(*tests) == len(tests)), "AND({})", "{0} and {1}", AND),
    "or": Word(strictly(lambda *tests: _holding(*tests) > 0), "OR({})", "{0} or {1}", OR),
    # Arithmetic.
    "round": Word(
        lambda values, places: round_half_away(values, int(places[0])), "ROUND({0},{1})", "{0}, rounded to {1}", 0
    ),
    "round_up": Word(partial(round_toward, 1), "ROUNDUP(ROUND({0},9),{1})", "{0}, rounded up to {1} places", 0),
    "round_down": Word(partial(round_toward, -1), "ROUNDDOWN(ROUND({0},9),{1})", "{0}, rounded down to {1} places", 0),
    "abs": Word(strictly(magnitude), "ABS({0})", "abs[{0}]"),
    "sqrt": Word(strictly(pl.Series.sqrt), "SQRT({0})", "sqrt[{0}]"),
    "ln": Word(strictly(pl.Series.log), "LN({0})", "ln[{0}]"),
    "exp": Word(strictly(pl.Series.exp), "EXP({0})", "exp[{0}]"),
    # Dates, and shares of a policy year after a time that is counted in years from its start.
    "new_year": Word(by_row(timing.new_year), "DATE({0},1,1)", "1 January of {0}", COMPARISON),
    "year_later": Word(by_row(timing.year_later), "EDATE({0},12)", "a year after {0}", COMPARISON),
    "years_between": Word(
        by_row(timing.years_between),
        f"({_YEARS.format('{1}')}-{_YEARS})",
        "years from {0} to {1}",
        COMPARISON,
    ),
    "written_after": Word(
        strictly(timing.written_after), "(1-MEDIAN(0,{0},1))", "the share written after {0}", COMPARISON
    ),
    "earned_after": Word(
        strictly(timing.earned_after),
        "IF({0}<=1,1-MAX({0},0)^2/2,MAX(2-{0},0)^2/2)",
        "the share earned after {0}",
        COMPARISON,
    ),
    "written_and_earned_after": Word(
        strictly(timing.written_and_earned_after),
        f"({_RAMP.format('2-{1}')}-{_RAMP.format('MEDIAN(0,{0},1)+1-{1}')})",
        "the share written after {0} and earned after {1}",
        COMPARISON,
    ),
    # Ranges.
    "sum": RangeWord(lambda values: figure(values.sum()), "SUM({})", "sum of {0}", when_empty=0),
    "product": RangeWord(lambda values: figure(values.product()), "PRODUCT({})", "product of {0}", when_empty=1),
    "average": RangeWord(lambda values: figure(values.mean()), "AVERAGE({})", "average of {0}"),
    "min": RangeWord(lambda values: figure(values.min()), "MIN({})", "least of {0}", on_labels=partial(_least, min)),
    "max": RangeWord(lambda values: figure(values.max()), "MAX({})", "greatest of {0}", on_labels=partial(_least, max)),
    "count": RangeWord(
        len, "COUNT({})", "count of {0}", when_empty=0, on_labels=lambda labels: len(labels) - labels.count(None)
    ),
    "running_sum": RangeWord(
        lambda values: figure(values.sum()), "SUM({})", "running sum of {0}", part="through", when_empty=0
    ),
    "running_product": RangeWord(
        lambda values: figure(values.product()), "PRODUCT({})", "running product of {0}", part="through", when_empty=1
    ),
    "trimmed_average": RangeWord(
        statistics.trimmed_average,
        "IF(COUNT({0})>2,(SUM({0})-MAX({0})-MIN({0}))/(COUNT({0})-2),AVERAGE({0}))",
        "average, without the highest and the lowest, of {0}",
    ),
    "weighted_average": RangeWord(
        statistics.weighted_average,
        "(SUMPRODUCT({0},{1})/SUMPRODUCT(--ISNUMBER({0}),{1}))",
        "average of {0}, weighted by {1}",
        ranges=2,
    ),
    "slope": RangeWord(statistics.slope, "SLOPE({0},{1})", "least squares slope of {0} on {1}", ranges=2),
    "intercept": RangeWord(
        statistics.intercept, "INTERCEPT({0},{1})", "least squares intercept of {0} on {1}", ranges=2
    ),
    "r_squared": RangeWord(statistics.r_squared, "RSQ({0},{1})", "R² of {0} on {1}", ranges=2),
    "band": RangeWord(statistics.band, "LOOKUP({2},{1},{0})", "{0} in the band of {1} that holds {2}", ranges=2),
    "interpolate": RangeWord(
        statistics.interpolate,
        f"IF({{2}}>MAX({{1}}),NA(),INDEX({{0}},{_STEP})+({{2}}-INDEX({{1}},{_STEP}))"
        f"*(INDEX({{0}},{_STEP}+1)-INDEX({{0}},{_STEP}))/(INDEX({{1}},{_STEP}+1)-INDEX({{1}},{_STEP})))",
        "{0} where {1} is {2}, by straight line",
        ranges=2,
    ),
    "held_sum": RangeWord(
        balancing.held_sum,
        balancing.HELD_SUM,
        "sum of {3} × [{0} × {4}, to {5} places, held from {1} to {2}]",
        ranges=4,
    ),
    "balance": RangeWord(
        balancing.balance,
        "",
        "smallest four-place m that brings the sum of {3} × [{0} × m, to {5} places, held from {1} to {2}] "
        "closest to {4}",
        ranges=4,
        in_cells=balancing.balance_in_cells,
    ),
    # A formula gives `rank` one range. The part before this row and the row's own figure are added to it.
    "rank": RangeWord(
        statistics.rank,
        "(1+SUMPRODUCT(ISNUMBER({0})*({0}<{2}))+SUMPRODUCT(ISNUMBER({1})*({1}={2})))",
        "rank from the lowest among {0}",
        ranges=2,
        paired=False,
    ),
}

# These narrow a range. They turn on keys alone, so a workbook just refers to the cells that are left.
NARROWING = {
    "latest": "the latest {1} of {0}",
    "earlier": "the earlier {0}",
    "later": "the later {0}",
}
