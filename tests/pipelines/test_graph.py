from functools import cache

import dagster as dg
import pytest

from assets import catalog
from pipelines.definitions import definitions_for
from pipelines.graph.sources import FILINGS
from ratebureau.exhibits.tables import Report, Reruns
from ratebureau.findings import FilingError
from ratebureau.workspace import Workspace
from tests.support.filings import edit, figures


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    definitions = definitions_for(Workspace(tmp_path_factory.mktemp("empty")))
    dg.Definitions.validate_loadable(definitions)
    return definitions.resolve_asset_graph()


@cache
def definitions_in(folder):
    return definitions_for(Workspace(folder))


def launch(folder, job="filing", **options):
    with dg.DagsterInstance.ephemeral() as instance:
        instance.add_dynamic_partitions(FILINGS.name, [folder.name])
        definition = definitions_in(folder.parent).resolve_job_def(job)
        return definition.execute_in_process(
            instance=instance, partition_key=folder.name, raise_on_error=False, **options
        )


def materialized(result):
    return {event.asset_key.path[-1]: event.materialization for event in result.get_asset_materialization_events()}


def test_every_asset_has_a_blocking_pandera_check_and_a_description(graph):
    assert {key.path[-1] for key in graph.materializable_asset_keys} == catalog.tables().keys()
    for key in graph.materializable_asset_keys:
        assert graph.get_check_spec(dg.AssetCheckKey(key, "schema")).blocking, key
        assert graph.get(key).description


def test_lineage_starts_at_the_files_and_ends_at_the_reports(graph):
    reads = {}
    for node in graph.asset_nodes:
        parents = {graph.get(key).group_name for key in node.parent_keys}
        reads.setdefault(node.group_name, set()).update(parents - {node.group_name})
    assert [group for group, read in reads.items() if not read] == ["source_files"]
    studies = {"collectible_premium_ratios", "trended_loss_ratios", "loss_elimination_ratios", "relativities"}
    columns = [{"source_files"}, {"records"}, {"summaries"}, studies, {"rates"}, {"reports"}]
    assert reads.keys() == set().union(*columns)
    for place, column in enumerate(columns):
        assert all(reads[group] <= set().union(*columns[:place]) for group in column)
    for group in studies:
        assert graph.get(dg.AssetKey(group.replace("relativities", "hazard_group_relativities"))).group_name == group


def test_column_lineage_names_real_columns(graph):
    def lineage(name):
        found = graph.get(dg.AssetKey(name)).metadata.get("dagster/column_lineage")
        return getattr(found, "column_lineage", found).deps_by_column if found else {}

    for name, table in catalog.tables().items():
        is_working_table = not getattr(table, "printed", True)  # It may only count years.
        assert lineage(name) or is_working_table or isinstance(table, Report | Reruns), name
        for reads in lineage(name).values():
            for read in (read for read in reads if len(read.asset_key.path) == 1):
                columns = catalog.tables()[read.asset_key.path[0]].all_columns
                assert read.column_name in [column.name for column in columns], (name, read)
    assert "projected" in {read.column_name for read in lineage("rate_level_changes")["residual_compromise"]}


def test_each_column_says_what_it_comes_from(graph):
    schema = graph.get(dg.AssetKey("rate_level_changes")).metadata["dagster/column_schema"]
    described = {column.name: column.description for column in getattr(schema, "schema", schema).columns}
    assert "`indication_assumptions.compromise_factor`" in described["residual_compromise"]


def test_an_assets_page_has_its_pandera_schema(graph):
    def shown(name):
        schema = graph.get(dg.AssetKey(name)).metadata["dagster/column_schema"]
        schema = getattr(schema, "schema", schema)
        return {column.name: column for column in schema.columns}, schema.constraints.other

    columns, of_the_table = shown("deductible_levels")
    assert of_the_table == ["unique key (deductible)"]
    assert (columns["deductible"].type, columns["deductible"].constraints.unique) == ("Int64", True)
    columns, of_the_table = shown("raw_unit_claims")
    assert of_the_table == ["unique key (source_file, source_row)"]
    assert (columns["accident_date"].type, columns["accident_date"].constraints.nullable) == ("Date", False)
    columns, _ = shown("loss_ratios")
    assert columns["policy_year"].constraints.other[-2:] == ["at least 1900", "at most 2200"]
    assert "at least 1900, at most 2200" in columns["policy_year"].description
    assert shown("unit_claims_profile")[0]["carrier"].constraints.nullable


