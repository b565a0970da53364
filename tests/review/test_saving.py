import getpass
import os
import shutil
import sys
import tomllib
from hashlib import sha256
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest

from assets import catalog
from pipelines.build.plan import Plan
from pipelines.review import history, saving
from pipelines.review.drafts import Draft
from ratebureau.findings import FilingError
from tests.support.review import RATES, RATIO, TREND, contents, do, html, opened, save


def prepend(folder, text):
    (folder / "filing.toml").write_text(text + (folder / "filing.toml").read_text())


def test_a_save_writes_reasons_replaces_a_workbook_and_keeps_the_earlier_files(call, rebuilt_here):
    (call / "inputs/selected_link_ratios").mkdir()
    book = openpyxl.Workbook()
    for row in (("measure", "age", "ratio"), ("paid_indemnity", 36, 1.11)):
        book.active.append(row)
    book.save(call / "inputs/selected_link_ratios/chosen.xlsx")
    prepend(call, '# Checked in May\nreview = ["financial_calls.tail", "note"]\n')
    before, desk = contents(call), opened(call)
    assert not desk.is_built and contents(call) == before

    do(desk, "select", measure="paid_medical", ages=[24], value="1.5")
    do(desk, "tail", measure="paid_medical", value="1.2")
    do(desk, "tick", item="financial_calls.tail", done=True)
    do(desk, "setting", key=TREND, value="14%")
    steep = next(found for found in desk.state.findings if "over 30%" in found.message)
    do(desk, "accept", match={"finding": steep.edit, "containing": "over 30%"}, fields={"reason": "Known"})
    with pytest.raises(FilingError, match="Give a reason"):
        save(desk)
    shown = desk.state.headlines
    save(desk, **{"all": "Reviewed", "financial_calls.tail.paid_medical": 'A "long" tail'})

    assert desk.is_built and desk.saved.headlines == shown and not desk.state.proposal
    after, settings = contents(call), catalog.open_filing(call).settings
    assert after["inputs/selected_link_ratios.csv"].decode().splitlines()[1:] == [
        "paid_indemnity,36,1.11,,",
        "paid_medical,24,1.5,,Reviewed",
    ]
    assert not (call / "inputs/selected_link_ratios").exists() and after["filing.toml"].startswith(b"# Checked in May")
    assert after["inputs/policy_year_call.csv"] == before["inputs/policy_year_call.csv"]
    assert (settings.review, settings.reason_for("financial_calls.tail.paid_medical")) == (["note"], 'A "long" tail')
    assert "Known" in (call / "output/findings.csv").read_text()
    (record,) = history.records(call)
    assert record["by"] == getpass.getuser() and {"label": RATES}.items() <= record["headlines"][0].items()
    for name in ("filing.toml", "inputs/selected_link_ratios/chosen.xlsx"):
        assert (call / record["earlier"] / name).read_bytes() == before[name]


def waiting(call):
    """It has no figures, so it opens quickly."""
    prepend(call, 'awaiting = ["inputs/benefit_levels", "indication.loss_limit"]\n')
    shutil.rmtree(call / "output")
    return opened(call)


def test_a_filing_that_waits_takes_values_and_keeps_a_table_s_own_columns(call):
    table = "age,measure,ratio,checked by\n48,paid_medical,1.050,AB\n24,paid_medical,1.2,CD\n36,paid_medical,1.1,EF\n"
    (call / "inputs/selected_link_ratios.csv").write_text(table)
    desk = waiting(call)
    assert "Loss limit: the value is awaited" in html(desk, "")
    do(desk, "setting", key="indication.loss_limit", value="$1,000,000")
    do(desk, "row", table="selected_link_ratios", keys=["paid_medical", 24], fields={"ratio": "1.25"})
    do(desk, "row", table="selected_link_ratios", keys=["paid_medical", 36])
    save(desk, all="New")
    assert [found.message for found in desk.state.obstacles] == ["inputs/benefit_levels has not arrived."]
    assert (call / "inputs/selected_link_ratios.csv").read_text().splitlines() == [
        "age,measure,ratio,checked by,reason",
        "48,paid_medical,1.050,AB,",
        "24,paid_medical,1.25,CD,New",
    ]


def test_a_save_is_refused_over_changed_files_or_a_filed_filing(desk):
    do(desk, "setting", key=TREND, value="1%")
    prepend(desk.folder, "filed = true\n")
    before = contents(desk.folder)
    with pytest.raises(FilingError, match=r"filing\.toml was changed"):
        save(desk, all="Why")
    do(desk, "read_again")
    assert desk.state.proposal.values == {TREND: 0.01}
    with pytest.raises(FilingError, match="marked as filed"):
        save(desk, all="Why")
    assert contents(desk.folder) == before


def test_a_failed_rebuild_or_other_figures_leave_the_files_as_they_were(desk, monkeypatch):
    before = contents(desk.folder)
    do(desk, "exclude", **RATIO, out=True)
    do(desk, "setting", key=TREND, value="1%")
    trial = desk.try_out(Draft.of(desk.folder, desk.saved, desk.state), desk.state)
    monkeypatch.setattr(desk, "try_out", lambda *_: trial)  # One serves both saves.
    monkeypatch.setattr(sys, "executable", shutil.which("false"))
    with pytest.raises(FilingError, match="The rebuild failed"):
        save(desk, all="Why")
    assert contents(desk.folder) == before and not history.records(desk.folder) and desk.state.proposal

    desk.state.sheets["rate_level_changes"].values["residual_indicated"][0] += 0.0001
    with pytest.raises(FilingError, match="doesn't give the figures that were shown"):
        save(desk, all="Why")
    assert contents(desk.folder) == before


