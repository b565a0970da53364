"""Writing, running and reading filings in tests."""

import csv
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

from pipelines.build.run import Request, run

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
PUBLISHED = {"de-2003": 412, "de-2006": 75, "de-2007": 110, "de-2010": 136}
COMMAND = [sys.executable, "-m", "pipelines"]


def filing(folder, sections, effective="2024-12-01", **tables):
    (folder / "inputs").mkdir(parents=True, exist_ok=True)
    top = f'state = "DE"\neffective_date = {effective}\n'
    (folder / "filing.toml").write_text(top + dedent(sections), encoding="utf-8")
    for name, table in tables.items():
        write(folder, name, table)
    return folder


def write(folder, name, table):
    """`table` is CSV text, or a list of dicts."""
    path = folder / "inputs" / f"{name}.csv"
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(table, str):
        path.write_text(dedent(table).strip() + "\n", encoding="utf-8")
    else:
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(table[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(table)


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read(folder, name):
    return rows(folder / "inputs" / f"{name}.csv")


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def attempt(folder, out=None, overrides=()):
    return run(Request(folder, out, overrides))


def built(folder, out=None, overrides=()):
    """The figures of a run that must succeed."""
    outcome = attempt(folder, out, overrides)
    assert outcome.results, [str(found) for found in findings(outcome, "error")]
    return figures(outcome.out)


def refused(folder):
    """The errors of a run that must fail."""
    outcome = attempt(folder)
    assert outcome.results is None
    return findings(outcome, "error")


def findings(outcome, severity):
    return [found for group in outcome.findings for found in group.firsts if found.severity == severity]


def warnings(folder):
    return [row for row in rows(folder / "output" / "findings.csv") if row["severity"] == "warning"]


def figures(output):
    return {(row["table"], row["row"], row["column"]): float(row["value"]) for row in rows(output / "figures.csv")}


def assert_published(ours, name, tables=None):
    """Each printed figure, to its printed digits. This doesn't use the product's own tie-out."""
    published = [row for row in rows(EXAMPLES / name / "published.csv") if not tables or row["table"] in tables]
    assert published
    for row in published:
        half = 0.5 * 10 ** -len(row["value"].partition(".")[2])
        assert abs(ours[row["table"], row["row"], row["column"]] - float(row["value"])) <= half * (1 + 1e-9), row
    return len(published)


def command(*arguments, **options):
    done = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", **options)
    assert "Traceback" not in done.stderr
    return done
