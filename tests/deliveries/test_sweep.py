"""Spoils the synthetic state in one way after another. The rates stay within a point, or a finding names the cause."""

import tomllib
from random import Random

import pytest

from checks.deliveries.slips import SIBLINGS
from ratebureau.filing.loading import as_overrides, revised
from ratebureau.findings import FilingError
from tests.support.slips import Spoiler, Tried

POINT = 0.01
OF_THE_RATES = ("financial_calls", "indication", "expenses", "excess_losses", "hazard_groups", "unit_statistical")


@pytest.fixture(scope="module")
def spoiler(finished, tmp_path_factory):
    return Spoiler(finished("synthetic"), tmp_path_factory.mktemp("spoiled"))


@pytest.fixture(scope="module")
def keys(finished):
    return dict(keys_of(tomllib.loads((finished("synthetic") / "filing.toml").read_text(encoding="utf-8"))))


def unnamed_in_a_call(spoiler, extract, count, seed, factor=10):
    """Larger carriers and later valuations are drawn more often, as only they can move the rates."""
    random, rows = Random(seed), spoiler.rows(extract).to_dicts()
    size = next(iter(SIBLINGS[extract]))
    weights = [float(row[size]) * 2 ** (row.get("valuation_year", 2025) - 2025) for row in rows]
    for row in random.choices(rows, weights, k=count):
        column, place = random.choice(list(SIBLINGS[extract])), {key: row[key] for key in ("source_file", "source_row")}
        tried = spoiler.with_cell(extract, column, lambda value: value * factor, always=False, **place)
        named = [(found.file, found.row, found.column) for found in tried.findings if found.severity == "error"]
        if tried.move > POINT and named != [(*place.values(), column)]:
            yield extract, row["source_row"], column, round(tried.move, 4), named


def unnamed_in_typed_tables(spoiler, count, seed, factor=10):
    cells = spoiler.typed_cells()
    for name, column, row in Random(seed).sample(cells, min(count, len(cells))):
        tried = spoiler.with_typed_cell(name, column, row, factor)
        if tried.move > POINT and not any(name in found.file for found in tried.findings):
            yield name, column, row, round(tried.move, 4), len(tried.findings)


def keys_of(settings, within=""):
    for name, value in settings.items():
        yield f"{within}{name}", value
        if isinstance(value, dict):
            yield from keys_of(value, f"{within}{name}.")


def is_silent(tried):
    return tried.move > POINT and not tried.findings


def with_key(spoiler, key, value):
    try:
        settings = revised(spoiler.clean.settings, as_overrides({key: value}))
    except FilingError as error:
        return Tried(0, list(error.findings))
    return spoiler.what_if(settings) or spoiler.whole_run(as_overrides({key: value}))


@pytest.mark.parametrize(
    ("extract", "count"), [("policy_year_call", 10), ("large_claims", 3), ("expense_call", 4), ("pool_call", 3)]
)
def test_an_extra_zero_in_a_call(spoiler, extract, count):
    assert list(unnamed_in_a_call(spoiler, extract, count, seed=1)) == []


def test_an_extra_zero_in_a_typed_table(spoiler):
    assert list(unnamed_in_typed_tables(spoiler, 30, seed=1)) == []


def test_each_ratio_of_the_settings_times_ten(spoiler, keys):
    ratios = {key: value for key, value in keys.items() if isinstance(value, float) and key.startswith(OF_THE_RATES)}
    assert len(ratios) > 15
    assert [key for key, value in ratios.items() if is_silent(with_key(spoiler, key, round(value * 10, 9)))] == []


@pytest.mark.usefixtures("figures_only")
def test_each_key_left_out(spoiler, keys):
    own = [key for key in keys if "." in key and key.startswith(OF_THE_RATES)]
    assert [key for key in own if is_silent(with_key(spoiler, key, None))] == []


@pytest.mark.usefixtures("figures_only")
def test_each_input_left_out(spoiler):
    assert [name for name in spoiler.run.files if is_silent(spoiler.without(name))] == []
