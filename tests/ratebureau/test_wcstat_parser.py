"""The WCSTAT reader on its own, against a line-by-line reading with Python's own slices."""

import random
from contextlib import suppress
from dataclasses import replace
from datetime import date

import pytest

from ratebureau.filing.reading_settings import FileReading
from ratebureau.findings import FilingError
from ratebureau.reading import decoding
from ratebureau.reading.source import Source
from ratebureau.wcstat.layout import EXPOSURE, HEADER, LOSS, layout
from ratebureau.wcstat.reader import read_wcstat, sender
from ratebureau.wcstat.renaming import Named, newest_names
from tests.support.wcstat import exposure, loss, record, submission, unit

LINES = submission(
    unit("A", "10", [exposure("0005", 100_000, 5000), loss("X", "05", 1000, 400)], 100_000, 5000, (1, 1000, 400)),
    unit("É", "A9", [loss("X", "05", 1000, 400, "P"), loss("X", "11", 900, 400)], losses=(1, 900, 400)),
    unit("B", "1Z", [exposure("8810", 5, 1, "P")], header={122: "E"}),
)


def source(tmp_path, content, name="file.txt", encoding=None):
    (tmp_path / name).write_bytes(content)
    return Source(tmp_path / name, name, "wcstat", (), FileReading(encoding=encoding), this_year=2024)


def read(tmp_path, content, encoding=None, moved=()):
    """The records by type, and the faults, each in the order of the file."""
    blocks = list(read_wcstat(source(tmp_path, content, encoding=encoding), layout(moved), 7))
    records = [row for block in blocks for row in block.records.sort("source_row").to_dicts()]
    found = {own: [row for row in records if row["record_type"] == own] for own in (HEADER, EXPOSURE, LOSS)}
    return found | {"faults": [row for block in blocks for row in block.faults.to_dicts()]}


def number(text):
    return int(text) if text.isascii() and text.lstrip(" ").isdigit() else None


def day(text):
    with suppress(ValueError, TypeError):
        year, rest = divmod(number(text), 10_000)
        return date(year + (2000 if year <= 34 else 1900), *divmod(rest, 100))


def level(letter, allowed):
    return int(letter, 36) if letter in allowed else None


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("\n".join(LINES), None),
        ("\ufeff" + "".join(LINES) + "\r\n", None),
        ("".join(f"{line.rstrip()}\r\n" for line in LINES) + "\x1a", "cp1252"),
        ("".join(f"{line:300}\r" for line in LINES) + "\r   \r", "utf-16"),
    ],
    ids=["LF", "no line ends", "CRLF and trimmed", "padded UTF-16"],
)
def test_every_way_of_saving_reads_alike(tmp_path, text, encoding):
    found = read(tmp_path, text.encode(encoding or "utf-8"), encoding)
    names = ("source_row", "policy_number", "report", "correction", "injury_code", "incurred_indemnity", "update_type")
    assert [tuple(row[name] for name in names) for row in found[LOSS]] == [
        (3, "A", 1, 0, "05", 1000, "R"),
        (6, "É", 10, 9, "05", 1000, "P"),
        (7, "É", 10, 9, "11", 900, "R"),
    ]
    assert not found["faults"]


def test_a_file_in_another_encoding_is_refused_with_the_setting_and_has_a_carrier(tmp_path):
    file = source(tmp_path, "\n".join(LINES).encode("cp1252"))
    with pytest.raises(FilingError, match=r'row 5.*encoding = "cp1252"'):
        list(read_wcstat(file, layout(), 7))
    assert sender(file, layout()) == "10001"


