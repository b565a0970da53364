"""From the filing to the rates in force: orders, amendments, sign-offs, and next year's start."""

import re
import shutil
import tomllib
from datetime import date

import pytest

from assets import catalog
from pipelines.synthetic.generate import synthesize
from pipelines.workspace.amendment import amend
from pipelines.workspace.annual_refresh import filings_due
from pipelines.workspace.journal import Journal
from pipelines.workspace.order import approve
from pipelines.workspace.roll_forward import roll_forward
from pipelines.workspace.status import status_of
from ratebureau.findings import FilingError
from ratebureau.output.results import Results
from ratebureau.workspace import Workspace
from tests.support.class_tables import class_filing
from tests.support.filings import built, command, edit, figures, read, refused, rows, warnings, write
from tests.support.operating import logged
from tests.support.printing import pages_of, recalculates
from tests.support.years import deliver

REFORM = '\n[[amendment.reforms]]\nname = "Fee schedule"\nindemnity = 1.0\nmedical = 0.9\n'
VALUES = "[rating_values]\nminimum_premium_multiplier = 180\nlargest_minimum_premium = 900\nexpense_constant = 220"


def rates(folder, column="proposed"):
    return {row["class_code"]: float(row[column]) for row in rows(folder / "output/class_rates.csv")}


def append(path, text):
    path.write_text(path.read_text(encoding="utf-8") + text, encoding="utf-8")


def settings(folder):
    return tomllib.loads((folder / "filing.toml").read_text(encoding="utf-8"))


def small(folder, extra="", **tables):
    """Two classes with $300,000 of premium, filed at +10%. The first is 3/4 indemnity, and the second 1/4."""
    given = {
        "classes": "0001,other,2.00; 0002,other,10.00",
        "class_payroll": "0001,2022,10000000; 0002,2022,1000000",
        "class_losses": "0001,2022,indemnity,90000; 0001,2022,medical,30000; 0002,2022,indemnity,15000; "
        "0002,2022,medical,45000",
        "underlying_pure_premiums": "0001,indemnity,0.9; 0001,medical,0.3; 0002,indemnity,1.5; 0002,medical,4.5",
        "industry_group_targets": "other,0.1",
    }
    standards = "full_credibility = { indemnity = 1_000_000, medical = 1_000_000 }\n"
    built(class_filing(folder, standards + extra, **given | tables))
    return folder


def approved(folder, target, *order, **named):
    approve(folder, target, *order, **named)
    built(target)
    return target


def amended(folder, target, law="2025-06-01,,0.2,0"):
    amend(folder, target, date(2025, 6, 1))
    append(target / "inputs/benefit_levels.csv", law)
    built(target)
    return target


def premium_change(annual, new, old, is_collected=False):
    """The change from one set of rates to another, on the annual filing's latest payroll, worked out afresh."""
    ours, classes = figures(annual / "output"), {row["class_code"]: row for row in read(annual, "classes")}
    year = settings(annual)["unit_statistical"]["latest_policy_year"]

    def premium(own, ratio):
        return sum(
            ours.get(("class_payroll", f"{code}/{year}", "payroll"), 0)
            * (rate if classes[code]["exposure_basis"] == "per_capita" else rate / 100)
            / (ours["industry_group_changes", classes[code]["industry_group"], "ratio_change"] if ratio else 1)
            for code, rate in own.items()
        )

    return premium(new, is_collected) / premium(old, False) - 1


