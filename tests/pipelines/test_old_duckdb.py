"""The database in the oldest client that the docs name."""

import json
import re
import shutil
import subprocess
import sys

import duckdb
import pytest

from tests.support.filings import ROOT

READ_EVERYTHING = """
import json, sys, duckdb
db, counts = duckdb.connect(sys.argv[1], read_only=True), {}
db.sql("set enable_progress_bar = false")
for (name,) in db.sql("show tables").fetchall():
    try:
        counts[name] = len(db.sql(f'select * from "{name}"').fetchall())
    except duckdb.Error as error:
        counts[name] = str(error).splitlines()[0]
print(json.dumps([duckdb.__version__, counts]))
"""


def test_every_table_and_view_opens_in_the_oldest_client(finished):
    manual = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    oldest = f"{min(re.findall(r'DuckDB (1[.][0-9]+)', manual))}.0"
    uv = shutil.which("uv", path=ROOT / ".uv/bin") or shutil.which("uv") or pytest.skip("uv is not installed")
    python = [uv, "run", "--quiet", "--isolated", "--no-project", "-p", sys.executable, "--with", f"duckdb=={oldest}"]
    if subprocess.run([*python, "python", "-c", "import duckdb"], capture_output=True).returncode:
        pytest.skip(f"DuckDB {oldest} can't be installed")
    path = finished("synthetic") / "output/filing.duckdb"
    version, counts = json.loads(subprocess.check_output([*python, "python", "-c", READ_EVERYTHING, path]))
    with duckdb.connect(path, read_only=True) as db:
        names = [name for (name,) in db.sql("show tables").fetchall()]
        expected = {name: db.sql(f'select count(*) from "{name}"').fetchall()[0][0] for name in names}
    assert version == oldest
    assert "losses_by_injury_records" in names
    assert counts == expected
