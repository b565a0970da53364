"""The `demo` command, which builds the bundled filings and a synthetic state in a workspace."""

import shutil
from pathlib import Path

from pipelines.build.run import Request
from pipelines.cli.run import build, summarize
from pipelines.cli.terminal import say
from pipelines.synthetic.generate import synthesize
from ratebureau.bundled import EXAMPLES
from ratebureau.filing.creating import new_folder
from ratebureau.filing.loading import FILE
from ratebureau.output.results import OUTPUT
from ratebureau.workspace import DEMO, Workspace

_SYNTHETIC, _SYNTHETIC_CLAIMS = "synthetic-2026", 60_000


def demo(folder: Path, verbose: bool) -> int:
    """Adds the filings that the workspace lacks, builds them all, and returns the exit status."""
    workspace, failures = Workspace.create(folder), 0
    examples = sorted(path.parent for path in EXAMPLES.glob(f"*/{FILE}"))
    for example in examples:
        if not workspace.filing(example.name).exists():
            with new_folder(workspace.filing(example.name)) as draft:
                shutil.copytree(example, draft, ignore=shutil.ignore_patterns(OUTPUT), dirs_exist_ok=True)
    for name in [*(example.name for example in examples), _SYNTHETIC]:
        if not workspace.filing(name).exists():
            say(f"Making up a state of about {_SYNTHETIC_CLAIMS:,} claim records", "dim")
            synthesize(workspace.filing(name), _SYNTHETIC_CLAIMS, seed=1)
        if results := build(Request(folder / name), verbose).results:
            summarize(results)
            say()
        failures += results is None
    say(f"Open {folder / _SYNTHETIC / OUTPUT / 'index.html'}, and click any figure.")
    say(f"See the lineage with: ratebureau ui {folder if folder != Path(DEMO) else ''}".rstrip())
    return int(failures > 0)
