"""Pricing a change in benefits."""

from datetime import date

import pytest

from pipelines.workspace.amendment import amend
from pipelines.workspace.order import approve
from pipelines.workspace.roll_forward import roll_forward
from tests.support.class_tables import column, worked
from tests.support.filings import built, command, edit, figures, filing, read, refused, warnings, write
from tests.support.printing import recalculates

# Werner and Modlin, Basic Ratemaking, 5th edition, table 6.6.
WAGES = "lower_bound,workers,wages\n0,7,3000\n500,24,16252\n750,27,23950\n1000,19,23048\n1250,12,16500\n1500,11,17250"
HEAD = "effective_date,injury_type,rate,minimum,maximum,average_wage,minimum_wage_share"
BEFORE = "2009-07-01,all,0.667,500,1000,,"
LOWER_MAXIMUM = "2011-06-01,all,0.667,500,833,,"
FEES = "effective_date,service,share,change\n2011-06-01,Physicians,0.4,0.1\n2011-06-01,Other,0.6,0"


def alone(folder, *formulas, **tables):
    given = {"wage_distribution": WAGES, "benefit_formulas": "\n".join([HEAD, BEFORE, *formulas])}
    return filing(folder, "[benefits]", **given | tables)


def in_2010(folder):
    """The 2010 filing, with the book's change half a year in, and with no typed change."""
    (folder / "published.csv").unlink()
    edit(folder / "filing.toml", "[indication]", "[benefits]\n[indication]")
    text = (folder / "filing.toml").read_text(encoding="utf-8").replace("\nbenefit_change", "\n# benefit_change")
    (folder / "filing.toml").write_text(text, encoding="utf-8")
    write(folder, "wage_distribution", WAGES)
    write(folder, "benefit_formulas", "\n".join([HEAD, BEFORE, LOWER_MAXIMUM]))
    write(folder, "fee_schedule_changes", FEES)
    return folder


def test_the_published_example(tmp_path, recalculated):
    ours = built(folder := alone(tmp_path, LOWER_MAXIMUM))
    found = [ours["benefit_effects", "2011-06-01/all", name] for name in ("current", "proposed", "effect")]
    assert found == [68_854, 66_007, -0.0413]
    assert not warnings(folder)
    assert recalculates(folder, recalculated)


def test_wages_are_scaled_and_a_minimum_may_be_limited_to_a_share_of_the_wage(tmp_path):
    # At double the wages, only the first band is under the maximum of 1,000: 4,002 + 21,680 + 69 × 1,000.
    ours = worked(alone(tmp_path / "a", "2011-06-01,all,0.667,500,5000,2000,"))
    assert column(ours, "benefit_effects", "current") == {"2011-06-01/all": 4_002 + 21_680 + 69_000}
    assert column(ours, "benefit_effects", "proposed")["2011-06-01/all"] == pytest.approx(0.667 * 200_000, abs=3)
    # The first band's minimum of 3,500 falls to 90% of its wages.
    ours = worked(alone(tmp_path / "b", "2011-06-01,all,0.667,500,1000,,0.9"))
    assert column(ours, "benefit_effects", "proposed") == {"2011-06-01/all": 68_854 - 3_500 + 2_700}


def test_injury_types_are_weighted_and_keep_their_own_formulas(tmp_path):
    weights = "injury_type,indemnity\ndeath,10\nmajor,50\nminor,40"
    formulas = ("2010-07-01,death,0.667,500,833,,", LOWER_MAXIMUM, "2012-07-01,death,0.667,500,1000,,")
    ours = worked(alone(tmp_path, *formulas, benefit_weights=weights))
    expected = {"2010-07-01": -0.0041, "2011-06-01": -0.0372, "2012-07-01": round(0.1 * (68_854 / 66_007 - 1), 4)}
    assert column(ours, "priced_benefit_changes", "indemnity_change") == expected


