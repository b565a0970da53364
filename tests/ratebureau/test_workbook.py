"""LibreOffice recalculates each workbook from nothing, and must come to the pipeline's figures."""

import html
import random
import re
import shutil
from decimal import ROUND_HALF_UP, Decimal
from zipfile import ZipFile

import openpyxl
import pytest

from assets import catalog
from ratebureau.columns import NUMBER, WHOLE, Column
from ratebureau.exhibits.compute import compute
from ratebureau.exhibits.rows import each
from ratebureau.exhibits.tables import Exhibit, Input, Line, Reruns
from ratebureau.findings import FilingError
from ratebureau.output.results import Results
from ratebureau.reports.workbook import write_workbook
from tests.support.evidence import developed
from tests.support.filings import PUBLISHED, built, edit
from tests.support.printing import cell, cells_of, differences, layout

# Each filing's changed input: its cell in the workbook, its new value, and the same change in the files.
CHANGES = {
    "de-2003": ("hazard_assumptions", "medical_trend", 0, 0.09, "filing.toml", "= 0.071", "= 0.09"),
    "de-2006": (
        "premium_by_industry_group",
        "manual_premium",
        0,
        4e7,
        "inputs/premium_by_industry_group.csv",
        "30011321",
        "40000000",
    ),
    "de-2007": ("expense_constant_assumptions", "amount", 0, 400, "filing.toml", "= 260", "= 400"),
    "de-2010": ("loss_ratios", "medical", 0, 0.7, "inputs/loss_ratios.csv", "0.6459", "0.7"),
    "synthetic": ("profit_assumptions", "investment_yield", 0, 0.05, "filing.toml", "yield = 0.04", "yield = 0.05"),
}


@pytest.mark.parametrize("name", [*PUBLISHED, "synthetic"])
def test_every_figure_recalculates_and_follows_a_changed_input(finished, recalculated, tmp_path, name):
    output = finished(name) / "output"
    assert list(differences(openpyxl.load_workbook(output / "exhibits.xlsx", data_only=True), output)) == []
    book = openpyxl.load_workbook(output / "exhibits.xlsx")
    if name in PUBLISHED:
        book.save(tmp_path / "same.xlsx")  # openpyxl saves formulas without their values.

    own, column, row, value, file, old, new = CHANGES[name]
    cell(book, layout(output)[own], column, row).value = value
    book.save(tmp_path / "other.xlsx")
    changed = shutil.copytree(finished(name), tmp_path / "changed")
    edit(changed / file, old, new)
    built(changed)

    # The synthetic state's takes LibreOffice too long to do twice.
    other, *same = recalculated(tmp_path / "other.xlsx", *[tmp_path / "same.xlsx"] * (name in PUBLISHED))
    assert [found for book in same for found in differences(book, output)] == []
    # A workbook can neither sum the records again nor rerun the filing.
    before, after = (Results.load(own).sheets for own in (output, changed / "output"))
    fixed = {name for name, own in after.items() if own.origin == "summed" and own.values != before[name].values}
    fixed |= {table.name for table in catalog.declarations() if isinstance(table, Reruns)}
    stale = {name for name in after if fixed & {name, *catalog.all_read(name)}}
    assert "rate_level_changes" not in stale
    assert list(differences(other, output, after, stale)) == []
    assert any(differences(other, output))


def test_every_derived_cell_is_a_formula_and_no_input_is(finished):
    output = finished("synthetic") / "output"
    book = openpyxl.load_workbook(output / "exhibits.xlsx")
    for placed in layout(output).values():
        sheet = placed.sheet
        for column, values in sheet.values.items():
            kinds = {cell(book, placed, column, row).data_type for row, value in enumerate(values) if value is not None}
            is_derived = any(term is not None for term in sheet.terms.get(column, ()))
            assert kinds <= {"f"} if is_derived else "f" not in kinds, (sheet.name, column)


def test_sheets_go_by_exhibit_and_the_contents_link_to_every_table(finished):
    output = finished("de-2010") / "output"
    book = openpyxl.load_workbook(output / "exhibits.xlsx", data_only=True)
    assert book.sheetnames[:5] == ["Contents", "Assumptions", "Exhibit 1-A", "Exhibit 1-B", "Exhibit 1-C"]
    assert all(page.freeze_panes and page.print_area and "_" not in page.title for page in book)
    linked = {row[3].value: row[0].hyperlink.location for row in book["Contents"] if row[0].hyperlink and row[3].value}
    assert linked.keys() == {name for name, sheet in Results.load(output).sheets.items() if sheet.rows}
    assert linked["rate_level_changes"] == "'Exhibit 1-C'!A1"
    index = {(row[0].value, row[1].value): row[3].hyperlink for row in book["Index of figures"]}
    page, _, place = index["rate_level_changes", "residual_indicated"].location.partition("!")
    assert book[page.strip("'")][place].value == 0.9709
    groups = [[own.value for own in row] for row in cells_of(book, "industry_group_changes")]
    assert groups[0][1:] == ["Manufacturing", "Contracting", "Other", "Total"]
    assert [0.9198, 0.9538, 0.9530, 0.9479] in [row[1:] for row in groups]


