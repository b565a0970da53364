"""The published files hold no amount of one carrier, employer or claimant, and no identifier."""

import base64
import html
import re
import shutil
from collections import Counter
from contextlib import closing
from dataclasses import fields, replace
from functools import cache

import duckdb
import pytest

from assets import catalog
from assets.reports.confidential import EXPERIENCES, FINE_SUMS, RATES, public
from assets.reports.printing import charts
from pipelines.cli.diff import diff
from ratebureau.exhibits.terms import Cell
from ratebureau.findings import Finding
from ratebureau.output.privacy import PUBLIC
from ratebureau.output.results import FindingGroup, Results
from ratebureau.reports.public_copy import public_copy
from ratebureau.reports.withholding import WITHHELD
from tests.support.filings import ROOT, built, edit, figures, read, refused, rows, write
from tests.support.printing import pages_of
from tests.support.records import CLAIMS, EXPOSURES, unit_filing


@cache
def text_of(path):
    """All that a file holds as text, with a page's charts, and with no commas in its numbers."""
    if path.suffix == ".pdf":
        text = "\n".join(pages_of(path))
    else:
        svg = re.compile(r"base64,([\w+/=]+)")
        text = svg.sub(lambda found: words_of(base64.b64decode(found[1]).decode()), path.read_text(encoding="utf-8"))
        text = html.unescape(re.sub(r'data-figure="\d+"|\{\d+\}', "", text))
    return re.sub(r"(?<=\d),(?=\d{3})", "", text)


def words_of(svg):
    return " ".join(re.findall(r">([^<]+)</text>", svg))


def found_in(paths, secrets):
    """Each secret that stands as a word or a whole number in one of the files."""
    words = {path.name: set(re.findall(r"[A-Za-z]+\d*|\d+(?:\.\d+)?", text_of(path))) for path in paths}
    assert words
    return [(name, secret) for name, own in words.items() for secret in secrets if str(secret) in own]


def published_files(output):
    return [output / name for name in PUBLIC if (output / name).exists()]


def kinds_of_finding():
    """Every kind that the source names, in Python, in SQL or as a table's rule."""
    files = [path for top in ("assets", "checks", "pipelines", "ratebureau", "sql") for path in (ROOT / top).rglob("*")]
    source = "\n".join(path.read_text("utf-8") for path in files if path.suffix in (".py", ".sql"))
    named = re.findall(r"""["'](?:error|warning|note)["'](?: as severity)?,\s+["']([a-z][^"'{]+)["']""", source)
    return sorted({*named, *(rule.message for table in catalog.declarations() for rule in table.rules)})


def test_no_part_of_any_kind_of_finding_is_published_but_its_kind_and_count(finished, tmp_path):
    results, kinds = Results.load(finished("de-2010") / "output"), kinds_of_finding()
    assert len(kinds) > 100
    # A field that a Finding gains is planted too.
    parts = [own for own in fields(Finding) if own.name not in ("severity", "edit", "cause")]
    planted = {own.name: f"Secret{n}" if own.type is str else 7_654_320 + n for n, own in enumerate(parts)}
    raised = [Finding("warning", kind, **planted) for kind in kinds]
    results.findings = [FindingGroup(41, [own]) for found in raised for own in (found, replace(found, accepted=""))]
    results.checks = [check | {"summary": "Secret50"} for check in results.checks]
    results.manifest["set_aside"] = [{"table": "unit_claims", "records": 1, "dollars": 7_654_399}]
    results.manifest["what_if"] = ['financial_calls.exclude_carriers=["Secret51"]']
    for report in catalog.reports():
        if report.file.endswith((".html", ".pdf")) and not report.needs:
            rest = report.write(results, tmp_path / report.file)
            if callable(rest):
                rest()
    secrets = [*planted.values(), "Secret50", "Secret51", 7_654_399]
    assert found_in(published_files(tmp_path), secrets) == []
    assert len(found_in([tmp_path / "findings.html"], secrets)) == len(secrets)
    page = text_of(tmp_path / "index.html")
    assert [kind for kind in kinds if kind not in page] == []


@pytest.mark.parametrize(
    ("reason", "is_printed"),
    [
        ("The carrier wrote nothing in 2021.", True),
        ("Carrier 10002 confirms it.", False),
        ("Acme confirms it.", False),
        ("Claim 2021-0457 is right.", False),
        ("It settled for $2,021.", False),
    ],
)
def test_a_reason_for_accepting_is_published_unless_it_quotes_something(finished, reason, is_printed):
    results = Results.load(finished("de-2010") / "output")
    results.findings = [FindingGroup(1, [Finding("note", "large swing", "", carrier="ACME", accepted=reason)])]
    assert (public(results).findings[0].firsts[0].accepted == reason) == is_printed