def test_the_effects_reach_line_8_and_a_typed_value_wins(example, figures_only):
    ours = built(folder := in_2010(example("de-2010")))
    share = (
        ours["projected_loss_ratios", "indemnity", "projected"] / ours["projected_loss_ratios", "total", "projected"]
    )
    derived = pytest.approx(1 + 0.875 * (share * -0.0413 + (1 - share) * 0.04), abs=0.0001)
    assert ours["rate_level_changes", "", "benefit_change"] == derived
    stepped = next(row for (table, row, _) in ours if table == "sensitivities" and "benefit" in row)
    assert ours["sensitivities", stepped, "swing"] == pytest.approx(0.02 * 0.9726, abs=0.0002)

    edit(folder / "filing.toml", "# benefit_change =", "benefit_change =")
    ours = built(folder)
    assert (
        ours["rate_level_changes", "", "benefit_change"] == ours["benefit_change_compared", "total", "typed"] == 0.9983
    )
    assert ours["benefit_change_compared", "total", "derived"] == derived
    assert ["differs from the derived" in found["message"] for found in warnings(folder)] == [True]

    edit(folder / "filing.toml", "\nbenefit_change =", "\n# benefit_change =")
    write(folder, "benefit_levels", "effective_date,indemnity_change,medical_change\n2011-06-01,0.08,0.08")
    assert built(folder)["rate_level_changes", "", "benefit_change"] == 1.07
    assert ["differs from the derived" in found["message"] for found in warnings(folder)] == [True]


@pytest.mark.parametrize(
    ("table", "text", "words", "row"),
    [
        ("benefit_formulas", f"{HEAD}\n{BEFORE}\n2011-06-01,all,0.667,900,833,,", "minimum is above the maximum", 3),
        ("wage_distribution", WAGES.replace("16252", "677"), "outside the band", 3),
        ("wage_distribution", WAGES.replace("23950", "29950"), "outside the band", 4),
        ("fee_schedule_changes", FEES.replace("0.6", "0.5"), "don't add up to 1", None),
    ],
)
def test_faulty_tables(tmp_path, table, text, words, row):
    (error,) = refused(alone(tmp_path, LOWER_MAXIMUM, **{table: text}))
    assert words in error.message
    assert (error.file, error.row) == (f"inputs/{table}.csv", row or error.row)


def test_unweighted_formulas_stop_an_indication_and_a_missing_table_is_named(example):
    folder = in_2010(example("de-2010"))
    write(folder, "benefit_formulas", "\n".join([HEAD, BEFORE, LOWER_MAXIMUM.replace("all", "death")]))
    assert "inputs/benefit_weights" in refused(folder)[0].advice
    (folder / "inputs/wage_distribution.csv").unlink()
    assert "needs inputs/wage_distribution" in refused(folder)[0].message


def test_the_synthetic_indication_leads_to_the_wages_and_the_yield(finished):
    tree = command("explain", finished("synthetic"), "rate_level_changes", "residual_indicated").stdout
    assert "inputs/wage_distribution.csv" in tree
    assert "profit.investment_yield" in tree


def test_an_amendment_prices_a_new_formula_and_next_year_keeps_it(synthetic, tmp_path, figures_only):
    approve(synthetic, order := tmp_path / "approved", 0)
    built(order)
    amend(order, law := tmp_path / "law", date(2027, 9, 1))
    path = law / "inputs/benefit_formulas.csv"
    path.write_text(path.read_text() + "2027-09-01,all,0.7,300,1200,,\n")
    ours = built(law)
    assert (
        0.02
        < ours["law_effects", "indemnity", "factor"] - 1
        == pytest.approx(
            ours["benefit_effects", "2027-09-01/all", "effect"] * ours["benefit_effects", "2027-09-01/all", "weight"],
            abs=1e-4,
        )
    )
    assert ours["law_effects", "medical", "factor"] == 1
    plan = roll_forward(law, following := tmp_path / "next")
    formulas = read(following, "benefit_formulas")
    assert [row["effective_date"] for row in formulas][-2:] == ["2027-07-01", "2027-09-01"]
    assert float(formulas[-1]["average_wage"]) == pytest.approx(
        figures(law / "output")["formula_changes", "2027-09-01/all", "table_wage"]
    )
    assert len(read(following, "benefit_levels")) == len(read(synthetic, "benefit_levels"))
    assert "indication.benefit_change" not in plan.filing.settings.awaiting
    assert {"inputs/wage_distribution", "profit.investment_yield"} <= {*plan.filing.settings.review}