@pytest.mark.parametrize("editor", ["reads the saved file", "had the file open", "breaks it"])
def test_an_edit_during_the_rebuild_is_kept_and_the_page_says_what_was_saved(desk, monkeypatch, editor):
    settings = desk.folder / "filing.toml"
    earlier = settings.read_text()
    do(desk, "exclude", **RATIO, out=True)
    do(desk, "setting", key=TREND, value="1%")

    def edit_and_fail(*arguments, **options):
        start = "= " if editor == "breaks it" else "# Checked\n"
        settings.write_text(start + (earlier if editor == "had the file open" else settings.read_text()))
        raise FilingError("filing.toml was changed during the run, so nothing was published.")

    # The trial is tested above. Here it would only take time.
    trial = SimpleNamespace(results=SimpleNamespace(sheets=desk.state.sheets), out=None, errors=[])
    monkeypatch.setattr(desk, "try_out", lambda *_: trial)
    monkeypatch.setattr(saving, "run_apart", edit_and_fail)
    if editor == "breaks it":
        with pytest.raises(FilingError, match=r"Your changes were saved\. Then filing\.toml was changed"):
            save(desk, all="Why")
    else:
        save(desk, all="Why")
        assert desk.notice.startswith("Your changes were saved. Then filing.toml was changed")
        assert "still to be built" in desk.notice and not desk.state.proposal.rows
        assert (
            ("proposed again" in desk.notice)
            == (TREND in desk.state.proposal.values)
            == (editor == "had the file open")
        )
    assert settings.read_text().startswith(("= ", "# Checked"))
    assert ("0.01" in settings.read_text()) == (editor != "had the file open")
    assert (desk.folder / "inputs/excluded_link_ratios.csv").exists() and len(history.records(desk.folder)) == 1


SETTINGS, TABLE = 'state = "DE"\n', "inputs/selected_link_ratios.csv"
WRITTEN = {"filing.toml": b'state = "DE"\nnote = "saved"\n', TABLE: b"saved"}


def replace_files(folder, removed=()):
    read = {name: sha256(content).hexdigest() for name, content in contents(folder).items()}
    return history.replace_files(folder, WRITTEN, removed, {}, read)


@pytest.fixture
def bare(tmp_path):
    (tmp_path / "bare/inputs").mkdir(parents=True)
    (tmp_path / "bare/filing.toml").write_text(SETTINGS)
    (tmp_path / "bare" / TABLE).write_text("earlier")
    return tmp_path / "bare"


@pytest.mark.parametrize("step", range(3))
def test_an_edit_while_the_files_are_replaced_is_kept_and_nothing_is_saved(bare, monkeypatch, step):
    put, steps = history._put, count()

    def edit_and_put(*arguments):
        if next(steps) == step:
            prepend(bare, "# Checked\n")
        put(*arguments)

    monkeypatch.setattr(history, "_put", edit_and_put)
    with pytest.raises(FilingError, match=r"filing\.toml was changed during the save"):
        replace_files(bare)
    text = (bare / "filing.toml").read_text()
    assert text.startswith("# Checked") and tomllib.loads(text) == {"state": "DE"}
    assert (bare / TABLE).read_text() == "earlier" and not history.records(bare)


@pytest.mark.skipif(os.name != "posix", reason="Windows has no modes, and keeps links for administrators")
@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_a_linked_file_stays_a_link_with_its_mode_through_a_save_and_its_undoing(bare, tmp_path, link):
    shared = {name: (bare / name).rename(tmp_path / Path(name).name) for name in WRITTEN}
    for name, path in shared.items():
        path.chmod(0o604)
        link(bare / name, path)
    (tmp_path / "excluded").mkdir()
    (tmp_path / "excluded/a.csv").write_text("shared")
    (bare / "inputs/excluded_link_ratios").symlink_to(tmp_path / "excluded")
    before = contents(bare)

    version = replace_files(bare, ["inputs/excluded_link_ratios/a.csv"])
    assert contents(bare) == WRITTEN == {name: path.read_bytes() for name, path in shared.items()}
    assert (version / "before/filing.toml").stat().st_mode & 0o777 == 0o604
    assert history.undo_unless_edited(bare, version) and contents(bare) == before
    assert all((bare / name).samefile(path) and path.stat().st_mode & 0o777 == 0o604 for name, path in shared.items())
    assert (bare / "inputs/excluded_link_ratios").is_symlink()


def test_a_save_that_is_killed_at_any_step_stops_every_run_until_it_is_undone(desk, monkeypatch, tmp_path):
    do(desk, "exclude", **RATIO, out=True)
    do(desk, "select", measure="paid_medical", ages=[24], average="simple_3")
    do(desk, "setting", key=TREND, value="1%")
    draft, before, put, left = Draft.of(desk.folder, desk.saved, desk.state), contents(desk.folder), history._put, []

    def put_and_copy(*arguments):
        put(*arguments)
        left.append(shutil.copytree(desk.folder, tmp_path / f"{len(left)}", ignore=shutil.ignore_patterns("output")))

    with monkeypatch.context() as patch:
        patch.setattr(history, "_put", put_and_copy)
        history.replace_files(desk.folder, draft.written, draft.removed, {}, desk.hashes)
    assert len(left) == 4
    for folder in left:
        assert contents(folder) == contents(desk.folder) or Plan.of(catalog.open_filing(folder)).waiting_for
        assert history.undo_what_was_cut_short(folder) and contents(folder) == before
    assert not history.undo_what_was_cut_short(desk.folder)