def test_a_damaged_field_is_read_as_it_stands_or_is_a_fault(tmp_path):
    dice = random.Random(1)
    damaged = []
    for line in LINES[:-1] * 300:
        for at in dice.choices([*range(40), *range(41, 125)], k=dice.randrange(4)):
            line = line[:at] + dice.choice("0123456789  +-.AZé\t€") + line[at + 1 :]
        damaged.append(line[: dice.choice([250, 250, dice.randrange(41, 130)])])
    found = read(tmp_path, "\n".join(submission(damaged)).encode())
    faulty = {(row["source_row"], row["column"]) for row in found["faults"]}
    assert len(found[LOSS]) == 900 and len(faulty) > 1000
    for row in found[LOSS]:
        line = damaged[row["source_row"] - 1].ljust(250)
        expected = {
            "policy_number": line[5:23].strip(" ") or None,
            "policy_effective_date": day(line[32:38]),
            "report": level(line[38], "123456789A"),
            "correction": level(line[39], "0123456789AZ"),
            "accident_date": day(line[54:60]),
            "claim_number": line[60:72].strip(" ") or None,
            "incurred_indemnity": number(line[82:91]),
            "incurred_medical": number(line[91:100]),
        }
        assert {name: row[name] for name in expected} == expected
        for name in ("incurred_indemnity", "incurred_medical"):
            assert ((row["source_row"], name) in faulty) == (expected[name] is None)
    for row in found[EXPOSURE]:
        premium = number(damaged[row["source_row"] - 1].ljust(250)[76:85])
        assert (row["premium"], (row["source_row"], "premium") in faulty) == (premium, premium is None)


@pytest.mark.parametrize("size", [1, 7, 8, 9, 10, 12, 16, 17, 18])
def test_a_number_of_any_width_may_have_blanks_before_it_and_nothing_else(tmp_path, size):
    dice = random.Random(size)
    sent = ["".join(dice.choices("0123456789", k=dice.randint(0, size))).rjust(size) for _ in range(600)]
    sent[:200] = [text.replace(" ", "0") for text in sent[:200]]
    for at in range(400, 600):
        place = dice.randrange(size)
        sent[at] = sent[at][:place] + dice.choice(" -+!/:\x10") + sent[at][place + 1 :]
    lines = submission(unit("A", "10", [loss("X", "05", 1, 1) | {201: text} for text in sent]))
    moved = [{"record_type": 5, "field": "paid_medical", "start": 201, "end": 200 + size}]
    losses = read(tmp_path, "\n".join(lines).encode(), moved=moved)[LOSS]
    expected = [found if (found := number(text)) is None or found < 10**12 else None for text in sent]
    assert [row["paid_medical"] for row in losses] == expected


def test_texts_of_every_length_come_back_without_the_blanks_round_them(tmp_path):
    dice = random.Random(3)

    def text(most):
        return "".join(dice.choices(dice.choice(["AB 12", "0", "0 ", "Aé1Ł"]), k=dice.randint(0, most)))

    sent = [(text(18), text(9), text(12)) for _ in range(400)]
    details = [[exposure("0005", 1, 1), loss(claim, "05", 1, 1)] for _, _, claim in sent]
    units = (unit(policy, "10", own, header={61: risk}) for (policy, risk, _), own in zip(sent, details, strict=True))
    found = read(tmp_path, "\n".join(submission(*units)).encode())
    assert [(row["policy_number"], row["claim_number"]) for row in found[LOSS]] == [
        (policy.strip() or None, claim.strip() or None) for policy, _, claim in sent
    ]
    # A risk of zeros is none.
    assert [row["risk_id"] for row in found[HEADER]] == [
        risk.strip() if risk.strip().strip("0") else None for _, risk, _ in sent
    ]


def test_any_bytes_are_read_or_refused_alike_in_blocks_of_any_size(tmp_path, monkeypatch):
    def outcome(content, block):
        monkeypatch.setattr(decoding, "BLOCK_CHARACTERS", block)
        try:
            return read(tmp_path, content)
        except FilingError as error:
            assert all(found.file == "file.txt" and found.advice for found in error.findings)
            return "refused"

    dice, outcomes = random.Random(2), []
    monkeypatch.setattr(decoding, "MOST_LINE_BYTES", 3)
    for _ in range(30):
        content = bytearray(dice.choice(["\n", ""]).join(LINES * 10).replace("É", "E").encode())
        at, size = len(content) - dice.randrange(1, 3000), dice.choice([0, 1, 1, 1, 1, 300])
        content[at : at + size] = dice.choice([bytes(dice.choices(range(128), k=size)), b"7" * size, b"\n", b""])
        outcomes.append(outcome(bytes(content), 100_000))
        assert outcome(bytes(content), len(content) - dice.randrange(1, 3000)) == outcomes[-1]
    assert 5 < outcomes.count("refused") < 25


