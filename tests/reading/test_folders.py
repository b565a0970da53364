"""Archives, Spark's folders, and what is found only across a table's files or the filing's tables."""

import bz2
import gzip
import lzma
from datetime import date, datetime
from decimal import Decimal
from pathlib import PurePosixPath, PureWindowsPath
from zipfile import ZIP_DEFLATED, ZipFile

import polars as pl
import pytest

from assets import catalog
from ratebureau.filing.folder import in_name_order
from ratebureau.findings import FilingError
from ratebureau.reading.files import each_file
from ratebureau.reading.reader import read_batches
from ratebureau.reading.small_tables import Spellings, read_input
from ratebureau.reading.source import ROW
from ratebureau.storage.database import connect
from ratebureau.storage.store import Store
from tests.support.filings import filing
from tests.support.saved_files import CALL, CLAIMS, HEADER, RATES, ROWS, lines, read, workbook


@pytest.fixture
def folder(tmp_path):
    """A filing with these files under inputs/."""

    def with_files(files, settings=""):
        for name, content in files.items():
            (path := tmp_path / "inputs" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return catalog.open_filing(filing(tmp_path, settings))

    return with_files


def delivered(opened):
    refusals = []
    batches = list(each_file(opened, "call", CALL, read_batches, refusals))
    return sorted(row for batch in batches for row in batch.sound.drop(ROW).rows()), refusals


@pytest.mark.parametrize("packing", [gzip, bz2, lzma])
def test_a_compressed_file(saved, packing):
    saved(packed := packing.compress(lines().encode())).gives()
    saved(packed[:-9]).is_refused("damaged, cut short")


def test_each_file_in_an_archive_has_its_own_name_and_settings(tmp_path, folder):
    with ZipFile(path := tmp_path / "a.zip", "w", ZIP_DEFLATED) as archive:
        archive.writestr("../one.csv", lines([(*ROWS[0][:3], 1.001, 2.5, 3)]))
        archive.writestr("__MACOSX/._one.csv", b"\0")
        archive.writestr("two.csv.gz", gzip.compress(lines(ROWS[1:2]).encode()))
        archive.write(workbook(tmp_path / "a.xlsx", {"A": [HEADER, *ROWS[2:]]}), "three.xlsx")
    opened = folder({"call.zip": path.read_bytes()}, '[reading.files."call.zip/*one.csv"]\nscale = 1000')
    assert delivered(opened) == (ROWS, [])
    assert opened.idle_patterns() == []


@pytest.mark.parametrize("system", [PurePosixPath, PureWindowsPath])
def test_paths_are_in_one_order_on_every_system(system):
    names = ["B/c.txt", "B.txt", "Z.txt", "_late.txt", "a/Z.txt", "a/b.txt", "a 2.txt", "a.txt", "é.txt"]
    assert [path.as_posix() for path in in_name_order(map(system, reversed(names)))] == names


def test_a_folders_files_and_an_archives_are_read_with_capitals_first(tmp_path, folder):
    with ZipFile(path := tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", lines(ROWS[:1]))
        archive.writestr("B.csv", lines(ROWS[1:2]))
    opened = folder({"call/a.csv": lines(ROWS[2:3]), "call/b.zip": path.read_bytes(), "call/C.csv": lines(ROWS[3:])})
    files = [batch.file for batch in each_file(opened, "call", CALL, read_batches, []) if batch.rows_read]
    assert files == [f"inputs/call/{name}" for name in ("C.csv", "a.csv", "b.zip/B.csv", "b.zip/a.csv")]


def test_a_filing_whose_files_are_of_mixed_encodings(folder):
    encodings = {"a": "utf-8", "b": "cp1252", "c": "cp850", "d": "utf-16", "e": "utf-8-sig"}
    files = {f"claims/{name}.csv": f"claim\nPeña-1{name}\n".encode(encoding) for name, encoding in encodings.items()}
    settings = "\n".join(
        f'[reading.files."claims/{pattern}.csv"]\nencoding = "{encoding}"'
        for pattern, encoding in {"[b-e]": "cp1252", "c": "cp850", "d": "utf-16"}.items()
    )

    def claims(opened, refusals):
        batches = each_file(opened, "claims", CLAIMS, read_batches, refusals)
        return [claim for batch in batches for claim in batch.sound["claim"]]

    assert claims(folder(files), refusals := []) == ["Peña-1a", "Peña-1e"]
    assert [found.file for found in refusals] == [f"inputs/claims/{name}.csv" for name in "bcd"]
    assert claims(folder(files, settings), []) == [f"Peña-1{name}" for name in encodings]


def test_a_parquet_time_has_the_date_of_its_own_zone(tmp_path):
    late = pl.Series([datetime(2024, 1, 1, 3)]).dt.replace_time_zone("UTC").dt.convert_time_zone("America/New_York")
    pl.DataFrame({"effective_date": late, "change": [0.05]}).write_parquet(path := tmp_path / "a.parquet")
    read(path, RATES).gives([(date(2023, 12, 31), 0.05)])


def test_a_pattern_that_names_no_file(folder):
    opened = folder({"call/a.csv": lines()}, '[reading.files.call]\n[reading.files."call/b.csv"]\nscale = 1000')
    assert opened.idle_patterns() == ["call/b.csv"]


def test_a_file_and_its_compressed_copy_are_one_delivery(folder):
    rows, refusals = delivered(folder({"call.csv": lines(), "call.csv.gz": gzip.compress(lines().encode())}))
    assert (rows, [found.edit for found in refusals]) == (ROWS, ["file delivered twice"])


def test_sparks_output_with_columns_in_its_folders_names(folder):
    part = lines([(2023, 5, 6, 1)], ["policy_year", *HEADER[3:]])
    files = {f"call/carrier=90010/valuation_year={year}/part-00000.csv": part for year in (2024, 2025)}
    clutter = {"call/_SUCCESS": "", "call/_committed_17": "{}", "call/part-00001.csv": "", "call/.part-0.crc": "x"}
    assert delivered(folder(files | clutter)) == ([("90010", 2023, year, 5, 6, 1) for year in (2024, 2025)], [])
    assert "unfinished" in delivered(folder({"call/_temporary/0/part-00000.csv": lines()}))[1][0].message


def test_a_refusal_goes_to_the_carrier_that_the_rows_or_the_name_show(folder):
    others = [("90020", *row[1:]) for row in ROWS]
    files = {
        "call/acme.csv": lines()[:-12],
        "call/acme in thousands.csv": "$000\n" + lines(),
        "call/90030_2025.xlsx": b"PK\x03\x04 cut short",
        "call/90010 and others.csv": lines([*ROWS, *others])[:-12],
    }
    assert {found.file.split("/")[-1]: found.carrier for found in delivered(folder(files))[1]} == {
        "acme.csv": "90010",
        "acme in thousands.csv": "90010",
        "90030_2025.xlsx": "90030",
        "90010 and others.csv": "",
    }


def test_a_faulty_rows_dollars_are_given_once_and_a_files_warning_is_its_carriers(folder, tmp_path):
    header = ",".join([*HEADER[:3], "claim_number", *HEADER[3:5], "incurred_indemnity", "incurred_medical"])
    text = f"{header}\n90010,2024,2025,A,x,y,700,50\nLate reports\n90010,2024,2025,B,1,1,1,1\n"
    table = catalog.tables()["raw_large_claims"]
    with connect(tmp_path / "a.duckdb") as db:
        table.build(Store(folder({"large_claims.csv": text}), db), table)
        found = db.sql("select severity, carrier, count(*), sum(dollars) from findings group by all order by all")
        assert found.fetchall() == [("error", "90010", 2, 750), ("warning", "90010", 1, None)]


@pytest.mark.parametrize("dtype", [pl.Decimal(38, 10), pl.Float64, pl.Float32, pl.Int64])
def test_an_identifier_stored_as_a_number_in_parquet(tmp_path, dtype):
    pl.DataFrame({"claim": [Decimal(7_000_100)]}).cast(dtype).write_parquet(path := tmp_path / "a.parquet")
    read(path, CLAIMS).gives([("7000100", 0)])


@pytest.mark.parametrize(("dtype", "number"), [(pl.Float64, 12345678901234567), (pl.Float32, 123456789)])
def test_an_identifier_too_long_for_its_float(tmp_path, dtype, number):
    pl.DataFrame({"claim": [1, number]}).cast(dtype).write_parquet(path := tmp_path / "a.parquet")
    read(path, CLAIMS).is_refused("row 2.*digits")


def table(opened, name, spellings=None):
    return read_input(opened, catalog.inputs()[name], spellings or Spellings())


def test_changes_on_one_date_compound_unless_they_may_be_one_change_twice(folder):
    text = "effective_date,change\n2024-07-01,0.1\n2024-07-01,-0.05\n"
    assert table(folder({"rate_levels.csv": text}), "rate_levels")[0].values["change"] == [0.045]
    with pytest.raises(FilingError, match=r"row 4.*repeats row 3"):
        table(folder({"rate_levels.csv": text + "2024-07-01,-0.05\n"}), "rate_levels")
    with pytest.raises(FilingError, match=r"repeats row 2 of inputs/rate_levels\.csv"):
        other = "effective_date,change\n2024-07-01,0.2\n"
        table(folder({"rate_levels.csv": text, "rate_levels.txt": other}), "rate_levels")


def groups(*labels):
    return lines([(label, 1) for label in labels], ["industry_group", "current_ratio"])


@pytest.mark.parametrize("right", ["manufacturing", "Goods & Services"])
def test_a_misspelt_label_gets_its_row_and_the_right_one(folder, right):
    wrong = {"manufacturing": "Manufactoring", "Goods & Services": "Goods and Services"}[right]
    table(folder({"industry_group_ratios.csv": groups(right)}), "industry_group_ratios", spellings := Spellings())
    classes = f"class_code,industry_group,hazard_group,experience_rated\n1,{right},A,Y\n2,{wrong},B,Y\n"
    with pytest.raises(FilingError, match=rf"classes.csv, row 3.*Did you mean {right}\?"):
        table(folder({"classes.csv": classes}), "classes", spellings)


def test_labels_that_are_meant_to_differ(folder):
    labels = ["Group II", "Group III", "Group 1", "Group 2", "Tier A", "Tier B", "Skilled", "Unskilled", "Service"]
    labels += ["Manufacturing", "Non-manufacturing", "Mining", "Milling"]
    assert table(folder({"industry_group_ratios.csv": groups(*labels)}), "industry_group_ratios")[1] == []


def test_too_many_labels(folder):
    with pytest.raises(FilingError, match="5,000 different labels"):
        table(folder({"industry_group_ratios.csv": groups(*(f"g{n}" for n in range(5000)))}), "industry_group_ratios")


def test_the_limit_on_faulty_rows_is_of_a_whole_extract(folder, tmp_path):
    header = ["servicing_carrier", "policy_year", "valuation_date", "gross_written_premium", "uncollectible_premium"]
    sizes = {"90010": 9_500, "90020": 2_000, "90030": 7}
    files = {
        f"pool_call/{c}.csv": lines([(c, 2024, "2025-12-31", 5, "x" * (n % 2) or 1) for n in range(2 * size)], header)
        for c, size in sizes.items()
    }
    table = catalog.tables()["raw_pool_call"]
    with connect(tmp_path / "a.duckdb") as db:
        table.build(Store(folder(files), db), table)
        counts = db.sql("select carrier, count(*) from findings group by all").fetchall()
    assert dict(counts) == {"90010": 9_500, "90020": 1, "90030": 7}