def test_a_carriers_code_is_taken_out_of_the_reason_for_a_selection(finished):
    results = Results.load(finished("call") / "output")
    results.sheets["development_factors"].values["reason"][0] = "Carrier 10002 changed its reserving at 24 months."
    reasons = public(results).sheets["development_factors"].values["reason"]
    assert reasons[0] == "Carrier [withheld] changed its reserving at 24 months."


def test_real_faults_reach_only_the_confidential_page(tmp_path):
    claims = CLAIMS.replace("fatal,2022-02-01,8810,01,300000,999", "Claim77,2022-02-01,8810,01,26123457,0")
    claims += "10001,Policy88,2022-07-01,1,0,Claim99,2022-08-01,9999,05,7654321,0\n"
    folder = unit_filing(tmp_path, "[quality]\nset_aside_share = 0.2", unit_claims=claims, unit_exposures=EXPOSURES)
    write(folder, "acme55", "a\n1")
    built(folder)
    secrets = [10001, 10002, "Claim77", 26123457, "Claim99", "Policy88", 7654321, "acme55"]
    assert found_in(published_files(folder / "output"), secrets) == []
    said = text_of(folder / "output/findings.html")
    assert all(text in said for text in ("Confidential", "26123457", "7654321", "acme55", "Carrier 10001"))

    edit(folder / "filing.toml", "0.2", "0")
    (error, *_) = refused(folder)
    said = text_of(folder / "output/failed-run/findings.html")
    assert "Confidential" in said and error.message in said


def test_the_synthetic_state_withholds_its_small_classes_and_names_no_carrier(finished):
    output = finished("synthetic") / "output"
    with closing(duckdb.connect(output / "filing.duckdb", read_only=True)) as db:
        counted = "select class_code, count(distinct risk_id) from current_exposures where payroll > 0 group by 1"
        risks = dict(db.sql(counted).fetchall())
    ours, small = figures(output), {code for code, count in risks.items() if count < 3}
    amounts = {
        int(value): row
        for (table, row, _), value in ours.items()
        if table in ("class_payroll", "class_losses", "limited_class_losses") and row[:4] in small and value > 100_000
    }
    # Another figure may be the same by chance.
    others = {value for (_, row, _), value in ours.items() if not small & set(row.split("/"))}
    yearly = Counter()
    for (table, row, _), value in ours.items():
        if table == "class_losses" and row[:4] not in small:
            yearly[row.rpartition("/")[0]] += value
    others |= set(yearly.values())
    assert len(amounts.keys() - others) > 10
    book = [page.replace(",", "") for page in pages_of(output / "class_book.pdf")]
    pages = {re.search(r"Class (\d+)", text)[1]: text for text in book}
    carriers = [row["carrier"] for row in read(finished("synthetic"), "carriers")]
    assert found_in(published_files(output), amounts.keys() - others) == []
    # An amount has a comma where a carrier's code has none.
    page = re.sub(r'data-figure="\d+"|\{\d+\}|base64,[^"]+', "", (output / "index.html").read_text("utf-8"))
    assert set(re.findall(r"\b\d{5}\b", " ".join([page, *pages_of(output / "exhibits.pdf")]))).isdisjoint(carriers)

    rates = {row["class_code"]: row["proposed"] for row in rows(output / "class_rates.csv")}
    assert all("fewer than three risks" in pages[code] and rates[code] in pages[code] for code in small)
    largest = max(risks, key=risks.get)
    assert "withheld" not in pages[largest]
    assert str(int(ours["class_payroll", f"{largest}/2023", "payroll"])) in pages[largest]


def test_no_industry_group_gives_a_withheld_class_back_by_subtraction(finished):
    output = finished("synthetic") / "output"
    payroll = public(Results.load(output)).sheets["class_payroll"]
    withheld = [key[0] for key, value in zip(payroll.rows, payroll.values["payroll"], strict=True) if value is WITHHELD]
    with closing(duckdb.connect(output / "filing.duckdb", read_only=True)) as db:
        left = db.execute(
            "select count(distinct class_code), count(distinct (class_code, risk_id)) from current_exposures "
            "join classes using (class_code) where list_contains(?, class_code) group by industry_group, policy_year",
            [withheld],
        ).fetchall()
    assert left and all(classes > 1 and risks >= 3 for classes, risks in left)