def test_the_synthetic_state_through_two_whole_years(tmp_path, monkeypatch):
    kept = [catalog.tables()[name] for name in ("figures", "class_rate_table")]
    monkeypatch.setattr(catalog, "reports", lambda: kept)
    synthesize(filed := tmp_path / "xx-2026", 12_000, seed=1, wcstat="none")
    in_force = {row["class_code"]: float(row["rate"]) for row in read(filed, "classes") if row["kind"] != "individual"}
    for year, ordered, law in ((2026, -0.02, 0.06), (2027, 0.035, -0.04)):
        stated = built(filed)["rate_level_changes", "", "residual_compromise"] - 1
        assert rates(filed, "current") == in_force
        assert premium_change(filed, rates(filed), in_force, is_collected=True) == pytest.approx(stated, abs=0.001)

        before = {path: path.read_bytes() for path in filed.rglob("*") if path.is_file()}
        order = approved(filed, tmp_path / f"xx-{year}-approved", ordered)
        assert before == {path: path.read_bytes() for path in filed.rglob("*") if path.is_file()}
        assert premium_change(filed, rates(order), in_force, is_collected=True) == pytest.approx(ordered, abs=0.001)
        in_force = rates(order)

        amend(order, amendment := tmp_path / f"xx-{year}-law", date(year + 1, 4, 1))
        append(amendment / "inputs/benefit_levels.csv", f"{year + 1}-04-01,,{law},0")
        stated = built(amendment)["law_change", "", "effect"] - 1
        assert 0.3 < stated / law < 0.6  # Indemnity's share of losses.
        assert premium_change(filed, rates(amendment), in_force) == pytest.approx(stated, abs=0.001)
        second = approved(amendment, tmp_path / f"xx-{year}-law-approved", law / 4)
        assert premium_change(filed, rates(second), in_force) == pytest.approx(law / 4, abs=0.001)
        in_force = rates(second)

        plan = roll_forward(filed, following := tmp_path / f"xx-{year + 1}")
        assert "rate_levels" not in " ".join(map(str, plan.waiting_for))
        assert [tuple(row.values()) for row in read(following, "rate_levels")[-2:]] == [
            (f"{year}-12-01", "new_and_renewal", str(ordered)),
            (f"{year + 1}-04-01", "in_force", str(law / 4)),
        ]
        assert (f"{year + 1}-04-01", "in_force", str(law), "0") in [
            tuple(row.values()) for row in read(following, "benefit_levels")
        ]
        assert all(
            float(row["rate"]) == in_force.get(row["class_code"], float(row["rate"]))
            for row in read(following, "classes")
        )
        deliver(filed, following, indication__compromise_factor=1.0)
        filed = following


def test_an_order_sets_lines_9b_and_10b_and_leaves_the_indication(example, tmp_path):
    built(filed := example("de-2010"))
    ours = figures(approved(filed, tmp_path / "a", -0.05) / "output")
    level = {column: value for (table, _, column), value in ours.items() if table == "rate_level_changes"}
    assert (level["residual_indicated"], level["residual_compromise"]) == (0.9709, 0.95)
    assert level["voluntary_compromise"] == round(0.95 * 0.7688 / 0.7574, 4)
    assert (ours["approved_changes", "rates", "filed"], ours["approved_changes", "rates", "approved"]) == (
        -0.0375,
        -0.05,
    )

    ours = figures(approved(filed, tmp_path / "b", -0.05, -0.01, date(2011, 2, 1)) / "output")
    assert ours["rate_level_changes", "", "voluntary_compromise"] == 0.99
    assert ours["rate_level_changes", "", "voluntary_indicated"] == level["voluntary_indicated"]
    assert Results.load(tmp_path / "b/output").title.endswith("1 February 2011")
    with pytest.raises(FilingError, match="a and b each hold an order"):
        roll_forward(filed, tmp_path / "next")
    roll_forward(tmp_path / "b", tmp_path / "next")
    rolled = settings(tmp_path / "next")
    assert rolled["indication"]["current_loss_cost_share"] == round(0.7574 * 0.99 / 0.95, 4)
    assert ("order" in rolled, rolled["effective_date"]) == (False, date(2011, 12, 1))


