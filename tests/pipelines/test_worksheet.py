"""A risk's records are on its worksheet, and nowhere that the filing is read."""

import os
import re
import shutil
from zipfile import ZipFile

import pytest
from pypdf import PdfReader
from typer.testing import CliRunner

from pipelines.cli.commands import app
from ratebureau.findings import FilingError
from tests.support.filings import attempt, edit
from tests.support.mods import CLAIMS, EXPOSURES, mods_filing

pytestmark = pytest.mark.xdist_group("worksheet")

ODD = "#x $a$ ]'; <b>"
# Each of these raises one of the study's warnings, which are on the page.
DOUBTFUL = f"""
10001,PF-76,2022-01-01,0,0005,250000,5000,5000,"{ODD}"
10001,PF-76,2022-01-01,0,8810,150000,5000,5000,
10001,PG-77,2022-01-01,0,0005,0,12000,12000,NO-PAYROLL
10002,PG-77,2022-01-01,0,0005,1000,10,10,no-payroll"""
PRIVATE = r"ACME|UNLUCKY|SMALL-SHOP|(?i:no-payroll)|\$a\$|\bP[A-G]-7\d|\bCL-[A-Z]|\b4,?317\b|\b21,?234\b"


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    done = attempt(mods_filing(tmp_path_factory.mktemp("rated"), unit_exposures=EXPOSURES + DOUBTFUL))
    assert done.results
    return done


@pytest.fixture
def rated(outcome):
    return outcome.request.folder


def said(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).output


def pdf_text(path):
    return " ".join(page.extract_text() for page in PdfReader(path).pages)


@pytest.mark.parametrize("name", ["sheet.txt", "sheet.pdf"])
def test_a_worksheet_is_private_and_replaces_only_a_worksheet(rated, tmp_path, name):
    for _ in range(2):
        assert "Wrote" in said("worksheet", rated, "ACME-MILLS", "--out", tmp_path / name)
    assert os.name != "posix" or not (tmp_path / name).stat().st_mode & 0o007
    (tmp_path / name).write_text("My notes on the Experience rating worksheet for risk ACME-MILLS")
    with pytest.raises(FilingError, match=f"{name} is there already"):
        said("worksheet", rated, "ACME-MILLS", "--out", tmp_path / name)
    assert (tmp_path / name).read_text().startswith("My notes")


def test_the_text_and_the_pdf_have_the_payroll_claims_limits_and_arithmetic(rated, tmp_path):
    said("worksheet", rated, "ACME-MILLS", "--out", tmp_path / "sheet.pdf")
    said("worksheet", rated / "output", "ACME-MILLS", "--out", tmp_path / "sheet.txt")
    text = said("worksheet", rated, "ACME-MILLS")
    assert (tmp_path / "sheet.txt").read_text(encoding="utf-8") == text
    for document in (text, pdf_text(tmp_path / "sheet.pdf")):
        words = " ".join(document.split())
        for line in (
            "10001 PA-71 2021-03-01 0005 17,600 440,000 2019 2.25 9,900.00",
            "0908 9,000 90,000 not rated",
            "Rated classes 54,600 1,540,200 30,400.50",
            "CL-GROWS 2020-05-01 0005 09 3 67,431 25,000",
            "CL-EARLY 2022-04-01 8810 06 1 683 683",
            "Claims that count 72,431 30,000",
            "30,401 × 0.150 × 0.450 2,052.07",
            "1.10 + 0.00002 × 30,401 1.708",
            "Modification: 1.066",
        ):
            assert line in words
        assert not re.search("CL-OLD|CL-ONE|999,999", words)


def test_a_risk_is_found_by_a_policy_and_its_name_stays_text(rated, tmp_path):
    for typed, risk in {"acme-mills": "ACME-MILLS", "PB-72": "ACME-MILLS", "10002 PC-73": "10002/PC-73"}.items():
        assert said("worksheet", rated, typed).startswith(f"Experience rating worksheet for risk {risk}\n")
    said("worksheet", rated, ODD, "--out", tmp_path / "odd.pdf")
    assert ODD in pdf_text(tmp_path / "odd.pdf")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["ACME-MILS"], "No risk or policy called 'ACME-MILS' has exposures in policy years 2020 to 2022. Did you"),
        (["SMALL-SHOP"], "is $9,999.99, below the eligibility point of $10,000.00"),
        (["NO-PAYROLL"], "its expected losses are 0"),
        (["PG-77"], "could be any of 2 risks"),
        (["ACME-MILLS", "--out", "sheet.xlsx"], "ends in .pdf or .txt"),
        (["ACME-MILLS", "--out", "output/exhibits.pdf"], "`worksheet` didn't write it"),
    ],
)
def test_why_there_is_no_worksheet(rated, monkeypatch, arguments, words):
    monkeypatch.chdir(rated)
    with pytest.raises(FilingError, match=re.escape(words)):
        said("worksheet", rated, *arguments)


def test_a_worksheet_says_when_the_inputs_have_moved_on(rated, tmp_path):
    copy = shutil.copytree(rated, tmp_path / "copy")
    edit(copy / "inputs/unit_claims.csv", CLAIMS.splitlines()[-1], "")
    assert "last good run" in said("worksheet", copy, "UNLUCKY-LTD")


def test_explain_reaches_the_risks(rated):
    assert "risks_by_mod modified_premium" in said("explain", rated, "mod_off_balance", "off_balance")
    listed = said("explain", rated, "risks_by_mod", "risk_count", "--row", "1.200 to 1.299", "--records")
    assert [line.split(",")[1:4] for line in listed.splitlines()[1:]] == [["UNLUCKY-LTD", "1.200", "1.283"]]
    assert "Modification: 1.066" in said("explain", rated, "experience_mods", "mod", "--row", "ACME-MILLS")


def test_no_record_is_in_what_is_published_or_sent(outcome):
    import dagster as dg

    from assets import catalog
    from pipelines.alerts.messages import alert_for_results
    from pipelines.graph.events import asset_events

    output = outcome.out
    with ZipFile(output / "exhibits.xlsx") as book:
        workbook = " ".join(book.read(name).decode() for name in book.namelist() if name.endswith(".xml"))
    own = {dg.AssetKey(table.name) for table in catalog.declarations() if table.group == "experience_mods"}
    with dg.DagsterInstance.ephemeral() as instance:
        previews = [event.metadata for event in asset_events(instance, "rated", outcome, ()) if event.asset_key in own]
    assert len(previews) > 10
    alert = repr(alert_for_results("rated", outcome, outcome.results, None))
    assert "risk written two ways" in alert
    texts = {
        name: (output / name).read_text(encoding="utf-8")
        for name in ("index.html", "figures.csv", "trace.json", "manifest.json")
    }
    assert "risk on only some rows of a policy" in texts["index.html"]
    texts |= {"PDF": pdf_text(output / "exhibits.pdf"), "workbook": workbook, "alert": alert, "UI": repr(previews)}
    assert {name: re.findall(PRIVATE, text) for name, text in texts.items()} == {name: [] for name in texts}
    assert len(set(re.findall(PRIVATE, said("worksheet", output, "ACME-MILLS")))) > 5
