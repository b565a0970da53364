"""One filing with every kind of selection, through its reports and into next year."""

import json
import re
import shutil

import openpyxl
import pytest
from pypdf import PdfReader

from pipelines.workspace.roll_forward import roll_forward
from ratebureau.exhibits.sheet import Sheet
from ratebureau.output.results import Results
from ratebureau.reports.grids import grid
from tests.support.evidence import INDICATION, developed
from tests.support.filings import built, edit, figures, filing, read, warnings, write
from tests.support.printing import differences

SHARES = [0.3, 0.6, 0.78, 0.88, 0.93, 0.96, 0.975, 0.985, 0.99, 0.993]
SETTINGS = f"""
[financial_calls]
lae_ratio = 0.1
latest = 5
exclude_high_low = true
tail = {{ paid_indemnity = 1, incurred_indemnity = 1, incurred_medical = 1.3, reason = "Lifetime care" }}
tail_fits.paid_medical = {{ curve = "inverse_power", from_age = 24, years = 20 }}
{INDICATION}
year_weights = {{ 2022 = 0, 2023 = 2 }}
trend.indemnity = {{ points = 5, exclude_years = [2020] }}
trend.medical = {{ points = 5, selected = 0.07, reason = "A new fee schedule" }}
trend.frequency = {{ points = 5 }}
"""


def amount(year, age):
    return round(2e6 * 1.03 ** (year - 2016) * SHARES[age] * (1 + (year * 7 + age * 3) % 5 / 1000))


def call(valued):
    return [
        {"carrier": "10001", "policy_year": year, "valuation_year": year + age, "standard_premium": 6_000_000}
        | {f"{basis}_{part}": amount(year, age) for basis in ("paid", "incurred") for part in ("indemnity", "medical")}
        | {"indemnity_claims": 100}
        for year in range(2016, valued + 1)
        for age in range(valued - year + 1)
    ]


@pytest.fixture(scope="module")
def selected(tmp_path_factory):
    folder = filing(
        tmp_path_factory.mktemp("evidence") / "2025",
        SETTINGS,
        "2025-12-01",
        policy_year_call=call(2024),
        rate_levels="effective_date,change\n2024-12-01,0",
        industry_group_ratios="industry_group,current_ratio,proposed_ratio,weight\nother,1,1,1",
        excluded_link_ratios="measure,policy_year,age,reason\npaid_medical,2020,12,<b>Clinics</b> were #closed",
        selected_link_ratios="measure,age,ratio,average,reason\npaid_medical,12,,Volume 3,Recent\n"
        "paid_medical,24,1.4,,Law",
    )
    built(folder)
    return folder


def test_reasons_are_printed_and_quiet_the_warnings(selected):
    text = " ".join(page.extract_text() for page in PdfReader(selected / "output/exhibits.pdf").pages)
    for reason in ("<b>Clinics</b> were #closed", "Recent", "Law", "Lifetime care", "A new fee schedule"):
        assert reason in text
    assert not [row for row in warnings(selected) if "evidence" in row["edit"]]


def test_the_page_strikes_out_the_excluded_ratio_and_has_the_charts(selected):
    page = (selected / "output/index.html").read_text(encoding="utf-8")
    assert re.findall(r"<s [^>]*><button[^>]*>([\d.]+)<", page) == [f"{amount(2020, 1) / amount(2020, 0):.4f}"]
    assert "&lt;b&gt;Clinics" in page
    sections = dict(re.findall(r'(?s)<section id="(\w+)">(.*?)</section>', page))
    assert [sections[name].count("<figure>") for name in ("tail_fits", "ultimates", "trend_comparisons")] == [2, 1, 1]


def test_a_triangle_has_its_averages_and_selection_beneath():
    triangle = {2022: [100, 400, 440], 2023: [500, 900], 2024: [100]}
    sheets = developed(triangle, selected_link_ratios=[("standard_premium", 12, 3.0, None, "Why")]).sheets
    sheets = {name: Sheet.from_json(json.loads(json.dumps(sheet.to_json()))) for name, sheet in sheets.items()}
    first = grid(sheets["link_ratios"], sheets=sheets).sections()[0]
    rows = [[*row.labels, *(entry.text + entry.mark for entry in row.entries)] for row in first.rows]
    assert first.heads == ["12", "24", "36"]
    assert rows[:3] == [["Standard premium"], ["2022", "4.0000", "1.1000", ""], ["2023", "1.8000", "", ""]]
    assert ["Volume, all years", "2.1667", "1.1000", ""] in rows
    assert rows[-2:] == [["Selected link ratio", "3.0000a", "1.1000", "1.0000"], ["Why"]]


def test_an_excluded_ratio_on_a_zero_base_still_shows_its_reason():
    triangle = {2022: [0, 400, 440], 2023: [500, 900], 2024: [100]}
    sheets = developed(triangle, excluded_link_ratios=[("standard_premium", 2022, 12, "Late")]).sheets
    entry = grid(sheets["link_ratios"], sheets=sheets).rows[1].entries[0]
    assert (entry.text, entry.is_struck, entry.reason) == ("n/a", True, "Late")


def test_the_workbook_recalculates_the_evidence(selected, recalculated, tmp_path):
    openpyxl.load_workbook(selected / "output/exhibits.xlsx").save(tmp_path / "formulas.xlsx")
    (book,) = recalculated(tmp_path / "formulas.xlsx")
    assert list(differences(book, selected / "output")) == []


def test_rolling_forward_supplies_last_years_selections_and_ultimates(selected, tmp_path):
    last, then = shutil.copytree(selected, tmp_path / "2025"), figures(selected / "output")
    roll_forward(last, folder := tmp_path / "2026")
    assert read(folder, "excluded_link_ratios") == read(last, "excluded_link_ratios")
    write(folder, "policy_year_call", call(2025))
    write(folder, "rate_levels", "effective_date,change\n2025-12-01,0")
    for key in ("benefit_change", "compromise_factor"):
        edit(folder / "filing.toml", f"# {key} =", f"{key} = 1.0")
    now = built(folder)
    assert now["link_ratio_averages", "paid_medical/24", "prior"] == 1.4
    assert ("link_ratio_averages", "paid_medical/108", "prior") not in now  # Last year's tail.
    row = ("actual_against_expected", "paid_medical/2023")
    assert (now[*row, "expected"], now[*row, "actual"]) == (round(amount(2023, 1) * 1.4), amount(2023, 2))
    assert now[*row, "prior_ultimate"] == then["ultimates", "paid_medical/2023", "ultimate"]
    assert "actual_against_expected" not in Results.load(last / "output").sheets
