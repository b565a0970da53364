"""The positions here are typed from the format's layout, and not taken from the product's layout file."""

import pytest

import ratebureau
from tests.support.filings import built, refused, rows, write
from tests.support.records import unit_filing


def record(fields):
    line = [" "] * 250
    for start, text in fields.items():
        line[start - 1 : start - 1 + len(text)] = text
    return "".join(line)


def exposure(class_code, payroll, premium, update="R", modification=0, act="01"):
    amounts = {51: f"{modification:04}", 67: f"{payroll:010}", 77: f"{premium:09}"}
    return {41: "4", 43: class_code, **amounts, 121: update, 123: act}


def loss(number, code, indemnity, medical, update="R"):
    amounts = {83: f"{indemnity:09}", 92: f"{medical:09}"}
    return {41: "5", 43: "0005", 51: "0001", 55: "210601", 61: number, 79: code, **amounts, 121: update}


def unit(policy, level, details, payroll=0, premium=0, losses=(0, 0, 0), header=None, state="07"):
    link = {1: "10001", 6: policy, 31: state, 33: "210301", 39: level}
    total = {41: "6", 42: f"{payroll:011}", 73: f"{premium:011}", 84: "{:05}{:010}{:010}".format(*losses)}
    parts = [{41: "1", **(header or {})}, *details, total | {109: f"{len(details) + 2:05}"}]
    return [record(link | part) for part in parts]


def submission(*units):
    lines = [line for own in units for line in own]
    return [*lines, record({1: "9" * 16, 41: "9", 42: f"{len(lines):08}", 50: f"{len(units):07}"})]


FIRST = unit(
    "A",
    "10",
    [
        exposure("0005", 100_000, 5000, modification=900),
        exposure("8810", 200_000, 1000),
        exposure("0900", 0, 260, act="00"),
        loss("X", "05", 1000, 400),
        loss("Y", "05", 2000, 500),
    ],
    300_000,
    5501,
    (2, 3000, 900),
)
SECOND = unit("A", "20", [loss("Y", "05", 2000, 500, "P"), loss("Y", "09", 60_000, 700)], losses=(2, 61_000, 1100))


def wcstat_filing(folder, lines, join=lambda lines: "\n".join(lines) + "\n", settings=""):
    unit_filing(folder, settings, unit_claims=None, unit_exposures=None)
    (folder / "inputs/wcstat").mkdir()
    (folder / "inputs/wcstat/10001.txt").write_bytes(join(lines).encode())
    return folder


def premium(ours):
    return [ours["premium_by_hazard_group", group, "standard_premium"] for group in "BA"]


@pytest.mark.parametrize(
    "join",
    ["\n".join, "".join, lambda lines: "".join(f"{line.rstrip()}\r\n" for line in lines)],
    ids=["LF", "no line ends", "CRLF and trimmed"],
)
def test_reports_with_previous_and_revised_records(tmp_path, join):
    ours = built(wcstat_filing(tmp_path, submission(FIRST, SECOND), join))
    assert premium(ours) == [4501, 1000]  # 5,501 in the ratio 4,500 to 1,000.
    assert ours["losses_by_injury", "2021/major", "indemnity"] == 60_000
    assert ours["losses_by_injury", "2021/temporary_total", "claim_count"] == 1


def test_an_exposure_correction_leaves_the_other_classes_standing(tmp_path):
    changed = [exposure("8810", 200_000, 1000, "P"), exposure("8810", 300_000, 1500)]
    correction = unit("A", "11", changed, 400_000, 6000, header={122: "E"})
    assert premium(built(wcstat_filing(tmp_path, submission(FIRST, correction)))) == [4500, 1500]


def test_a_corrected_class_points_to_the_file_and_line_of_its_correction(tmp_path):
    changed = [exposure("8810", 200_000, 1000, "P"), exposure("8810", 300_000, 1500)]
    wcstat_filing(tmp_path, submission(unit("B", "10", []), FIRST))
    lines = submission(unit("A", "11", changed, 400_000, 6000, header={122: "E"}))
    (tmp_path / "inputs/wcstat/corrections.txt").write_text("\n".join(lines) + "\n")
    built(tmp_path)
    places = ratebureau.read_table(tmp_path, "unit_exposures").select("class_code", "source_file", "source_row")
    assert sorted(places.rows()) == [
        ("0005", "inputs/wcstat/10001.txt", 4),
        ("8810", "inputs/wcstat/corrections.txt", 3),
    ]


def test_a_corrected_policy_number_keeps_its_history(tmp_path):
    renamed = unit("NEW", "11", [], header={122: "H", 198: "A"})
    later = [line[:5] + "NEW" + line[8:] for line in SECOND]
    ours = built(wcstat_filing(tmp_path, submission(FIRST, renamed, later)))
    assert ours["loss_composition", "", "all_losses"] == 61_000 + 1100
    assert set(ratebureau.read_table(tmp_path, "unit_claims")["policy_number"]) == {"NEW"}


def test_another_state_is_counted_and_left_out(tmp_path):
    other = unit("PA", "10", [exposure("0005", 100, 70)], 100, 70, state="37")
    assert premium(built(wcstat_filing(tmp_path, submission(FIRST, other)))) == [4501, 1000]
    notes = [row["message"] for row in rows(tmp_path / "output/findings.csv") if row["edit"] == "other states"]
    assert notes == ["Records of other states, counted and set aside: 3."]


@pytest.mark.parametrize(
    ("lines", "edit", "row"),
    [
        (submission(FIRST)[:-1], "truncated file", 7),
        (submission(FIRST)[:2] + submission(FIRST)[3:], "wrong file total", 7),
        (submission(unit("A", "10", [exposure("0005", 100, 70)], 101, 70)), "wrong unit total", 3),
        (submission(FIRST, unit("A", "20", [loss("Z", "05", 5, 5)], losses=(3, 9, 9))), "wrong unit total", 10),
        (submission(FIRST, FIRST), "unit delivered twice", 14),
        (submission([line.replace("000001000", "0000O1000") for line in FIRST]), "unreadable value", 3),
    ],
)
def test_faults_name_their_line(tmp_path, lines, edit, row):
    errors = refused(wcstat_filing(tmp_path, lines))
    assert (edit, "inputs/wcstat/10001.txt", row) in [(error.edit, error.file, error.row) for error in errors]


def test_a_user_can_move_a_field(tmp_path):
    moved = [line[:240] + line[78:80] + line[242:] if line[40] == "5" else line for line in FIRST]
    moved = [line[:78] + "  " + line[80:] if line[40] == "5" else line for line in moved]
    write(
        wcstat_filing(tmp_path, submission(moved)),
        "wcstat_layout",
        "record_type,field,start,end\n5,injury_code,241,242",
    )
    assert built(tmp_path)["losses_by_injury", "2021/temporary_total", "claim_count"] == 2
