from calendar import monthrange
from datetime import date
from pathlib import Path

import chainladder as cl
import pandas as pd
import pytest

from tests.support.filings import built, filing, refused, warnings, write
from tests.support.records import call_filing, tails

PLAIN = {("10001", 2020): [100, 200, 220], ("10001", 2021): [100, 300], ("10001", 2022): [100]}


def ratio(ours, year, age):
    return ours.get(("link_ratios", f"paid_indemnity/{year}/{age}", "ratio"))


def factor(ours, age, column):
    return ours["development_factors", f"paid_indemnity/{age}", column]


@pytest.fixture(scope="module")
def schedule_p():
    data = pd.read_csv(Path(cl.__file__).parent / "utils/data/clrd.csv")
    return data[data["LOB"] == "wkcomp"]


@pytest.mark.parametrize(("average", "latest"), [("simple", None), ("volume", None), ("volume", 3), ("simple", 5)])
def test_development_equals_chainladder_on_schedule_p(tmp_path, schedule_p, average, latest):
    incurred = next(name for name in schedule_p if name.startswith("Incur"))
    call = [
        {
            "carrier": row["GRCODE"],
            "policy_year": row["AccidentYear"],
            "valuation_year": row["DevelopmentYear"],
            "standard_premium": row["EarnedPremDIR"] * 1000,
            **dict.fromkeys(("paid_indemnity", "paid_medical"), row["CumPaidLoss"] * 1000),
            **dict.fromkeys(("incurred_indemnity", "incurred_medical"), row[incurred] * 1000),
            "indemnity_claims": int(row["EarnedPremDIR"] != 0),
        }
        for row in schedule_p.to_dict("records")
    ]
    settings = f'[financial_calls]\nlae_ratio = 0.1\naverage = "{average}"\n{tails()}'
    settings += f"latest = {latest}" * bool(latest)
    ours = built(filing(tmp_path, settings, "1999-01-01", policy_year_call=call))
    for measure, column in (("paid_indemnity", "CumPaidLoss"), ("incurred_medical", incurred)):
        triangle = cl.Triangle(schedule_p, "AccidentYear", "DevelopmentYear", column, cumulative=True)
        developed = cl.Development(average=average, n_periods=latest or -1).fit_transform(triangle)
        links = [ours["development_factors", f"{measure}/{age}", "average"] for age in range(12, 120, 12)]
        assert links == pytest.approx(list(developed.ldf_.values.ravel()[:9]), abs=1e-4)
        ultimates = [ours["ultimates", f"{measure}/{year}", "ultimate"] / 1000 for year in range(1988, 1998)]
        assert ultimates == pytest.approx(list(cl.Chainladder().fit(developed).ultimate_.values.ravel()), rel=4e-4)
    assert {"paid above incurred", "negative amount", "year of zeros"} <= {row["edit"] for row in warnings(tmp_path)}


def test_a_zero_is_a_value_though_chainladder_drops_it(tmp_path):
    """A year that grows from nothing is real development. Dropping it understates the factor."""
    paid = PLAIN | {("10001", 2021): [0, 300]}
    ours = built(call_filing(tmp_path, paid, 'average = "volume"'))
    assert ratio(ours, 2021, 12) is None
    assert factor(ours, 12, "average") == (200 + 300) / (100 + 0)
    cells = [(year, year + lag, amount) for (_, year), row in paid.items() for lag, amount in enumerate(row)]
    triangle = cl.Triangle(pd.DataFrame(cells, columns=["a", "b", "c"]), "a", "b", "c", cumulative=True)
    assert cl.Development(average="volume").fit(triangle).ldf_.values.ravel()[0] == pytest.approx(2)


@pytest.mark.parametrize(
    ("second", "at_12", "at_24"),
    [
        ([500, None, 900], 2.0, 1.1),  # It misses a valuation, so it is in neither ratio.
        ([None, 800, 880], 2.0, 1.1),  # It misses its first.
        ([0, 800, 680], 10.0, 0.9),  # A true zero counts, and a ratio may be below 1.
    ],
)
def test_link_ratios_use_only_carriers_with_both_valuations(tmp_path, second, at_12, at_24):
    ours = built(call_filing(tmp_path, PLAIN | {("10002", 2020): second}))
    assert (ratio(ours, 2020, 12), ratio(ours, 2020, 24)) == (at_12, at_24)
    assert ours["ultimates", "paid_indemnity/2020", "latest"] == 220 + second[2]


