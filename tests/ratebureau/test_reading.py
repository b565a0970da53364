import pytest
import xlsxwriter

from tests.support.filings import assert_published, built, edit, read, refused
from tests.support.records import CLAIMS, unit_filing

LABELS = {
    "death": "Fatal",
    "permanent_total": "P.T.",
    "medical_only": "Med. Only",
    "temporary_total": "TEMPORARY TOTAL",
}


def as_people_save(table, delimiter, number):
    def cell(column, text):
        if column in ("policy_year", "report"):
            return text
        text = number(text) if text[:1].isdigit() else LABELS.get(text, text)
        return f'"{text}"' if delimiter in text else text

    header = delimiter.join(name.replace("_", " ").title() for name in table[0])
    body = [delimiter.join(cell(*pair) for pair in row.items()) for row in table]
    return ["Bureau – study for 2003", "", header, *body[:1], "", *body[1:], ""]


@pytest.mark.parametrize(
    ("encoding", "delimiter", "line_end", "number"),
    [
        ("utf-8-sig", ",", "\r\n", lambda text: text if "." in text else f"{int(text):,}"),
        ("utf-16", "\t", "\r\n", str),
        ("cp1252", ";", "\r", lambda text: text.replace(".", ",")),
    ],
)
def test_ordinary_files_read_as_clean_ones(example, encoding, delimiter, line_end, number):
    folder = example("de-2003")
    for path in list((folder / "inputs").iterdir()):
        lines = as_people_save(read(folder, path.stem), delimiter, number)
        path.unlink()
        path.with_name(path.name.upper()).write_bytes(line_end.join(lines).encode(encoding))
    if encoding != "utf-8-sig":
        with (folder / "filing.toml").open("a") as settings:
            settings.write(f'\n[reading]\nencoding = "{encoding}"\n')
    assert_published(built(folder), "de-2003")


def test_a_workbook_with_a_title_percentages_and_years_as_floats(example):
    folder = example("de-2010")
    table = read(folder, "loss_ratios")
    (folder / "inputs/loss_ratios.csv").unlink()
    with xlsxwriter.Workbook(folder / "inputs/Loss Ratios.XLSX") as book:
        book.add_worksheet("Notes").write(0, 0, "Not this sheet")
        sheet = book.add_worksheet()
        sheet.write(0, 0, "Loss ratios")
        sheet.write_row(2, 1, ["Medical", "Policy Year", "Indemnity"])
        for n, row in enumerate(table, start=3):
            sheet.write_row(n, 1, [float(row["medical"]), f"{row['policy_year']}.0", f"{float(row['indemnity']):.2%}"])
    assert_published(built(folder), "de-2010")


def test_a_total_row_is_checked_and_never_counted(example):
    folder = example("de-2007")
    path = folder / "inputs/premium_by_size.csv"
    path.write_text(path.read_text() + 'Total,"15,431","$378,773,891"\n')
    assert_published(built(folder), "de-2007")
    edit(path, "15,431", "15,432")
    assert [(error.edit, error.row, error.column) for error in refused(folder)] == [("wrong total", 6, "risk_count")]


def test_a_column_map_takes_a_carriers_own_names(tmp_path):
    claims = CLAIMS.replace("incurred_medical", "MED_INC")
    assert "reading.columns" in str(refused(unit_filing(tmp_path, unit_claims=claims))[0])
    mapped = unit_filing(tmp_path, '[reading.columns.unit_claims]\nincurred_medical = "MED_INC"', unit_claims=claims)
    assert built(mapped)["loss_composition", "", "medical"] == 400 + 7000 + 1000 + 999 + 250
