"""Each word's Polars form against NumPy or a worked example, and its Excel form in LibreOffice."""

import ast
import re
import shutil
import subprocess
from contextlib import suppress

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ratebureau.columns import NUMBER, TEXT, WHOLE, Column
from ratebureau.exhibits.compute import compute
from ratebureau.exhibits.plans import evaluate
from ratebureau.exhibits.rows import each
from ratebureau.exhibits.tables import Exhibit, Input, Line
from ratebureau.exhibits.terms import from_stored, to_stored
from ratebureau.exhibits.vocabulary import NARROWING, SIGNS, WORDS
from ratebureau.findings import FilingError
from ratebureau.output.results import Results
from ratebureau.reports.workbook import write_workbook

YEAR, PART = Column("year", "Year", WHOLE), Column("part", "Part", WHOLE)
X, Y, W = [1, 2, 4, 7, 11], [1.5, 1.1, 1.5, 0.7, 2.0], [3, 1, None, 2, 4]
POINTS = Input(
    name="points",
    group="test",
    title="Points",
    description="",
    keys=[YEAR, PART],
    columns=[Column(name, name, NUMBER, optional=True) for name in "xyw"] + [Column("name", "Name", TEXT, True)],
)
# Two parts to each year, so that a range over the years is not one block of the workbook's cells.
ROWS = [
    {"year": 2020 + n, "part": part, "x": X[n], "y": Y[n], "w": W[n], "name": W[n] and "A"}
    for n in range(5)
    for part in (1, 2)
]
SLOPE, INTERCEPT = np.polyfit(X, Y, 1)

# Each formula, and what it gives in the five years.
WORKED = {
    "sum(points(year=ANY).w)": [10] * 5,
    "count(points(year=ANY).w)": [4] * 5,
    "count(points(year=ANY).name)": [4] * 5,
    "average(latest(points(year=ANY).y, 2))": [1.35] * 5,
    "average(latest(points(year=ANY).w, 3))": [3] * 5,
    "trimmed_average(points(year=ANY).y)": [4.1 / 3] * 5,
    "trimmed_average(latest(points(year=ANY).y, 2))": [1.35] * 5,
    "weighted_average(points(year=ANY).w, points(year=ANY).x)": [(3 + 2 + 14 + 44) / 21] * 5,
    "slope(points(year=ANY).y, points(year=ANY).x)": [SLOPE] * 5,
    "intercept(points(year=ANY).y, points(year=ANY).x)": [INTERCEPT] * 5,
    "r_squared(points(year=ANY).y, points(year=ANY).x)": [np.corrcoef(X, Y)[0, 1] ** 2] * 5,
    "slope((ln(p.y) for p in points(year=ANY) if p.y > 1), points(year=ANY).x)": [
        np.polyfit([1, 2, 4, 11], np.log([1.5, 1.1, 1.5, 2]), 1)[0]
    ]
    * 5,
    "sum(p.x for p in points(year=ANY) if p.y >= points.y)": [16, 18, 16, 25, 11],
    "running_sum(points(year=ANY).x)": np.cumsum(X),
    "running_product(points(year=ANY).y)": np.cumprod(Y),
    "product(earlier(points(year=ANY).x))": [1, 1, 2, 8, 56],
    "sum(later(points(year=ANY).x))": [24, 22, 18, 11, 0],
    "band(points(year=ANY).y, points(year=ANY).x, 2 * points.x)": [1.1, 1.5, 0.7, 2, 2],
    "interpolate(points(year=ANY).y, points(year=ANY).x, (points.x + 11) / 2)": np.interp((np.array(X) + 11) / 2, X, Y),
    "rank(this(year=ANY).y)": [3, 2, 4, 1, 5],
    "min(points.x, 3) + max(points.w, 2)": [4, 4, 5, 5, 7],
    "first(points.w, points(year=year + 1).w, 9)": [3, 1, 2, 2, 4],
    "1 if given(points.w) and (points.y > 1.2 or not points.x < 7) else 0": [1, 0, 0, 1, 1],
    "1 if agree(points.y, 1.50004) else 0": [1, 0, 1, 0, 0],
    "round(sqrt(abs(0 - exp(2 * ln(points.x)))) / 8, 2)": [0.13, 0.25, 0.5, 0.88, 1.38],
    "round_up(points.y * 1.1, 1)": [1.7, 1.3, 1.7, 0.8, 2.2],
    "round_down(points.y * 1.1, 1)": [1.6, 1.2, 1.6, 0.7, 2.2],
    # Twice y, with the first held to 2.
    "held_sum(points(year=ANY).y, points(year=ANY).y, (p.x + 1 for p in points(year=ANY)), points(year=ANY).x, 2, 2)": [
        2 * 1 + 2.2 * 2 + 3 * 4 + 1.4 * 7 + 4 * 11
    ]
    * 5,
    # The least that still takes the last y, 2, to 4.00.
    "balance(points(year=ANY).y, points(year=ANY).y, (p.x + 1 for p in points(year=ANY)), points(year=ANY).x,"
    " 72.2, 2)": [1.9975] * 5,
    "years_between(new_year(2020), year_later(new_year(year)))": [1, 2, 3, 4, 5],
    "written_after((year - 2021) / 2)": [1, 1, 0.5, 0, 0],
    "earned_after((year - 2020) / 2)": [1, 0.875, 0.5, 0.125, 0],
    "written_and_earned_after(0.5, (year - 2020) / 2)": [0.5, 0.5, 0.375, 0.125, 0],
}