def test_an_age_with_only_a_zero_base_needs_a_selection(tmp_path):
    call_filing(tmp_path, PLAIN | {("10001", 2020): [0, 0, 220]})
    assert "selected_link_ratios" in str(refused(tmp_path)[0])
    write(tmp_path, "selected_link_ratios", "measure,age,ratio\npaid_indemnity,24,1.25")
    ours = built(tmp_path)
    assert (factor(ours, 12, "average"), factor(ours, 12, "to_ultimate")) == (3, 3.75)


def test_highest_and_lowest_are_left_out_and_the_tail_is_applied(tmp_path):
    paid = {("10001", 2019 + n): [100, *[later] * (3 - n)] for n, later in enumerate([150, 400, 110])}
    settings = "exclude_high_low = true\ntail.paid_indemnity = 1.1"
    ours = built(call_filing(tmp_path, paid | {("10001", 2022): [100]}, settings))
    assert (factor(ours, 12, "average"), factor(ours, 12, "to_ultimate")) == (1.5, 1.65)


def test_loss_ratio_and_frequency_by_hand(tmp_path):
    ours = built(call_filing(tmp_path, PLAIN, 'method = "paid"\nexpected_loss_ratio = 0.5'))
    assert ours["loss_ratios", "2021", "indemnity"] == round(300 * 1.1 * 1.2 / 1_000_000, 4)
    assert ours["claim_frequency", "2021", "frequency"] == 10 / 0.5
    assert ("loss_ratios", "2022", "indemnity") not in ours


def test_a_large_claim_is_limited_pro_rata(tmp_path):
    large = "carrier,policy_year,valuation_year,claim_number,paid_indemnity,paid_medical,incurred_indemnity,"
    large += "incurred_medical\n10001,2020,2022,X,150,50,1900,100"
    ours = built(call_filing(tmp_path, PLAIN, "loss_limit = 100", large_claims=large))
    latest = {
        m: ours["ultimates", f"{m}/2020", "latest"] for m in ("paid_indemnity", "paid_medical", "incurred_medical")
    }
    assert latest == {"paid_indemnity": 220 - 75, "paid_medical": 100 - 25, "incurred_medical": 100 - 95}


def test_an_excluded_carrier_is_left_out(tmp_path):
    ours = built(call_filing(tmp_path, PLAIN | {("10002", 2020): [900, 900, 900]}, 'exclude_carriers = ["10002"]'))
    assert ratio(ours, 2020, 12) == 2


def on_level(folder, changes, applies_to="new_and_renewal"):
    paid = {("10001", year): [100] * (2014 - year) for year in range(2009, 2014)}
    levels = [{"effective_date": day, "change": change, "applies_to": applies_to} for day, change in changes]
    ours = built(call_filing(folder, paid, effective="2015-01-01", rate_levels=levels))
    return {year: ours["on_level_factors", str(year), "premium"] for year in range(2009, 2013)}


def test_on_level_factors_agree_with_the_textbook_and_chainladder(tmp_path):
    changes = [(date(2010, 7, 1), 0.05), (date(2011, 1, 1), 0.10), (date(2012, 4, 1), -0.01)]
    ours = on_level(tmp_path, [*changes, (date(2015, 1, 1), 0.30)])  # The last comes too late to count.
    assert ours[2012] == 0.9975
    days, sizes = pd.to_datetime([day for day, _ in changes]), [size for _, size in changes]
    # Policy years take rate changes as vertical lines.
    theirs = cl.parallelogram_olf(sizes, days, "2009-01-01", "2012-12-31", vertical_line=True)
    assert list(ours.values()) == pytest.approx(list(theirs.to_numpy().ravel()), abs=1e-4)


@pytest.mark.parametrize("day", [date(2012, 2, 29), date(2012, 6, 16)])
def test_a_rate_change_within_a_month(tmp_path, day):
    before = (day.month - 1 + (day.day - 1) / monthrange(2012, day.month)[1]) / 12
    assert on_level(tmp_path, [(day, 0.2)])[2012] == pytest.approx(1.2 / (before + 1.2 * (1 - before)), abs=6e-5)


def test_an_in_force_change_cuts_the_policy_year_as_a_triangle(tmp_path):
    # An eighth of policy year 2011 is earned by 1 July 2011, and seven eighths of 2010.
    ours = on_level(tmp_path, [(date(2011, 7, 1), 0.2)], "in_force")
    assert (ours[2010], ours[2011]) == (round(1.2 / (1 + 0.2 / 8), 4), round(1.2 / (1 + 0.2 * 7 / 8), 4))
