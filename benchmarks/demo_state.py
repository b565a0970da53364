"""Times the demo's synthetic state with every report: alone, in a workspace, and with ten times the classes."""

import shutil
from pathlib import Path

from timing import IMPORTS, Options, Ratio, first_run, let_files_settle, side_by_side

from pipelines.synthetic.generate import synthesize
from ratebureau.workspace import Workspace

_CLAIMS = 60_000  # As in the demo.


def _state(folder: Path, **options: int) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    synthesize(folder, _CLAIMS, seed=1, **options)
    let_files_settle()
    return folder


def ratios(options: Options) -> list[Ratio]:
    shutil.rmtree(options.folder / "workspace", ignore_errors=True)
    workspace = Workspace.create(options.folder / "workspace")
    imports, alone, recorded = side_by_side(
        options.rounds,
        IMPORTS,
        first_run("`run`, the demo's synthetic state", _state(options.folder / "alone")),
        first_run("the same, in a workspace", _state(workspace.folder / "state")),
    )
    return [
        ("the demo's synthetic state / imports", alone.seconds / imports.seconds, 7),
        ("in a workspace / alone", recorded.seconds / alone.seconds, 2),
    ]


def class_ratios(options: Options) -> list[Ratio]:
    runs = (
        first_run(f"`run`, that state with {count} classes", _state(options.folder / f"classes-{count}", classes=count))
        for count in (80, 800)
    )
    few, many = side_by_side(options.rounds, *runs)
    return [("ten times the classes", many.seconds / few.seconds, 10)]
