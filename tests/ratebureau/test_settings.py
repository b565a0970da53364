import pytest

from assets import catalog
from ratebureau import FilingError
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


@pytest.mark.parametrize(
    ("override", "said"),
    [
        ("indication.compromise_factor=-1", "indication.compromise_factor is -1"),
        ("indication.reforms[0].medical=x", "indication.reforms.0.medical is 'x'"),
        ("indication.trend.medicl.selected=0.06", "indication.trend.medicl is not a known key"),
        ("indication.trend.medical={points = 'x'}", "indication.trend.medical.points is 'x'"),
        ("effective_date=null", "effective_date is missing"),
    ],
)
def test_a_fault_is_laid_to_the_what_if_or_the_file_whichever_has_it(example, override, said):
    folder = example("de-2010")
    edit(folder / "filing.toml", "0.0709", "7.09")
    with pytest.raises(FilingError) as caught:
        catalog.open_filing(folder, [override])
    of_file, of_what_if = sorted(map(str, caught.value.findings), key=str.lower)
    assert of_file.startswith("filing.toml: indication.excess_loss_factor is 7.09")
    assert of_what_if.startswith(f"In the what-if, {said}")


def test_a_missing_summary_names_both_ways_to_provide_it(example):
    folder = example("de-2010")
    (folder / "inputs/loss_ratios.csv").unlink()
    (error,) = refused(folder)
    assert "inputs/loss_ratios.csv" in error.advice
    assert "inputs/policy_year_call" in error.advice
