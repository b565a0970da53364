"""The WCSTAT reader on its own, against a line-by-line reading with Python's own slices."""

import random
from contextlib import suppress
from dataclasses import replace
from datetime import date
from fractions import Fraction
from math import floor

import numpy as np
import pyarrow as pa
import pytest

from ratebureau.findings import FilingError
from ratebureau.reading.source import Source
from ratebureau.wcstat import lines as line_reading
from ratebureau.wcstat.layout import layout
from ratebureau.wcstat.reader import read_wcstat, sender
from ratebureau.wcstat.renaming import Named, newest_names
from ratebureau.wcstat.spreading import spread
from ratebureau.wcstat.tables import EXPOSURES, FAULTS, LOSSES
from tests.support.wcstat import exposure, loss, record, submission, unit

LINES = submission(
    unit("A", "10", [exposure("0005", 100_000, 5000), loss("X", "05", 1000, 400)], 100_000, 5000, (1, 1000, 400)),
    unit("É", "A9", [loss("X", "05", 1000, 400, "P"), loss("X", "11", 900, 400)], losses=(1, 900, 400)),
    unit("B", "1Z", [exposure("8810", 5, 1, "P")], header={122: "E"}),
)


def source(tmp_path, content, name="file.txt"):
    (tmp_path / name).write_bytes(content)
    return Source(tmp_path / name, name, "wcstat", (), this_year=2024)


def read(tmp_path, content):
    blocks = list(read_wcstat(source(tmp_path, content), layout(), 7))
    names = (EXPOSURES, LOSSES, FAULTS)
    return {name: [row for block in blocks for row in block.rows[name].to_pylist()] for name in names}


def number(text):
    return int(text) if text.isascii() and text.lstrip(" ").isdigit() else None


def day(text):
    with suppress(ValueError, TypeError):
        year, rest = divmod(number(text), 10_000)
        return date(year + (2000 if year <= 34 else 1900), *divmod(rest, 100))


def level(letter, allowed):
    return int(letter, 36) if letter in allowed else None


@pytest.mark.parametrize(
    "saved",
    [
        lambda lines: "\n".join(lines).encode(),
        lambda lines: "".join(lines).encode() + b"\r\n",
        lambda lines: "".join(f"{line.rstrip()}\r\n" for line in lines).encode() + b"\x1a",
        lambda lines: "".join(f"{line:300}\r" for line in lines).encode("utf-8-sig") + b"\r   \r",
    ],
    ids=["LF", "no line ends", "CRLF and trimmed", "padded and marked"],
)
def test_every_way_of_saving_reads_alike(tmp_path, saved):
    found = read(tmp_path, saved(LINES))
    names = ("source_row", "policy_number", "report", "correction", "injury_code", "incurred_indemnity", "is_previous")
    assert [tuple(row[name] for name in names) for row in found[LOSSES]] == [
        (3, "A", 1, 0, "05", 1000, False),
        (6, "É", 10, 9, "05", 1000, True),
        (7, "É", 10, 9, "11", 900, False),
    ]
    assert not found[FAULTS]


def test_a_damaged_field_is_read_as_it_stands_or_is_a_fault(tmp_path):
    dice = random.Random(1)
    damaged = []
    for line in LINES[:-1] * 300:
        for at in dice.choices([*range(40), *range(41, 125)], k=dice.randrange(4)):
            line = line[:at] + dice.choice("0123456789  +-.AZé\t€") + line[at + 1 :]
        damaged.append(line[: dice.choice([250, 250, dice.randrange(41, 130)])])
    found = read(tmp_path, "\n".join(submission(damaged)).encode())
    faulty = {(row["source_row"], row["column"]) for row in found[FAULTS]}
    assert len(found[LOSSES]) == 900 and len(faulty) > 1000
    for row in found[LOSSES]:
        line = damaged[row["source_row"] - 1].replace("€", "?").ljust(250)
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
    for row in found[EXPOSURES]:
        premium = number(damaged[row["source_row"] - 1].ljust(250)[76:85])
        assert (row["premium"], (row["source_row"], "premium") in faulty) == (premium, premium is None)