def test_a_band_of_one_risk_is_withheld_with_all_that_gives_it_back(example):
    folder = example("de-2007")
    (folder / "published.csv").write_text("table,row,column,value\npremium_by_size,1750000,standard_premium,2061357\n")
    edit(folder / "inputs/premium_by_size.csv", "1750000,22,64306547", "1750000,1,2061357")
    (folder / "notes").mkdir()
    (folder / "notes/summary.md").write_text("The largest pays *{{ premium_by_size[1750000].standard_premium }}*.")
    built(folder)
    # Of $316,528,701 in all, the top block holds 2,061,357 - 1,750,000. The block below holds the rest of its band's
    # 138,151,992 above 299 × 200,000, and 1,550,000 of the one risk's.
    secrets = [2_061_357, 311_357, 138_151_992, 78_351_992, 79_901_992]
    assert found_in(published_files(folder / "output"), secrets) == []
    assert len(found_in([folder / "output/figures.csv"], secrets)) == len(secrets)
    shares = public(Results.load(folder / "output")).sheets["discount_block_shares"]
    assert [value is WITHHELD for value in shares.values["share"][:4]] == [False, False, True, True]
    for name in ("index.html", "exhibits.pdf"):
        text = " ".join(text_of(folder / "output" / name).split())
        assert "316528701" in text and "fewer than three risks" in text and "The largest pays" in text


@pytest.mark.parametrize(
    ("table", "count", "row", "gone", "kept"),
    [
        ("risks_by_mod", "risk_count", 5, ("mod_spread", "average_mod"), ("mod_off_balance", "modified_premium")),
        (
            "losses_by_size",
            "claim_count",
            5,
            ("deductible_effects", "collected"),
            ("deductible_loss_base", "subject_losses"),
        ),
        (
            "losses_by_injury",
            "claim_count",
            14,
            ("developed_losses", "trended_losses"),
            ("hazard_group_relativities", "selected"),
        ),
        ("latest_totals", "carriers", 0, ("ultimates", "ultimate"), ("link_ratios", "ratio")),
    ],
)
def test_what_follows_from_a_small_part_is_withheld_and_the_results_are_not(finished, table, count, row, gone, kept):
    results = Results.load(finished("synthetic") / "output")
    before = public(replace(results)).sheets
    results.sheets[table].values[count][row] = 1
    after = public(results)

    def withheld(sheets, name, column):
        return sum(value is WITHHELD for value in sheets[name].values[column])

    assert withheld(after.sheets, *gone) > withheld(before, *gone)
    assert withheld(after.sheets, *kept) == 0
    assert after.headlines == results.headlines


def test_a_chart_leaves_out_what_is_withheld(finished):
    results = Results.load(finished("synthetic") / "output")
    amounts = {
        Cell(sheet.name, row, line.name)
        for sheet in results.sheets.values()
        for line in sheet.columns
        for row in range(len(sheet.rows))
        if sheet.name in ("mod_spread", "plan_performance") or line.kind.additive
        if sheet.value(line.name, row) is not None and line.kind.type == "number"
    }
    drawn = charts(public_copy(results, amounts))
    assert [chart.caption for own in drawn.values() for chart in own if "nan" in words_of(chart.svg).split()] == []
    labels = {f"{ratio:.2f}" for ratio in results.sheets["plan_performance"].values["relative_before"][:5]}
    assert labels.isdisjoint(words_of(drawn["plan_performance"][0].svg).split())


def test_the_declarations_name_real_tables_and_columns():
    tables = catalog.tables()
    assert {*RATES, *FINE_SUMS} <= tables.keys()
    for experience in EXPERIENCES:
        for name in experience.tables:
            named = {*experience.part, *experience.period, experience.count} - {""}
            assert named <= {column.name for column in tables[name].all_columns}


def test_a_diff_without_one_carrier_gives_neither_its_name_nor_its_amounts(finished, tmp_path, capsys):
    a = shutil.copytree(finished("call"), tmp_path / "a")
    call = read(a, "policy_year_call")
    (a / "inputs/policy_year_call.csv").unlink()
    for carrier in ("10001", "10002", "10003", "10004"):
        write(
            a,
            f"policy_year_call/{carrier}",
            [row | {"carrier": carrier} for row in call if row["carrier"] == min(carrier, "10003")],
        )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(catalog, "reports", lambda: [catalog.tables()["figures"]])
        built(a)
    b = shutil.copytree(a, tmp_path / "without 10002")
    edit(b / "filing.toml", "[financial_calls]", '[financial_calls]\nexclude_carriers = ["10002"]')
    (b / "inputs/policy_year_call/10004.csv").rename(b / "inputs/policy_year_call/10004 again.csv")
    ours = built(b)
    diff(a, b, tmp_path / "diff.html")
    assert "carrier 10002" in capsys.readouterr().out
    sums = [int(value) for value in (*ours.values(), *figures(a / "output").values()) if value > 10_000]
    assert found_in([tmp_path / "diff.html"], [10002, 10004, *sums]) == []
    assert found_in(published_files(b / "output"), [10002, 10004]) == []
    page = text_of(tmp_path / "diff.html")
    assert "Link ratios" in page and "inputs/policy_year_call: 2 files differ" in page
