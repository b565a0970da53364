"""What a run tells Dagster, or its caller, while it works."""

import dagster as dg
import pytest

from assets import catalog
from pipelines.build import run as running
from pipelines.build.plan import Plan
from pipelines.child_process import run_apart
from pipelines.graph.assets import BuildResource
from pipelines.graph.jobs import graph
from pipelines.graph.sources import FILINGS
from ratebureau.findings import FilingError
from tests.support.filings import write
from tests.support.records import CLAIMS, unit_filing


def latest(office, name):
    records = office.instance.fetch_observations(dg.AssetKey(name), limit=1).records
    return records and records[0].asset_observation


def measures(office, name):
    return {label: entry.value for label, entry in latest(office, name).metadata.items()}


def is_materialized(office, name):
    return office.instance.get_latest_materialization_event(dg.AssetKey(name)) is not None


def test_each_table_is_reported_as_it_is_built_and_materialized_only_once_published(office, monkeypatch):
    folder, seen, build = unit_filing(office.workspace.folder / "units"), {}, running.Builder.build

    def watched(builder, table):
        if table.name == "unit_claims":
            seen.update(before=measures(office, "raw_unit_claims"), own=latest(office, "unit_claims"))
            seen.update(early=is_materialized(office, "raw_unit_claims"))
        build(builder, table)

    with monkeypatch.context() as patch:
        patch.setattr(running.Builder, "build", watched)
        assert office.run(folder).results
    assert seen["before"].pop("seconds") > 0
    assert seen == {"before": {"rows": 10, "reused": False}, "own": [], "early": False}
    assert latest(office, "figures").description.startswith("Wrote figures.csv in ")
    published = office.instance.get_latest_materialization_event(dg.AssetKey("unit_claims"))
    preview = published.asset_materialization.metadata["preview"].records[0].data
    assert "incurred_medical" in preview
    assert not {"policy_number", "claim_number"} & preview.keys()

    write(folder, "unit_claims", CLAIMS.replace("300000,999", "lots,999"))
    assert office.run(folder).faults
    assert latest(office, "raw_unit_exposures").description.startswith("Reused from the last run: 7 rows in ")
    assert measures(office, "raw_unit_exposures")["reused"] is True
    assert office.instance.get_latest_materialization_event(dg.AssetKey("unit_claims")).run_id == published.run_id


def test_selecting_a_table_that_the_filing_lacks_says_why_it_was_not_built(example, office, capfd):
    example("de-2010")
    office.instance.add_dynamic_partitions(FILINGS.name, ["de-2010"])
    job = graph(BuildResource(office.workspace), list(catalog.tables().values())).resolve_job_def("filing")
    selection = [dg.AssetKey("raw_unit_claims")]
    assert job.execute_in_process(instance=office.instance, partition_key="de-2010", asset_selection=selection).success
    (warning,) = [line for line in capfd.readouterr().err.splitlines() if "WARNING" in line]
    assert "Not built: raw_unit_claims. The filing lacks inputs/unit_claims." in warning


def test_every_table_that_a_filing_lacks_has_a_reason(example):
    folder = example("de-2010")
    write(folder, "loss_composition", "all_losses,death_indemnity,medical\n1000,10,500")
    plan = Plan.of(catalog.open_filing(folder))
    reasons = {name: plan.why_absent(name) for name in catalog.tables().keys() - {*plan.tables, *plan.reports}}
    assert reasons["loss_composition"] == "No study in this filing needs it."
    assert reasons["deductible_levels"] == "The filing lacks inputs/deductible_levels."
    assert "[deductibles] in filing.toml" in reasons["deductible_expenses"]
    assert reasons["losses_by_injury"].startswith("The filing lacks inputs/losses_by_injury, and to derive it lacks ")
    assert not [name for name, reason in reasons.items() if "lacks ." in reason]


def test_a_run_from_python_passes_on_its_progress_and_its_errors(tmp_path):
    folder, told = unit_filing(tmp_path, unit_claims=CLAIMS.replace("300000,999", "lots,999")), []
    with pytest.raises(FilingError) as raised:
        run_apart(folder, progress=lambda *now: told.append(now))
    assert [(found.file, found.value) for found in raised.value.findings] == [("inputs/unit_claims.csv", "lots")]
    assert told
    assert all(text and 0 <= done <= total for text, done, total in told)
