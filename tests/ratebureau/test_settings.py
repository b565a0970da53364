import pytest

from tests.support.filings import edit, refused


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("excess_loss_factor", "exces_loss_factor", "Did you mean excess_loss_factor"),
        ("[indication.trend.medical]", "[indication.trend.medicl]", "Did you mean medical"),
        ("points = 7", "points = 7\ncompromise_factor = 1", "belongs under [indication]"),
        ("0.0709", "7.09", "0.072 for 7.2%"),
        ("0.0709", '"0.0709"', "without quotes"),
        ("0.0709", "7.09%", "line"),
        ("0.0709", "nan", "excess_loss_factor"),
        ("format_version = 1", "format_version = 2", "Upgrade ratebureau"),
        ("add = -0.018", "add = -0.018, rate = 0.05", "exactly one of"),
    ],
)
def test_a_fault_in_filing_toml_says_what_to_do(example, old, new, said):
    folder = example("de-2010")
    edit(folder / "filing.toml", old, new)
    assert said in " ".join(map(str, refused(folder)))


def test_a_missing_summary_names_both_ways_to_provide_it(example):
    folder = example("de-2010")
    (folder / "inputs/loss_ratios.csv").unlink()
    (error,) = refused(folder)
    assert "inputs/loss_ratios.csv" in error.advice
    assert "inputs/policy_year_call" in error.advice