def test_typed_targets_are_scaled_to_the_order(tmp_path, recalculated):
    filed = small(tmp_path / "filed", VALUES)
    assert rates(filed) == {"0001": 2.2, "0002": 11.0}
    assert rates(filed, "minimum_premium") == {"0001": 616, "0002": 900}
    order = approved(filed, tmp_path / "approved", 0.05, reference="Docket #1 *a*")
    assert rates(order) == {"0001": 2.1, "0002": 10.5}
    assert rates(order, "minimum_premium")["0001"] == 598
    assert figures(order / "output")["approved_changes", "rates", "filed"] == 0.1
    assert "Proposed: not approved for use" in pages_of(filed / "output/rate_pages.pdf")[0]
    (page,) = pages_of(order / "output/rate_pages.pdf")
    assert "Approved at +5.00%, from 1 December 2024 (Docket #1 *a*)" in page
    assert re.search(r"0001\s+2\.10\s+598\s+A", page)
    assert "not approved" not in page
    assert recalculates(order, recalculated)


def test_an_amendment_moves_each_class_by_its_own_indemnity_and_medical(tmp_path, recalculated):
    order = approved(small(tmp_path / "filed", VALUES), tmp_path / "approved", 0)
    law = amended(order, tmp_path / "law")
    assert rates(law) == {"0001": 2.3, "0002": 10.5}
    assert rates(law, "minimum_premium")["0001"] == 634
    assert figures(law / "output")["amendment_balance", "", "in_force_factor"] == 1.1167
    assert "1.1167" in pages_of(law / "output/rate_pages.pdf")[0]
    assert "10,000,000" not in (law / "output/index.html").read_text(encoding="utf-8")
    assert not warnings(law)

    # Half a year in, a change reaches 7/8 of a new year's accidents, and 1/4 of the unexpired ones.
    ours = figures(amended(order, tmp_path / "later", "2025-12-01,,0.2,0.2") / "output")
    assert (ours["law_change", "", "effect"], ours["law_change", "", "in_force"]) == (1.175, 1.05)
    ours = figures(amended(order, tmp_path / "renewals", "2025-06-01,new_and_renewal,0.2,0.2") / "output")
    assert (ours["law_change", "", "effect"], ours["law_change", "", "in_force"]) == (1.2, 1)

    cut = approved(law, tmp_path / "law-approved", 0.05)
    assert 100_000 * rates(cut)["0001"] + 10_000 * rates(cut)["0002"] == pytest.approx(315_000, abs=300)
    assert figures(cut / "output")["amendment_balance", "", "in_force_factor"] == 1.05
    assert recalculates(cut, recalculated)

    amend(tmp_path / "filed", second := tmp_path / "second", date(2025, 9, 1))
    assert [error.message for error in refused(second)] == ["The amendment has no change in the law."]
    append(second / "filing.toml", REFORM)
    built(second)
    assert rates(second, "current") == rates(cut)
    assert rates(second)["0002"] == round(rates(cut)["0002"] * (1 - 0.1 * 0.75 / 1.05), 2)


def test_next_year_stops_when_an_order_comes_after_it_was_rolled_forward(tmp_path):
    order = approved(small(tmp_path / "filed"), tmp_path / "approved", 0.05)
    assert "rates in force" not in str(roll_forward(order, tmp_path / "next").findings)
    approved(amended(order, tmp_path / "law"), tmp_path / "law-approved", 0.1)
    assert any("law-approved changed the rates in force on 2025-06-01" in e.message for e in refused(tmp_path / "next"))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["approve", "unrun", "new", "--change", "-0.02"], "holds no finished run"),
        (["approve", "changed", "new", "--change", "-0.02"], "changed since it was run"),
        (["approve", "filed", "new", "--change", "-2%"], "as a fraction"),
        (["approve", "filed", "new", "--change", "-2"], "as a fraction"),
        (["approve", "filed", "new", "--change", "0.98"], "as a fraction"),
        (["approve", "filed", "new", "--change", "-0.3"], "out of reach"),
        (["approve", "filed", "new", "--change", "0.1", "--effective-date", "2026-12-01"], "a year or more"),
        (["approve", "filed", "unrun", "--change", "0.1"], "already exists"),
        (["amend", "filed", "new", "--effective-date", "2025-06-01"], "has no order"),
    ],
)
def test_a_faulty_order_writes_nothing(tmp_path, figures_only, arguments, words):
    filed = small(tmp_path / "filed", selected_class_rates="0001,2.2,Agreed")
    shutil.copytree(filed, tmp_path / "unrun", ignore=shutil.ignore_patterns("output"))
    append(shutil.copytree(filed, tmp_path / "changed") / "inputs/class_payroll.csv", "0001,2021,5")
    before = sorted(tmp_path.rglob("*"))
    done = command(*arguments, cwd=tmp_path)
    assert done.returncode == 1
    assert words in done.stderr
    assert sorted(tmp_path.rglob("*")) == before


