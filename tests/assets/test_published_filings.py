import random
from itertools import pairwise

import duckdb
import pytest

from tests.support.filings import PUBLISHED, assert_published, built, edit, figures, read, refused, warnings, write


@pytest.mark.parametrize(("name", "count"), PUBLISHED.items())
def test_every_printed_figure_ties_out_without_published_csv(example, name, count):
    folder = example(name)
    (folder / "published.csv").unlink()
    assert assert_published(built(folder), name) == count


@pytest.mark.parametrize("name", PUBLISHED)
def test_row_and_column_order_carry_no_meaning(example, finished, name):
    folder, shuffler = example(name), random.Random(7)
    for path in (folder / "inputs").iterdir():
        table = read(folder, path.stem)
        columns = shuffler.sample(list(table[0]), len(table[0]))
        write(folder, path.stem, [{c: row[c] for c in columns} for row in shuffler.sample(table, len(table))])
    built(folder)
    assert (folder / "output/figures.csv").read_bytes() == (finished(name) / "output/figures.csv").read_bytes()


def test_each_table_is_in_the_database(finished):
    output = finished("de-2010") / "output"
    with duckdb.connect(output / "filing.duckdb", read_only=True) as db:
        assert {table for table, _, _ in figures(output)} <= {name for (name,) in db.sql("show tables").fetchall()}
        assert db.sql("select residual_compromise from rate_level_changes").fetchall() == [(0.9625,)]


@pytest.mark.parametrize("years", [["2000"], ["1998", "1999", "2000"]])
def test_years_with_no_death_claims(example, years):
    folder = example("de-2003")
    none = {"claim_count": 0, "indemnity": 0, "medical": 0}
    table = read(folder, "losses_by_injury")
    write(
        folder,
        "losses_by_injury",
        [row | none if row["injury_type"] == "death" and row["policy_year"] in years else row for row in table],
    )
    ours = built(folder)
    assert ours["developed_losses", "2000/death", "developed_losses"] == 0
    assert ("average_severities", "2000/death", "severity") not in ours
    assert 0.5 <= ours["hazard_group_relativities", "IV", "selected"] < 1


def test_two_medical_trend_changes_compound_piecewise(example):
    folder = example("de-2010")
    edit(folder / "filing.toml", "add = -0.018 }", "add = -0.018 }, { from = 2010-06-01, rate = 0.0 }")
    ours = built(folder)
    # From 1 January 2006: 32 months at 7.2%, 21 at 5.4%, and 18 at nothing.
    factors = [round(1.072**2.6667, 4), round(1.054**1.75, 4), 1]
    assert [ours["trend_periods", f"medical/2005/{n}", "factor"] for n in (1, 2, 3)] == factors
    assert ours["trend_factors", "medical/2005", "factor"] == round(factors[0] * factors[1], 4)


def test_with_no_selection_the_indicated_value_stands_in(example):
    folder = example("de-2007")
    edit(folder / "filing.toml", "selected = 0.0125", "")
    ours = built(folder)
    assert ours["uncollectible_provision", "", "selected"] == ours["uncollectible_averages", "all", "ratio"]


def test_table_b_carries_the_printed_formulas_on(finished):
    ours = figures(finished("de-2006") / "output")
    table = {}
    for (name, row, column), value in ours.items():
        if name == "table_b":
            table.setdefault(int(row), {})[column] = value
    intervals = [table[number] for number in sorted(table)]
    start, end = list(intervals[0])[:2]
    assert (intervals[0][start], intervals[0]["credibility"]) == (0, 0.05)
    assert intervals[0][end] == ours["experience_rating_parameters", "", "first_interval_end"]
    assert all(after[start] == before[end] + 1 for before, after in pairwise(intervals))
    assert (intervals[-1][start], intervals[-1]["credibility"]) == (7_060_625, 1)


def test_a_key_that_another_table_lacks_is_an_error(example):
    folder = example("de-2003")
    write(
        folder,
        "countrywide_severities",
        [r for r in read(folder, "countrywide_severities") if r["hazard_group"] != "II"],
    )
    (error,) = refused(folder)
    assert "countrywide_severities" in str(error)
    assert "II" in str(error)


def test_a_zero_that_would_be_divided_by_names_its_cell(example):
    folder = example("de-2010")
    edit(folder / "inputs/claim_frequency.csv", "1996,29.44", "1996,0")
    error = refused(folder)[0]
    assert (error.file, error.row, error.column) == ("inputs/claim_frequency.csv", 2, "frequency")


def test_shares_that_do_not_add_to_one_block_the_filing(example):
    folder = example("de-2003")
    edit(folder / "filing.toml", "fixed_expenses = 0.1609", "fixed_expenses = 0.2609")
    assert [error.table for error in refused(folder)] == ["deductible_expenses"]


def test_a_surprising_figure_only_warns(example):
    folder = example("de-2010")
    edit(folder / "filing.toml", "permissible_loss_and_lae_ratio = 0.7440", "permissible_loss_and_lae_ratio = 0.3")
    built(folder)
    assert "rate_level_changes" in {row["table"] for row in warnings(folder)}


def test_a_zero_is_traced_through_several_exhibits_to_its_input(example):
    folder = example("de-2007")
    edit(folder / "inputs/expense_constant_base.csv", "142059512", "0")
    assert [(error.row, error.column) for error in refused(folder)] == [(2, "net_premium")]


@pytest.mark.parametrize(
    ("name", "table"),
    [("de-2007", "pool_experience"), ("de-2007", "adjustment_expenses"), ("de-2010", "industry_group_ratios")],
)
def test_a_row_left_out_of_an_average_warns(example, name, table):
    folder = example(name)
    first, _, *others = read(folder, table)
    write(folder, table, [first, *others])
    built(folder)
    assert table in {row["table"] for row in warnings(folder)}
