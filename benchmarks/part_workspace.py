"""A run in a workspace, which Dagster records, against the same run alone."""

import shutil

from timing import HERE, Options, Ratio, run, side_by_side, state

from ratebureau.workspace import Workspace


def ratios(options: Options) -> list[Ratio]:
    alone, workspace = options.folder / "alone", options.folder / "workspace"
    for folder in (alone, workspace):
        shutil.rmtree(folder, ignore_errors=True)
    Workspace.create(workspace)
    found = []
    for label, filing in (
        ("de-2010", HERE.parent / "examples/de-2010"),
        ("a small synthetic state", state(options.folder, 60_000, "some")),
    ):
        for folder in (alone, workspace):
            shutil.copytree(filing, folder / filing.name, ignore=shutil.ignore_patterns("output"))
        unrecorded, recorded = side_by_side(
            options.rounds,
            run(f"`run` {label}, alone", alone / filing.name),
            run(f"`run` {label}, in a workspace", workspace / filing.name),
        )
        found.append((f"{label}: in a workspace / alone", recorded.seconds / unrecorded.seconds, 1.5))
    return found
