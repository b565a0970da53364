"""Runs a filing in a process of its own, to keep Dagster's signal handlers and DuckDB's memory out of the caller's.

The child appends a line of JSON to a file for each step of its progress, and a last line with its errors. It needs
no pipe, so it finishes the run even if its caller is killed.
"""

import json
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pipelines import for_one_run
from ratebureau.findings import FilingError, Finding

_SECONDS_BETWEEN_LOOKS = 0.2


def run_apart(
    folder: Path,
    out: Path | None = None,
    overrides: Sequence[str] = (),
    memory_limit: str | None = None,
    progress: Callable[[str, int, int], None] = lambda text, done, total: None,
) -> None:
    """Runs a filing as `ratebureau run` does. Raises FilingError, with the run's findings, if nothing was published."""
    with TemporaryDirectory() as scratch:
        request, news = Path(scratch) / "request.json", Path(scratch) / "news.jsonl"
        request.write_text(json.dumps([str(folder), out and str(out), list(overrides), memory_limit]), encoding="utf-8")
        news.touch()
        command = [sys.executable, "-P", "-m", __name__, str(request), str(news)]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
            try:
                while child.poll() is None:
                    with suppress(subprocess.TimeoutExpired):
                        child.wait(_SECONDS_BETWEEN_LOOKS)
                    if latest := _last_line(news).get("progress"):
                        progress(*latest)
            finally:
                child.kill()
        errors = _last_line(news).get("errors")
    if errors is None:
        raise FilingError(f"The run was stopped, with status {child.returncode}. `ratebureau run` may say why.")
    if errors:
        raise FilingError(*(Finding(**error) for error in errors))


def _last_line(news: Path) -> Any:
    """Reads the last whole line that the child has written."""
    whole = news.read_bytes().split(b"\n")[:-1]
    return json.loads(whole[-1]) if whole else {}


def _run(request: Path, news: Path) -> None:
    """Makes the run, in the child."""
    from pipelines.build.run import Request
    from pipelines.graph.in_process import materialize

    def tell(**line: object) -> None:
        with news.open("a", encoding="utf-8") as file:
            file.write(json.dumps(line, default=asdict) + "\n")

    folder, out, overrides, memory_limit = json.loads(request.read_text(encoding="utf-8"))
    asked = Request(Path(folder), out and Path(out), overrides, memory_limit, lambda *now: tell(progress=now))
    try:
        outcome = materialize(asked).outcome
        assert outcome
        errors = [found for group in outcome.errors for found in group.firsts]
        tell(errors=[] if outcome.results else errors or FilingError("Nothing was published.").findings)
    except FilingError as error:
        tell(errors=error.findings)
    except (OSError, RuntimeError) as error:
        tell(errors=FilingError(f"The run failed: {error}").findings)


if __name__ == "__main__":
    for_one_run()
    _run(*map(Path, sys.argv[1:]))