def worked_out(*formulas):
    lines = [Line("", f"line_{n}", "Line", NUMBER, text, rounded=False) for n, text in enumerate(formulas)]
    copy = Line("", "y", "y", NUMBER, "points.y")
    exhibit = Exhibit(
        name="figures",
        group="test",
        title="",
        description="",
        keys=POINTS.keys,
        rows=each("points"),
        lines=[*lines, copy],
    )
    points = POINTS.sheet("supplied", POINTS.columns, ROWS)
    points.places = [("points.csv", row) for row in range(2, 12)]
    sheet = compute(exhibit, {"points": points})
    return {"points": points, "figures": sheet}


def test_every_word_is_tried_here():
    calls = {node.func.id for text in WORKED for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Call)}
    assert {*WORDS, *NARROWING} - calls == {*SIGNS, "if", "and", "or", "not"}


@pytest.mark.parametrize("formula", WORKED)
def test_the_polars_form(formula):
    assert worked_out(formula)["figures"].values["line_0"][::2] == pytest.approx(WORKED[formula])


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not on the PATH")
def test_the_excel_forms(tmp_path):
    manifest = {"state": "XX", "effective_date": "2027-01-01", "synthetic": False, "what_if": [], "set_aside": []}
    results = Results(manifest | {"assumptions": {}}, worked_out(*WORKED), {"test": "Test"}, [])
    write_workbook(results, tmp_path / "book.xlsx")
    openpyxl.load_workbook(tmp_path / "book.xlsx").save(tmp_path / "book.xlsx")  # This drops the saved values.
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        tmp_path / "out",
        tmp_path / "book.xlsx",
    ]
    subprocess.run(command, check=True, capture_output=True)
    page = openpyxl.load_workbook(tmp_path / "out/book.xlsx", data_only=True).worksheets[1]
    rows = [row for row in page.iter_rows(values_only=True) if row[0] in range(2020, 2025) and row[1] == 1]
    for number, (formula, expected) in enumerate(WORKED.items()):
        assert [row[2 + number] for row in rows] == pytest.approx(expected), formula


@pytest.mark.parametrize(
    ("formula", "said"),
    [
        ("points.x / (points.x - 4)", "divisor of zero"),
        ("points.w + 1", "is blank"),
        ("points(year=year + 1).x", "no row for year 2025"),
        ("interpolate(points(year=ANY).y, points(year=ANY).x, 11.5)", "can't be worked out"),
        ("band(points(year=ANY).y, points(year=ANY).x, 0.5)", "can't be worked out"),
        ("0 * ln(points.x - 1)", "can't be worked out"),
        ("min(1 / (points.x - 4), 0)", "divisor of zero"),
    ],
)
def test_an_error_never_becomes_a_figure(formula, said):
    with pytest.raises(FilingError, match=said):
        worked_out(formula)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("first(points.x, 9) * (2 if points.y > 9 else 1)", "x"),
        ("first(points.w, points.x)", "w; for 2022, x"),
        ("points.x if points.x > 1 else points.y + 0", "x; for 2020, y"),
        ("sum(p.x for p in points(year=ANY) if p.x > 0)", "sum of x"),
        ("sum(p.x for p in points(year=ANY) if p.x > 0 and p.y > 1)", "sum of x with y above 1"),
    ],
)
def test_a_footnote_follows_the_figures(formula, words):
    assert worked_out(formula)["figures"].formula("line_0") == words


@pytest.mark.parametrize("formula", WORKED)
def test_every_word_has_a_footnote_in_plain_words(formula):
    words = worked_out(formula)["figures"].formula("line_0")
    assert words
    assert not re.search(r"_|\bif\b|\belse\b|ANY", words)


def _grown(inner):
    pairs = st.tuples(inner, inner)
    return st.one_of(
        *(
            pairs.map(lambda both, form=form: form.format(*both))
            for form in ("({} + {})", "({} - {})", "({} * {})", "({} / {})")
        ),
        pairs.map(lambda both: "max({}, {})".format(*both)),
        st.tuples(inner, inner, inner).map(lambda three: "({} if {} > 2 or year == 2021 else {})".format(*three)),
        inner.map("abs({})".format),
    )


@given(st.recursive(st.sampled_from(["points.x", "points.y", "year", "2", "0", "-1.5"]), _grown, max_leaves=8))
def test_any_formula_agrees_with_python_and_with_its_own_stored_terms(formula):
    class Point(dict):
        __getattr__ = dict.get

    expected = []
    for row in ROWS:
        with suppress(ZeroDivisionError):
            expected.append(eval(formula, {"points": Point(row), "year": row["year"]}))
    if len(expected) < len(ROWS):
        with pytest.raises(FilingError):
            worked_out(formula)
        return
    sheets = worked_out(formula)
    assert sheets["figures"].values["line_0"] == pytest.approx(expected)
    term = from_stored(to_stored(sheets["figures"].term("line_0", 4)))
    assert evaluate(term, sheets) == pytest.approx(expected[4])


@pytest.mark.parametrize("formula", ["__import__('os')", "points.x[0]", "lambda: 1", "[1]", "points.x.real", "1 +"])
def test_anything_else_is_not_a_formula(formula):
    with pytest.raises((SyntaxError, AssertionError)):
        worked_out(formula)
