"""A text file gives the cells and the line numbers that Python's csv module gives, wherever its blocks end."""

import csv
from datetime import date, timedelta
from io import StringIO
from random import Random
from unittest.mock import patch

import pytest

from ratebureau.columns import CLASS_CODE, DATE, DOLLARS, TEXT, YEAR, Column
from ratebureau.reading import decoding
from ratebureau.reading.delimited import delimited_part
from ratebureau.reading.source import MOST_LINE_BYTES, ROW, Source
from tests.support.saved_files import CLAIMS, HEADER, ROWS, lines

PIECES = ["", "", "a", "7", "Peña", "料", "x^", "#", "\\", "'", '"', '""', ",", ";", "\t", "|", "a b", "\f", "\u2028"]
QUOTING = [csv.QUOTE_MINIMAL, csv.QUOTE_ALL]


def any_file(chance, names, delimiter):
    """Writes titles, a header, and rows of any cells, among blank lines and rows that are too short or too long."""
    file, end = StringIO(), chance.choice(["\n", "\r\n", "\r"])
    file.write(f"Calls for 2025{end}{end}" * chance.randint(0, 1) + delimiter.join(names) + end)
    file.write(delimiter.join("7" * len(names)) + end)  # A first row of marks alone would be taken for units.
    for _ in range(chance.randint(1, 25)):
        width = chance.choice([len(names)] * 6 + [0, len(names) - 1, len(names) + 1])
        cells = ["".join(chance.choices(PIECES, k=chance.randint(0, 3))) for _ in range(width)]
        if cells and chance.random() < 0.2:  # Its middle line looks like a whole row.
            cells[chance.randrange(width)] = f"see{end}{delimiter.join(names)}{end}{end}below".replace("\t", " ")
        csv.writer(file, delimiter=delimiter, lineterminator=end, quoting=chance.choice(QUOTING)).writerow(cells)
    return file.getvalue().removesuffix(end * chance.randint(0, 1))


def by_csv(path, names, delimiter):
    with path.open(encoding="utf-8") as file:
        reader, rows, line = csv.reader(file, delimiter=delimiter), {}, 1
        for cells in reader:
            rows[line], line = cells, reader.line_num + 1
    header = next(line for line, cells in rows.items() if cells == names)
    return {line: cells for line, cells in rows.items() if line > header and any(map(str.strip, cells))}


@pytest.mark.parametrize("seed", range(4))
def test_any_file_gives_the_cells_and_lines_that_the_csv_module_gives(tmp_path, seed):
    chance, path = Random(seed), tmp_path / "a.csv"
    for _ in range(40):
        names, delimiter = ["one", "two", "three", "four"][: chance.randint(2, 4)], chance.choice(",;\t|^")
        path.write_bytes(any_file(chance, names, delimiter).encode())
        source = Source(path, "a.csv", "a", [Column(name, "", TEXT) for name in names])
        with patch.object(decoding, "BLOCK_CHARACTERS", chance.choice([1, 40, 10_000])):
            batches = list(delimited_part(source, is_extract=False).cells())
        rows = [row for batch in batches for row in batch.frame.select(ROW, *names).fill_null("").rows()]
        expected = by_csv(path, names, delimiter)
        padded = [(line, *[*cells, ""][: len(names)]) for line, cells in expected.items()]
        assert [row for row in rows if any(map(str.strip, row[1:]))] == [r for r in padded if "".join(r[1:]).strip()]
        miscounted = [
            n for n, cells in expected.items() if len(cells) < len(names) or "".join(cells[len(names) :]).strip()
        ]
        assert [found.row for batch in batches for found in batch.findings] == miscounted


def test_many_rows_give_back_what_was_written(saved):
    chance = Random(1)
    kinds = {"year": YEAR, "name": TEXT, "day": DATE, "code": CLASS_CODE, "amount": DOLLARS}
    rows = [
        (
            chance.randint(1990, 2025),
            f"WC{chance.randrange(10 ** chance.randint(1, 30))}",
            date(1901, 1, 1) + timedelta(chance.randrange(100_000)),
            f"{chance.randint(1, 9999):04}",
            chance.randrange(10 ** chance.randint(1, 13)) / 100,
        )
        for _ in range(20_000)
    ]
    with patch.object(decoding, "BLOCK_CHARACTERS", 300_000):
        got = saved(lines(rows, kinds), [Column(name, "", kind) for name, kind in kinds.items()])
    got.gives(rows)
    assert [row for _, row in got.places] == list(range(2, 20_002))


def test_rows_keep_their_lines_and_their_total_from_block_to_block(saved):
    rows = [(*ROWS[0][:3], n, n / 4 if n > 200 else n, 1) for n in range(300)]
    text = lines(rows[:150]) + "\n" + lines(rows[150:], None) + f"Total,,,{sum(range(300))},,300\n"
    with patch.object(decoding, "BLOCK_CHARACTERS", 1000):
        got = saved(text)
    got.gives(rows)
    assert [row for _, row in got.places] == [*range(2, 152), *range(153, 303)]


def test_a_short_row_is_not_hidden_by_a_long_one(saved):
    got = saved("claim,credit,note\nA1,5\nA2,1,234,x\n", CLAIMS)
    assert [(found.row, found.edit) for found in got.findings if found.row] == [
        (2, "too few cells"),
        (3, "too many cells"),
    ]


@pytest.mark.parametrize(("header", "row"), [("", ","), (",", ""), (",,,", ","), (",,,", ",,,,,,")])
def test_empty_cells_after_the_last_heading_are_no_fault(saved, header, row):
    saved(",".join(HEADER) + f"{header}\n" + lines(header=None).replace("\n", f"{row}\n")).gives()


def test_a_table_as_wide_as_the_limit(saved):
    spare = [f"note {n}" for n in range(2_000 - len(HEADER))]
    saved(lines([(*row, *spare) for row in ROWS], [*HEADER, *spare])).gives()


def test_a_quote_that_is_never_closed_is_named_in_a_long_file(saved):
    with patch.object(decoding, "BLOCK_CHARACTERS", 300_000):
        got = saved(lines() + '"' + lines(ROWS * 12_000, None))
    got.is_refused("stray quote.*row 6: A quotation mark opens here")
    assert got.rows == ROWS


def test_a_line_that_is_too_long_is_named_in_a_later_block(saved):
    with patch.object(decoding, "BLOCK_CHARACTERS", 100_000):
        got = saved(lines(ROWS * 5_000) + "9" * (MOST_LINE_BYTES + 1) + "\n")
    got.is_refused("row 20002.*over the limit")