@pytest.mark.parametrize("size", [1, 7, 8, 9, 10, 12, 16, 17, 18])
def test_a_number_of_any_width_may_have_blanks_before_it_and_nothing_else(tmp_path, size):
    dice = random.Random(size)
    sent = ["".join(dice.choices("0123456789", k=dice.randint(0, size))).rjust(size) for _ in range(600)]
    sent[:200] = [text.replace(" ", "0") for text in sent[:200]]
    for at in range(400, 600):
        place = dice.randrange(size)
        sent[at] = sent[at][:place] + dice.choice(" -!/:\x10") + sent[at][place + 1 :]
    lines = submission(unit("A", "10", [loss("X", "05", 1, 1) | {201: text} for text in sent]))
    moved = layout([{"record_type": 5, "field": "paid_medical", "start": 201, "end": 200 + size}])
    block, _ = read_wcstat(source(tmp_path, "\n".join(lines).encode()), moved, 7)
    expected = [found if (found := number(text)) is None or found < 10**12 else None for text in sent]
    assert block.rows[LOSSES]["paid_medical"].to_pylist() == expected


def test_texts_of_every_length_come_back_without_the_blanks_round_them(tmp_path):
    dice = random.Random(3)

    def text(most):
        return "".join(dice.choices(dice.choice(["AB 12", "0", "0 ", "Aé1ÿ"]), k=dice.randint(0, most)))

    sent = [(text(18), text(9), text(12)) for _ in range(400)]
    details = [[exposure("0005", 1, 1), loss(claim, "05", 1, 1)] for _, _, claim in sent]
    units = (unit(policy, "10", own, header={61: risk}) for (policy, risk, _), own in zip(sent, details, strict=True))
    found = read(tmp_path, "\n".join(submission(*units)).encode())
    assert [(row["policy_number"], row["claim_number"]) for row in found[LOSSES]] == [
        (policy.strip() or None, claim.strip() or None) for policy, _, claim in sent
    ]
    # A risk of zeros is none.
    assert [row["risk_id"] for row in found[EXPOSURES]] == [
        risk.strip() if risk.strip().strip("0") else None for _, risk, _ in sent
    ]


def test_any_bytes_are_read_or_refused_alike_in_blocks_of_any_size(tmp_path, monkeypatch):
    def outcome(content):
        try:
            found = read(tmp_path, content)
        except FilingError as error:
            assert all(found.file == "file.txt" and found.advice for found in error.findings)
            return "refused"
        return [(row["source_row"], row["policy_number"], row["incurred_medical"]) for row in found[LOSSES]]

    dice, outcomes, whole = random.Random(2), [], line_reading.text_chunks
    for _ in range(60):
        content = bytearray(dice.choice(["\n", ""]).join(LINES * 10).replace("É", "E").encode())
        for _ in range(dice.randrange(1, 3)):
            at, size = len(content) - dice.randrange(1, 3000), dice.choice([0, 1, 1, 1, 1, 300])
            content[at : at + size] = dice.choice([bytes(dice.choices(range(128), k=size)), b"7" * size, b"\n", b""])
        monkeypatch.setattr(line_reading, "text_chunks", whole)
        outcomes.append(outcome(bytes(content)))
        cut = -dice.randrange(1, 3000)
        halves = lambda *file, cut=cut: iter([(text := b"".join(whole(*file)))[:cut], text[cut:]])  # noqa: E731
        monkeypatch.setattr(line_reading, "text_chunks", halves)
        assert outcome(bytes(content)) == outcomes[-1]
    assert 10 < outcomes.count("refused") < 55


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
    assert (len(found[LOSSES]), found[FAULTS]) == (3, [])


def test_an_amount_too_long_to_add_up_is_a_fault(tmp_path):
    wide = layout([{"record_type": 4, "field": "premium", "start": 200, "end": 217}])
    details = [exposure("0005", 1, 1) | {200: f"{amount:018}"} for amount in (10**12 - 1, 10**12)]
    block = next(read_wcstat(source(tmp_path, "\n".join(submission(unit("A", "10", details))).encode()), wide, 7))
    assert block.rows[EXPOSURES]["premium"].equals(pa.chunked_array([[10**12 - 1, None]]))


def test_premium_is_spread_exactly_however_large():
    dice = random.Random(3)
    rows, expected = [], []
    for policy in range(500):
        total, most = dice.randrange(50, 10 ** dice.choice([2, 6, 11])), 10 ** dice.choice([0, 1, 13])
        weights = {code: dice.randint(0, most) for code in dice.sample(range(9999), dice.randint(1, 6))}
        shares = {
            c: floor(Fraction(total * w, sum(weights.values()) or 1) + Fraction(1, 2)) for c, w in weights.items()
        }
        shares[min(weights, key=lambda code: (-weights[code], code))] += total - sum(shares.values())
        rows += [(policy, code, weight, total) for code, weight in weights.items()]
        expected += shares.values()
    assert spread(*np.array(rows).T)[0].tolist() == expected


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
