"""What the first release stored opens whole, and what was written against it still works."""

import shutil

import pytest
from typer.main import get_command
from typer.testing import CliRunner

import ratebureau
from pipelines.cli.commands import app
from pipelines.workspace.roll_forward import roll_forward
from ratebureau.filing.loading import as_overrides
from tests.releases.conftest import AS_WHAT_IF, upgraded
from tests.support.filings import built, edit, figures, refused

OPTIONS = {
    "run": {"--out", "--set", "--memory-limit", "--verbose", "-v"},
    "verify": {"--verbose"},
    "explain": {"--row", "--depth", "--records"},
    "diff": {"--out"},
    "new": {"--study", "--records", "--state", "--effective-date"},
    "roll-forward": set(),
    "synthesize": {"--claims", "--seed", "--wcstat"},
    "demo": {"--verbose"},
    "ui": {"--port", "--verbose"},
}


def said(*arguments):
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0
    return done.stdout


def test_every_command_and_option_is_still_there():
    commands = get_command(app).commands
    for name, options in OPTIONS.items():
        assert options <= {option for parameter in commands[name].params for option in parameter.opts}


@pytest.mark.parametrize("name", ["de-2010", "call", "units"])
def test_a_filing_gives_the_same_figures_and_tables_over_its_old_output(released, name):
    folder = released / name
    old = (folder / "output/figures.csv").read_text().splitlines()
    columns = {table: ratebureau.read_table(folder, table).columns for table in ratebureau.tables(folder)}
    built(upgraded(folder))
    assert set(old) <= set((folder / "output/figures.csv").read_text().splitlines())
    for table, names in columns.items():
        assert set(names) <= set(ratebureau.read_table(folder, table).columns), table


def test_an_output_is_explained_compared_and_loaded(released):
    explained = said("explain", released / "de-2010", "rate_level_changes", "residual_indicated")
    assert "0.9726 × 0.9983" in explained
    assert "inputs/loss_ratios.csv, row" in explained
    assert "fatal" in said(
        "explain", released / "units", "losses_by_injury", "medical", "--row", "2022/death", "--records"
    )
    longer = AS_WHAT_IF | {"financial_calls.tail.paid_medical": 1.25}
    whole = built(released / "call", released / "b", as_overrides(longer))
    assert "Development and tail" in said("diff", released / "call", released / "b", "--out", released)
    model = ratebureau.load(released / "call")
    assert (
        model.table("rate_level_changes")
        .drop("indicated")
        .equals(ratebureau.read_table(released / "call", "rate_level_changes"))
    )
    changed = model.what_if(longer).table("rate_level_changes")
    assert changed["residual_indicated"].item() == whole["rate_level_changes", "", "residual_indicated"]


def test_a_filed_output_rolls_forward_and_a_rolled_filing_still_waits(released):
    edit(released / "call/filing.toml", "effective_date", "filed = true\neffective_date")
    before = figures(released / "call/output")
    assert roll_forward(released / "call", released / "again").waiting_for
    assert figures(released / "call/output") == before
    assert "inputs/policy_year_call has not arrived" in " ".join(map(str, refused(released / "call-next")))


def test_the_python_api(released):
    shutil.rmtree(released / "de-2010/output")
    output = ratebureau.run(
        released / "de-2010", released / "b", what_if={"indication.benefit_change": 1.0}, memory_limit="1GB"
    )
    assert "trend_fits" in ratebureau.tables(output)
    assert ratebureau.read_table(output, "rate_level_changes")["residual_indicated"].item() == 0.9726
