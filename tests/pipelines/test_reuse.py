"""A rerun copies the tables that are unchanged, and still gives what a first run gives."""

import json
import shutil

import duckdb
import pytest

from pipelines.build import reuse
from ratebureau.storage.database import quoted
from tests.support.filings import attempt, write
from tests.support.records import CLAIMS, unit_filing

TEMPORARY = """
    select 'view', view_name from duckdb_views() where temporary and not internal
    union select 'table', table_name from duckdb_tables() where temporary
    union select if(function_type = 'macro', 'macro', 'macro table'), function_name from duckdb_functions()
        where database_name = 'temp'
"""


def contents(output):
    """Every table and view, with its columns' types and its rows in any order."""
    with duckdb.connect(output / "filing.duckdb", read_only=True) as db:
        tables = {name: db.table(quoted(name)) for (name,) in db.sql("show tables").fetchall()}
        return {
            name: (table.columns, list(map(str, table.types)), db.sql(_digest(name)).fetchall())
            for name, table in tables.items()
        }


def _digest(name):
    return f"select count(*), sum(hash(whole)) from {quoted(name)} as whole"


def reused(outcome):
    assert outcome.results, outcome.errors
    return {name for name, step in outcome.steps.items() if step.reused}


def files_with(text, output):
    return [path.name for path in output.rglob("*") if path.is_file() and text.encode() in path.read_bytes()]


def test_an_identifier_that_a_carrier_has_withdrawn_is_in_no_byte_of_the_output(tmp_path, figures_only):
    withdrawn = "\n10002,NO-SUCH-POLICY,2022-01-01,1,0,WITHDRAWN-7731,2022-03-01,8810,07,0,250"
    folder = unit_filing(tmp_path / "rerun", unit_claims=CLAIMS.rstrip() + withdrawn)
    assert not reused(attempt(folder))
    assert "filing.duckdb" in files_with("WITHDRAWN-7731", folder / "output")
    assert "findings.csv" in files_with("NO-SUCH-POLICY", folder / "output")
    write(folder, "unit_claims", CLAIMS)
    assert "raw_unit_exposures" in reused(attempt(folder))
    assert files_with("WITHDRAWN-7731", folder / "output") == files_with("NO-SUCH-POLICY", folder / "output") == []
    rerun, fresh = contents(folder / "output"), contents(attempt(unit_filing(tmp_path / "fresh")).out)
    del rerun["findings"], fresh["findings"]  # A rerun also notes what has changed since the last run.
    assert rerun == fresh


def test_nothing_is_kept_from_a_database_that_other_code_wrote(tmp_path, figures_only, monkeypatch):
    folder, sql = unit_filing(tmp_path / "filing"), shutil.copytree(reuse.SQL, tmp_path / "sql")
    monkeypatch.setattr(reuse, "SQL", sql)
    monkeypatch.setattr(reuse, "_code_version", reuse._code_version.__wrapped__)
    attempt(folder)
    assert "unit_claims" in reused(attempt(folder))
    with (sql / "bookkeeping/create.sql").open("a") as file:
        file.write("-- Another release.\n")
    assert not reused(attempt(folder))


@pytest.mark.parametrize("half", [0, 1])
def test_each_table_is_the_same_whether_it_is_copied_or_built(synthetic, figures_only, monkeypatch, half):
    """Every other table is built again, and loses the temporary objects that it leaves, as a copy would leave none."""
    output, copy_or_build = synthetic / "output", reuse.Reuse.copy_or_build
    before, files = contents(output), {name: (output / name).read_bytes() for name in ("figures.csv", "findings.csv")}
    stored = json.loads((output / ".reuse.json").read_text())
    stored["tables"] = dict(list(stored["tables"].items())[half::2])
    (output / ".reuse.json").write_text(json.dumps(stored))
    permanent = set()

    def tidily(self, db, *arguments):
        permanent.update(() if permanent else db.sql(TEMPORARY).fetchall())
        queried, is_copy = copy_or_build(self, db, *arguments)
        for kind, name in () if is_copy else set(db.sql(TEMPORARY).fetchall()) - permanent:
            db.execute(f"drop {kind} if exists temp.{quoted(name)}")
        return queried, is_copy

    monkeypatch.setattr(reuse.Reuse, "copy_or_build", tidily)
    assert reused(attempt(synthetic)) == stored["tables"].keys()
    assert contents(output) == before
    assert {name: (output / name).read_bytes() for name in files} == files