def test_a_fault_of_link_data_is_named_once_for_a_unit_that_spans_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK_CHARACTERS", 400)
    lines = submission(unit("A", "10", [loss("X", "05", 1, 1)] * 4, day="211301"))
    found = read(tmp_path, "\n".join(lines).encode())
    assert [(row["source_row"], row["column"]) for row in found["faults"]] == [(1, "policy_effective_date")]
    assert [(row["part"], row["policy_number"]) for row in found[LOSS]] == [(1, "A")] * 4


@pytest.mark.parametrize(
    ("lines", "edit", "row"),
    [
        (LINES[:-1], "truncated file", 11),
        ([*LINES[:4], LINES[4][:20]], "truncated file", 5),
        ([], "truncated file", None),
        (LINES[:2] + LINES[3:], "wrong file total", 11),
        ([*LINES[:2], "a note", *LINES[2:]], "unreadable file", 3),
        ([LINES[0], LINES[1] + "x", *LINES[2:]], "unreadable file", 2),
    ],
)
def test_a_fault_of_the_whole_file_is_named_once_and_has_a_carrier(tmp_path, lines, edit, row):
    file = source(tmp_path, "\n".join(lines).encode(), "units-10002.txt")
    with pytest.raises(FilingError) as error:
        list(read_wcstat(file, layout(), 7))
    assert [(found.edit, found.row) for found in error.value.findings] == [(edit, row)]
    assert sender(file, layout()) == ("10001" if lines else "10002")


def test_a_file_with_too_many_faults_of_the_state_is_given_up_on(tmp_path):
    details = [loss("X", "99", 1, 1)] + [exposure("0005", 1, 1, "C")] * 4
    file = replace(source(tmp_path, "\n".join(submission(unit("A", "10", details))).encode()), most_faulty=4)
    assert list(read_wcstat(file, layout(), 37))
    with pytest.raises(
        FilingError, match=r"row 3, column update_type.*limit of 4 faulty.*C \(change\) is not supported"
    ):
        list(read_wcstat(file, layout(), 7))


def test_a_transmittal_record_counts_in_the_file_total(tmp_path):
    lines = submission([record({1: "$!+WORKCOMP"})], LINES[:-1])
    found = read(tmp_path, "\n".join(lines).encode())
    assert (len(found[LOSS]), found["faults"]) == (3, [])


def test_an_amount_too_long_to_add_up_is_a_fault(tmp_path):
    wide = [{"record_type": 4, "field": "premium", "start": 200, "end": 217}]
    details = [exposure("0005", 1, 1) | {200: f"{amount:018}"} for amount in (10**12 - 1, 10**12)]
    found = read(tmp_path, "\n".join(submission(unit("A", "10", details))).encode(), moved=wide)
    assert [row["premium"] for row in found[EXPOSURE]] == [10**12 - 1, None]
    assert [(row["source_row"], row["column"]) for row in found["faults"]] == [(3, "premium")]


def test_a_layout_row_for_a_field_of_another_record_type_is_refused():
    with pytest.raises(FilingError, match=r"No field payroll is read from record type 5.*record type 4 or 6"):
        layout([{"record_type": 5, "field": "payroll", "start": 200, "end": 209}])


@pytest.mark.parametrize(
    ("delivered", "names"),
    [
        ("A:100 A>B:101 B:200 A:300", "BBBB"),
        ("A>B:101 A:100", "BB"),
        ("B>C:102 A:100 A>B:101", "CCC"),
        ("A:100 A>B:101 B>A:102", "AAA"),
        ("A:100 B>A:102 A>B:101", "AAA"),
        ("A:100 A>B:101 A:100 A:200 B:200", "BBAAB"),
        ("A>B:101 A:100 A:100", "BBA"),
        ("A:100 A>B:101 A:100 A>B:102", "BBAB"),
        ("A:100 A>B:101 A:100 A>C:101", "BBCC"),
        ("A:100 C:100 A>B:101 C>A:101 A:200", "BABAA"),
    ],
)
def test_names_are_followed_and_a_freed_one_may_be_used_again(delivered, names):
    units = [word.split(":") for word in delivered.split()]
    parts = [Named(at, name[-1], name[0], int(level), level == "100") for at, (name, level) in enumerate(units)]
    renamed = newest_names(parts)
    assert "".join(renamed.get(part.part, part.name) for part in parts) == names
