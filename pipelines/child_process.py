"""Runs a filing in a process of its own, to keep Dagster's signal handlers and DuckDB's memory out of a notebook."""

import json
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

from pipelines import for_one_run
from ratebureau.findings import FilingError, Finding


def run_apart(folder: Path, out: Path, overrides: Sequence[str], memory_limit: str | None) -> None:
    """Raises FilingError, with the run's own findings, if nothing was published."""
    with TemporaryDirectory() as scratch:
        reply = Path(scratch) / "errors.json"
        request = json.dumps([str(folder), str(out), list(overrides), memory_limit, str(reply)])
        done = subprocess.run([sys.executable, "-P", "-m", __name__], input=request.encode(), capture_output=True)
        if not reply.exists():
            raise FilingError(f"The run was stopped, with status {done.returncode}. `ratebureau run` may say why.")
        if errors := json.loads(reply.read_text(encoding="utf-8")):
            raise FilingError(*(Finding(**error) for error in errors))


def _errors(folder: str, out: str, overrides: list[str], memory_limit: str | None) -> Sequence[Finding]:
    from pipelines.build.run import Request
    from pipelines.graph.in_process import materialize

    try:
        outcome = materialize(Request(Path(folder), Path(out), overrides, memory_limit)).outcome
    except FilingError as error:
        return error.findings
    except (OSError, RuntimeError) as error:
        return FilingError(f"The run failed: {error}").findings
    assert outcome
    return [] if outcome.results else [found for group in outcome.errors for found in group.firsts]


if __name__ == "__main__":
    for_one_run()
    *arguments, reply_file = json.load(sys.stdin)
    Path(reply_file).write_text(json.dumps(list(map(asdict, _errors(*arguments)))), encoding="utf-8")