def test_a_triangle_has_its_selection_beneath_and_its_exclusions_struck_out(finished, tmp_path):
    results = Results.load(finished("de-2010") / "output")
    triangle = {2022: [100, 400, 440], 2023: [500, 900], 2024: [100]}
    results.sheets = developed(triangle, excluded_link_ratios=[("standard_premium", 2022, 12, "=Late")]).sheets
    results.headlines = []
    write_workbook(results, tmp_path / "book.xlsx")
    rows = cells_of(openpyxl.load_workbook(tmp_path / "book.xlsx", data_only=True), "link_ratios")
    first = {row[0].value: row[1:3] for row in reversed(rows)}
    assert [[own.value for own in first[year]] for year in (2022, 2023)] == [[4, 1.1], [1.8, None]]
    assert [bool(own.font.strike) for own in first[2022]] == [True, False]
    assert [own.value for own in first["Selected link ratio"]] == [1.8, 1.1]
    assert "(a) =Late" in first


def test_the_first_sheet_says_that_the_workbook_is_confidential(finished):
    book = openpyxl.load_workbook(finished("de-2010") / "output/exhibits.xlsx", read_only=True)
    top = [row[0] or "" for row in book.worksheets[0].iter_rows(max_row=4, values_only=True)]
    assert any(text.startswith("For the regulator, in confidence") for text in top)


def one_exhibit(rows, *lines):
    """The results of a filing whose one exhibit has these lines, over an input with these rows."""
    keys, named = [Column("number", "Number", WHOLE)], {"group": "test", "description": ""}
    columns = [Column(name, name, NUMBER) for name in rows[0]]
    table = Input(name="data", title="Data", keys=keys, columns=columns, **named)
    data = table.sheet("supplied", columns, [row | {"number": number} for number, row in enumerate(rows)])
    data.places = [("data.csv", row) for row in range(len(rows))]
    exhibit = Exhibit(name="figures", title="Figures", keys=keys, rows=each("data"), lines=lines, **named)
    manifest = {"state": "Test", "effective_date": "2026-01-01", "synthetic": False, "assumptions": {}}
    sheets = {"data": data, "figures": compute(exhibit, {"data": data})}
    return Results(manifest | {"what_if": [], "set_aside": []}, sheets, {"test": "Test"}, [])


def test_ties_round_alike_at_every_number_of_places(recalculated, tmp_path):
    draw, ways = random.Random(1), ("data.{0}q / data.by - 1", "data.{0}d - data.by", "data.{0}p * data.by")
    rows, expected = [], []
    for number in range(300):
        by = Decimal("1.6" if number == 0 else draw.choice(["0.08", "0.4", "1.25", "1.6", "2.5"]))
        rows.append({"by": float(by)})
        expected.append([])
        for places in range(7):
            # The first row takes a rate from 1.60 to 1.65.
            units = 312 if number == 0 else draw.choice([-1, 1]) * draw.randrange(10 ** draw.randint(1, 9))
            tie = (units + Decimal("0.5")).scaleb(-places)
            given = {"q": (tie + 1) * by, "d": tie + by, "p": tie / by}
            rows[-1] |= {f"at{places}{way}": float(value) for way, value in given.items()}
            expected[-1] += [float(tie.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP))] * len(ways)
    lines = [
        Line("", f"line_{places}_{number}", "Line", NUMBER.places(places), way.format(f"at{places}"))
        for places in range(7)
        for number, way in enumerate(ways)
    ]
    results = one_exhibit(rows, *lines)
    assert (rows[0]["at4q"], expected[0][12]) == (1.65, 0.0313)
    assert list(map(list, zip(*results.sheets["figures"].values.values(), strict=True))) == expected

    write_workbook(results, tmp_path / "book.xlsx")
    openpyxl.load_workbook(tmp_path / "book.xlsx").save(tmp_path / "book.xlsx")  # This drops the saved values.
    (book,) = recalculated(tmp_path / "book.xlsx")
    assert [[own.value for own in row[1:]] for row in cells_of(book, "figures")[1:]] == expected


@pytest.mark.parametrize("name", [*PUBLISHED, "synthetic"])
def test_no_formula_takes_over_half_of_excels_8192_characters(finished, name):
    with ZipFile(finished(name) / "output/exhibits.xlsx") as book:
        pages = [book.read(part).decode() for part in book.namelist() if part.startswith("xl/worksheets/sheet")]
    assert max(len(html.unescape(formula)) for page in pages for formula in re.findall("<f>(.*?)</f>", page)) < 4_096


def test_a_long_sum_moves_to_working_cells_and_a_formula_that_is_too_long_is_refused(tmp_path):
    long_sum = Line("", "total", "Total", NUMBER, "sum(row.x * 2 for row in data(number=ANY)) if number == 0 else 0")
    write_workbook(one_exhibit([{"x": 1.0}] * 240, long_sum), tmp_path / "sum.xlsx")
    assert len(cells_of(openpyxl.load_workbook(tmp_path / "sum.xlsx"), "figures")[1][1].value) < 100

    nested = "data.x"
    for _ in range(10):  # Each `first` writes its first choice twice.
        nested = f"first({nested}, 0)"
    with pytest.raises(FilingError, match=r"cell B6 of the workbook's sheet Figures .* Excel allows 8,192"):
        write_workbook(one_exhibit([{"x": 1.0}], Line("", "x", "X", NUMBER, nested)), tmp_path / "long.xlsx")
    assert not (tmp_path / "long.xlsx").exists()
