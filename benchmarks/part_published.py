"""The published filings, and the commands that answer at once."""

from timing import HERE, IMPORTS, RATEBUREAU, Options, Process, Ratio, run, side_by_side


def ratios(options: Options) -> list[Ratio]:
    folder, rounds = options.folder, options.rounds
    examples = sorted((HERE.parent / "examples").glob("de-*"))
    imports, *runs, explain, usage = side_by_side(
        rounds,
        IMPORTS,
        *(run(f"`run` {example.name}", example, folder / example.name) for example in examples),
        Process("`explain`", (*RATEBUREAU, "explain", folder / "de-2010", "rate_level_changes", "residual_indicated")),
        Process("`--help`", (*RATEBUREAU, "--help")),
    )
    return [
        ("the slowest published filing / imports", max(runs).seconds / imports.seconds, 3),
        ("`explain` / imports", explain.seconds / imports.seconds, 1),
        ("`--help` / imports", usage.seconds / imports.seconds, 1),
    ]