def test_a_studys_job_says_that_it_builds_the_whole_filing_and_does(example, figures_only):
    folder = example("de-2003")
    assert "the whole filing" in definitions_in(folder.parent).resolve_job_def("deductibles_study").description
    assert "hazard_groups" in {
        catalog.tables()[name].group for name in materialized(launch(folder, "deductibles_study"))
    }


def test_a_filing_materializes_its_own_studies_and_skips_the_rest(example):
    result = launch(example("de-2010"))
    assert result.success
    assert "table_b" not in materialized(result)
    metadata = materialized(result)["rate_level_changes"].metadata
    assert metadata["DE: Residual market rates, after compromise"].value == -0.0375
    assert (metadata["dagster/row_count"].value, len(metadata["preview"].records)) == (1, 1)
    checked = {check.asset_key.path[0] for check in result.get_asset_check_evaluations() if check.passed}
    assert checked == materialized(result).keys()


def test_a_failed_check_materializes_nothing(example):
    folder = example("de-2003")
    edit(folder / "filing.toml", "fixed_expenses = 0.1609", "fixed_expenses = 0.5")
    result = launch(folder)
    failed = [(c.asset_key.path[0], c.check_name) for c in result.get_asset_check_evaluations() if not c.passed]
    assert (result.success, materialized(result), failed) == (False, {}, [("deductible_expenses", "schema")])


def test_a_downstream_run_never_reads_a_stale_or_failed_table(example, figures_only):
    folder, last = example("de-2010"), [dg.AssetKey("rate_level_changes")]
    assert launch(folder, "indication_study").success
    edit(folder / "inputs/loss_ratios.csv", "0.2834", "0.5834")
    assert launch(folder, asset_selection=last).success
    assert figures(folder / "output")["rate_level_changes", "", "residual_indicated"] > 1
    edit(folder / "inputs/loss_ratios.csv", "0.5834", "-1")
    assert not launch(folder, asset_selection=last).success


def test_a_filed_filing_is_not_rebuilt(example, figures_only):
    folder = example("de-2010")
    launch(folder)
    edit(folder / "filing.toml", "\n[indication]", "filed = true\n[indication]")
    edit(folder / "filing.toml", "0.99135", "0.5")
    result = launch(folder)
    assert materialized(result) == {}
    assert "trend_fits" in {c.asset_key.path[0] for c in result.get_asset_check_evaluations() if c.passed}
    assert figures(folder / "output")["rate_level_changes", "", "residual_compromise"] == 0.9625


def test_a_failed_run_of_all_that_a_person_selected_reddens_only_the_fault(example, office):
    edit(example("de-2010") / "inputs/loss_ratios.csv", "0.2834", "x")
    office.instance.add_dynamic_partitions(FILINGS.name, ["de-2010"])
    job = definitions_for(office.workspace).resolve_job_def("indication_study")
    assert not job.execute_in_process(instance=office.instance, partition_key="de-2010", raise_on_error=False).success
    names = ("loss_ratios", "claim_frequency", "raw_policy_year_call", "trend_fits", "figures")
    statuses = (office.instance.get_status_by_partition(dg.AssetKey(name), ["de-2010"], FILINGS) for name in names)
    assert [status["de-2010"] and status["de-2010"].value for status in statuses] == ["FAILED", None, None, None, None]


def test_two_states_share_no_plot(example, office):
    labels = []
    for name, state in (("de", "DE"), ("pa", "PA")):
        folder = example("de-2010").rename(office.workspace.folder / name)
        edit(folder / "filing.toml", 'state = "DE"', f'state = "{state}"')
        office.run(folder)
        metadata = office.instance.get_latest_materialization_event(
            dg.AssetKey("figures")
        ).asset_materialization.metadata
        labels.append({label for label, entry in metadata.items() if isinstance(entry.value, float)})
    assert all(labels)
    assert not labels[0] & labels[1]


@pytest.mark.parametrize("name", ["rates?", "rates%20new"])
def test_a_workspace_whose_path_dagster_would_misread_is_refused_and_left_as_it_is(tmp_path, name):
    with pytest.raises(FilingError, match="Rename that folder"):
        Workspace.create(tmp_path / name)
    assert not list(tmp_path.iterdir())
