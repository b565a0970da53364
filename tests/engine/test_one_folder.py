"""A study is one folder: nothing outside it is edited."""

import subprocess
import sys
import tomllib

from tests.support.filings import ROOT, figures

FOLDER = {
    "__init__.py": """
from assets.levy.settings import Levy
from ratebureau.study import Figure, Study

STUDY = Study(title="Levy", position=60, section=Levy, assumed="levy_assumptions",
              headlines=[Figure("levy_due", "due", "Levy due")])
""",
    "settings.py": """
from ratebureau.filing.section import Amount, NextYear, Section, Share, assumption

class Levy(Section):
    rate: Share = assumption("Levy rate", "A share of payroll.", example="0.02", next_year=NextYear.REVIEW)
    last_due: Amount | None = assumption("Last year's levy", default=None, current_of="levy_due.due")
""",
    "due.py": """
from assets.levy.settings import Levy
from ratebureau.columns import DOLLARS, POLICY_YEAR, Column
from ratebureau.exhibits.tables import Assumptions, Exhibit, Input, Line

levy_assumptions = Assumptions.of(Levy, "levy", "Levy assumptions")
levy_payroll = Input(title="Payroll", description="By year.", keys=[POLICY_YEAR],
                     columns=[Column("payroll", "Payroll", DOLLARS)])
levy_due = Exhibit(title="Levy due", description="On the latest two years.", exhibit="Exhibit L", lines=[
    Line("1", "due", "Levy", DOLLARS, "assumed.rate * average(latest(levy_payroll.payroll, 2))")])
""",
}
SCRIPT = """
import runpy, sys
from pathlib import Path
import assets

assets.__path__.append("studies")
import ratebureau
from pipelines.cli.commands import app
from pipelines.definitions import definitions_for
from ratebureau.workspace import Workspace

def command(*arguments):
    assert not app(arguments, standalone_mode=False)

command("new", "this", "--study", "levy", "--state", "XX", "--effective-date", "2027-01-01")
settings = Path("this/filing.toml")
settings.write_text(settings.read_text().replace("# rate = 0.02  # needed", "rate = 0.02  #"))
header = Path("this/templates/levy_payroll.csv").read_text()
Path("this/inputs/levy_payroll.csv").write_text(header + "2022,900\\n2023,1000\\n2024,3000\\n")
command("run", "this")
command("roll-forward", "this", "next")
model = ratebureau.load("this")
print("what if:", model.what_if({"levy.rate": 0.05}).headlines)
try:
    model.what_if({"levy.rate": 5})
except ratebureau.FilingError as error:
    print(error)
print(runpy.run_path(sys.argv[1])["refreshed"]("<!-- generated: settings -->\\n<!-- end -->"))
print(definitions_for(Workspace(Path.cwd())).resolve_job_def("levy_study").name)
"""


def test_a_small_study_from_one_folder(tmp_path):
    (tmp_path / "studies/levy").mkdir(parents=True)
    for name, text in FOLDER.items():
        (tmp_path / "studies/levy" / name).write_text(text)
    command = [sys.executable, "-c", SCRIPT, ROOT / "docs/reference.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    assert figures(tmp_path / "this/output")["levy_due", "", "due"] == 40
    assert "what if: {'Levy due': 100.0}" in done.stdout
    assert "levy.rate is 5: should be less than or equal to 1" in done.stdout
    assert "| `rate` | Levy rate. A share of payroll. | needed | stays, for review |" in done.stdout
    assert "levy_study" in done.stdout
    assert "Exhibit L" in (tmp_path / "this/output/index.html").read_text(encoding="utf-8")
    rolled = tomllib.loads((tmp_path / "next/filing.toml").read_text())
    assert (rolled["levy"]["last_due"], rolled["review"], rolled["awaiting"]) == (
        40,
        ["levy.rate"],
        ["inputs/levy_payroll"],
    )