def test_status_the_schedule_and_the_alerts_know_the_cycle(tmp_path):
    (tmp_path / "workspace.toml").write_text("format_version = 1\n")
    workspace, filed = Workspace(tmp_path), small(tmp_path / "de-2024")

    def stages():
        return [status_of(Journal(workspace), path).stage.partition(":")[0] for path in workspace.filings().values()]

    assert (stages(), list(filings_due(workspace, date(2024, 6, 1)))) == (["draft"], [("de-2024", None)])
    assert command("approve", filed, tmp_path / "de-2024-approved", "--change", "0.05").returncode == 0
    assert logged(workspace)[-1]["title"].endswith("approved: the rate pages are ready")
    assert (stages(), list(filings_due(workspace, date(2024, 6, 1)))) == (["filed", "approved"], [])
    approved(amended(filed, tmp_path / "de-2024-law"), tmp_path / "de-2024-law-approved", 0.1)
    assert stages() == ["filed", "approved", "filed amendment", "amended"]
    assert list(filings_due(workspace, date(2025, 7, 1))) == [("de-2025", "de-2024")]


def test_a_sign_off_holds_until_something_changes(example):
    built(folder := example("de-2010"))
    assert command("sign", folder, "--preparer", "The preparer", "--reviewer", "The #reviewer").returncode == 0
    signed = settings(folder)["sign_off"]["reviewer"]["hash"]

    def cover():
        built(folder)
        return " ".join(pages_of(folder / "output/exhibits.pdf")[0].split())

    append(folder / "filing.toml", "\n# A comment is no change.\n")
    text = cover()
    assert all(part in text for part in ("Prepared by The preparer", "Reviewed by The #reviewer", signed))
    assert ("oid" in text, warnings(folder)) == (False, [])
    roll_forward(folder, folder.parent / "next")
    assert "sign_off" not in settings(folder.parent / "next")

    ratios = read(folder, "loss_ratios")
    write(folder, "loss_ratios", [ratios[0] | {"medical": "0.3"}, *ratios[1:]])
    text = cover()
    assert ("Sign-off void" in text, signed in text) == (True, False)
    assert "void sign-off" in {found["edit"] for found in warnings(folder)}


@pytest.mark.parametrize("change", [("0.99135", "0.99"), ("2010-12-01", "2010-12-02")])
def test_a_changed_setting_voids_a_sign_off_and_one_with_no_hash_is_not_in_effect(example, figures_only, change):
    built(folder := example("de-2010"))
    signed = Results.load(folder / "output").manifest["hash"]
    lines = f'preparer = {{ name = "A", date = 2010-08-01, hash = "{signed}" }}\n'
    lines += 'reviewer = { name = "B", date = 2010-08-02 }'
    append(folder / "filing.toml", f"\n[sign_off]\n{lines}\n")
    for states in (["valid", "incomplete"], ["void", "incomplete"]):
        built(folder)
        assert [own["state"] for own in Results.load(folder / "output").manifest["sign_off"]] == states
        if "valid" in states:
            edit(folder / "filing.toml", *change)
