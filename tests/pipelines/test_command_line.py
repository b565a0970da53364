import json
import os
import re
import subprocess
import sys

import pytest

import ratebureau
from tests.support.filings import EXAMPLES, PUBLISHED, command, edit, figures

WHAT_IF = "indication.trend.medical.selected=0.06"


def test_verify_ties_out_a_published_filing():
    done, count = command("verify", EXAMPLES / "de-2006"), PUBLISHED["de-2006"]
    assert (done.returncode, done.stdout.strip()) == (0, f"{count} of {count} published figures tie out.")


def test_a_difference_warns_in_a_run_and_fails_verify(example):
    folder = example("de-2010")
    edit(folder / "published.csv", "residual_compromise,0.9625", "residual_compromise,0.9626")
    done = command("run", folder)
    assert done.returncode == 0
    assert all(text in done.stdout for text in ("-3.75%", "comes to 0.9625", "135 of 136", "Supplied in inputs"))
    assert "dagster" not in (done.stdout + done.stderr).lower()
    assert command("verify", folder).returncode == 1


def test_a_failed_run_names_its_cause(example):
    folder = example("de-2010")
    edit(folder / "inputs/loss_ratios.csv", "0.4542", "O.4542")
    done = command("run", folder)
    assert done.returncode == 1
    assert "inputs/loss_ratios.csv, row 3, column indemnity, value 'O.4542'" in done.stderr


def test_a_what_if_is_marked_and_never_replaces_the_filings_output(example, tmp_path):
    folder = example("de-2010")
    assert "never replaces" in command("run", folder, "--set", WHAT_IF).stderr
    assert not (folder / "output/figures.csv").exists()
    out = ratebureau.run(folder, tmp_path / "what-if", what_if={"indication.trend.medical.selected": 0.06})
    assert figures(out)["trend_rates", "medical/2", "rate"] == 0.042
    assert json.loads((out / "manifest.json").read_text())["what_if"] == [WHAT_IF]
    assert WHAT_IF in (out / "index.html").read_text(encoding="utf-8")
    assert (
        "--set: indication.trend.medical.selected"
        in command("explain", out, "trend_fits", "selected", "--row", "medical").stdout
    )


def test_explain_reaches_assumptions_and_input_rows(finished):
    folder = finished("de-2010")
    whole = command("explain", folder, "rate_level_changes", "residual_compromise").stdout
    for text in ("0.9709 × 0.99135", "filing.toml: indication.compromise_factor", "inputs/loss_ratios.csv, row 8"):
        assert text in whole
    assert (
        "loss_ratios.csv"
        not in command("explain", folder, "rate_level_changes", "residual_compromise", "--depth", 2).stdout
    )
    assert (
        "Did you mean residual_compromise" in command("explain", folder, "rate_level_changes", "residual_comp").stderr
    )


def test_explain_lists_the_records_that_add_up_to_a_figure(finished):
    folder = finished("synthetic")
    arguments = ("explain", folder, "losses_by_injury", "medical", "--row", "2022/major")
    assert re.search(r"inputs/unit_claims \(\d+ files, .* column incurred_medical", command(*arguments).stdout)
    _, *records = command(*arguments, "--records").stdout.splitlines()
    listed = sum(float(record.split(",")[-1]) for record in records)
    assert listed == figures(folder / "output")["losses_by_injury", "2022/major", "medical"] > 0


def test_explain_warns_when_the_filing_has_changed_since(synthetic):
    edit(synthetic / "filing.toml", "compromise_factor = 1.0", "compromise_factor = 0.9")
    assert "filing.toml was changed" in command("explain", synthetic, "expense_loading", "lae_ratio").stderr


def test_redirected_output_loses_no_character_under_an_old_code_page(tmp_path):
    done = command("status", tmp_path / "Łódź − 料率", env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "Łódź − 料率 holds no filings" in done.stderr


def test_status_loads_no_heavy_library(finished):
    probe = "import sys; from pipelines.cli.status import *; status(Path(sys.argv[1])); print(sys.modules.keys())"
    said = subprocess.check_output([sys.executable, "-c", probe, finished("de-2010").parent], text=True)
    assert "Residual market rates, after compromise: -3.75%" in said
    assert not [name for name in ("dagster", "polars", "duckdb") if repr(name) in said]


def test_help_loads_no_heavy_library():
    probe = "import sys, pipelines.cli; print({'dagster', 'polars', 'duckdb', 'pydantic'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True).strip() == "set()"
    assert command("--version").stdout.startswith("ratebureau 0.")


@pytest.mark.parametrize("arguments", [("run",), ("explain", "a", "b"), ("diff", "b"), ("ui",), ("status",)])
def test_a_folder_that_is_not_there_is_named(tmp_path, arguments):
    done = command(arguments[0], "nowhere", *arguments[1:], cwd=tmp_path)
    assert done.returncode == 1
    assert "nowhere" in done.stderr
    assert not list(tmp_path.iterdir())


def test_the_python_api_reads_tables_and_raises_faults(finished, tmp_path):
    assert "trend_fits" in ratebureau.tables(finished("de-2010"))
    assert ratebureau.read_table(finished("de-2010"), "trend_fits")["selected"].to_list() == [0.009, 0.072, -0.088]
    with pytest.raises(ratebureau.FilingError, match="Did you mean trend_fits"):
        ratebureau.read_table(finished("de-2010"), "trend_fit")
    with pytest.raises(ratebureau.FilingError, match=r"has no filing\.toml"):
        ratebureau.run(tmp_path)


def test_a_memory_limit_is_a_size(tmp_path):
    arguments = ("run", EXAMPLES / "de-2006", "--out", tmp_path, "--memory-limit")
    assert "such as 2GB" in command(*arguments, "2").stderr
    assert command(*arguments, "1.5 gb").returncode == 0
