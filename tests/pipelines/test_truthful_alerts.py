"""What Dagster and the alerts say of a changed extract, a refused roll, and a warning."""

import shutil
from datetime import datetime
from zoneinfo import ZoneInfo

import dagster as dg

from pipelines.build.recalculation import FinishedRun
from pipelines.causes.attribution import as_points
from pipelines.causes.carriers import moving_carriers
from pipelines.definitions import definitions_for
from pipelines.graph.sources import FILINGS
from tests.support.filings import built, figures, read, write
from tests.support.records import CLAIMS, unit_filing

INDICATED = "rate_level_changes", "", "residual_indicated"


def raised(folder, carrier, factor):
    call = read(folder, "policy_year_call")
    for row in (row for row in call if (row["carrier"], row["valuation_year"]) == (carrier, "2025")):
        row |= {name: round(int(row[name]) * factor) for name in row if name.startswith(("paid", "incurred"))}
    write(folder, "policy_year_call", call)


def tick(office):
    definitions = definitions_for(office.workspace)
    when = datetime(2025, 7, 1, 6, tzinfo=ZoneInfo("America/New_York"))
    context = dg.build_schedule_context(office.instance, when, repository_def=definitions.get_repository_def())
    return definitions.get_schedule_def("annual_refresh").evaluate_tick(context).run_requests


def test_small_changes_that_add_up_name_their_carrier_with_its_dollars_and_effect(finished, office, tmp_path):
    folder = shutil.copytree(finished("call"), tmp_path / "call")
    before = figures(folder / "output")[INDICATED]
    raised(folder, "10002", 1.08)
    outcome = office.run(folder)
    move = figures(folder / "output")[INDICATED] - before
    assert [check.passed for check in outcome.steps["policy_year_call_profile"].checks if check.name == "changes"] == [
        False
    ]
    alert = office.alerts()[-1]
    assert alert["title"] == "call: material changes"
    assert all(part in str(alert) for part in ("carrier 10002's", "rose $", f"by {100 * move:+.2f} points"))
    assert "10001" not in str(alert)


def test_a_carriers_effect_is_that_of_its_own_change(finished, tmp_path, figures_only):
    first, both = (shutil.copytree(finished("call"), tmp_path / name) for name in ("first", "both"))
    for folder, carrier, factor in ((first, "10001", 1.2), (both, "10001", 1.2), (both, "10002", 1.01)):
        raised(folder, carrier, factor)
    own = built(both)[INDICATED] - built(first)[INDICATED]
    a, b = FinishedRun.open(finished("call")), FinishedRun.open(both)
    effects = moving_carriers(a.side, b.side, (a.output, b.output))
    assert (list(effects), as_points(effects["10002"])) == (["10001", "10002"], f"{own:+.2%}")
    built(first, tmp_path / "tail", ["financial_calls.tail.paid_medical=1.3"])
    a, b = FinishedRun.open(first), FinishedRun.open(tmp_path / "tail")
    assert moving_carriers(a.side, b.side, (a.output, b.output)) == {}


def test_next_year_is_made_once_this_years_fault_is_put_right(office, tmp_path):
    office.run(folder := unit_filing(tmp_path / "de-2024"))
    write(folder, "unit_claims", CLAIMS.replace("300000,999", "lots,999"))
    (request,) = tick(office)
    assert office.instance.get_dynamic_partitions(FILINGS.name) == ["de-2024"]  # As after a preview.
    assert not office.launch(request).success
    assert office.titles()[-1] == "de-2024: it could not be rolled forward"
    assert office.instance.get_dynamic_partitions(FILINGS.name) == ["de-2024"]
    assert "de-2025" not in office.due()

    write(folder, "unit_claims", CLAIMS)
    assert office.launch(office.due()["de-2025"]).success
    assert office.titles()[-1] == "de-2025: waiting for data or values"
    assert "de-2025" in office.instance.get_dynamic_partitions(FILINGS.name)
    assert "de-2025" not in office.due()


def test_the_cursor_holds_no_files_hash(office, tmp_path):
    office.run(unit_filing(tmp_path / "de-2024"))
    office.due()
    assert "unit_claims" not in office.cursors["changed_files"]
    assert len(office.cursors["changed_files"]) < 250


def test_a_warning_check_names_its_first_files_rows_and_carriers(office, tmp_path):
    folder = unit_filing(tmp_path / "de-2024")
    claims = read(folder, "unit_claims")
    write(
        folder,
        "unit_claims",
        [row | {"injury_code": "06"} if row["claim_number"] == "fatal" else row for row in claims],
    )
    checks = office.launch(office.due()["de-2024"]).get_asset_check_evaluations()
    (edits,) = (check for check in checks if not check.passed and check.check_name == "edits")
    assert "inputs/unit_claims.csv, from carrier 10002" in edits.metadata["result"].value
    assert "inputs/unit_claims.csv, row " in edits.metadata["first warnings"].value
