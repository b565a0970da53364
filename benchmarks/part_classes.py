"""What 800 classes add to a run, the class book included."""

import csv
import random
import shutil
from pathlib import Path

import tomlkit
from timing import HERE, IMPORTS, Options, Ratio, run, side_by_side

from pipelines.synthetic.generate import synthesize

CLASSES, CLAIMS, YEARS = 800, 50_000, range(2004, 2009)
GROUPS = ("manufacturing", "contracting", "other")
SHARES = {"serious": 0.3, "non_serious": 0.15, "medical": 0.55}
SECTION = """
[class_rates]
full_credibility = { serious = 20_000_000, non_serious = 5_000_000, medical = 8_000_000 }
"""


def with_classes(example: Path, folder: Path) -> Path:
    """A published indication, and made-up classes that have losses in every year and partition."""
    shutil.copytree(example, folder, ignore=shutil.ignore_patterns("output"), dirs_exist_ok=True)
    (folder / "filing.toml").write_text((example / "filing.toml").read_text() + SECTION)
    draw = random.Random(1).lognormvariate
    rates = {f"{1000 + number}": round(0.1 + draw(1, 0.8), 2) for number in range(CLASSES)}
    sizes = {code: draw(17, 1.6) for code in rates}
    payroll = {(code, year): round(size * draw(0, 0.1)) for code, size in sizes.items() for year in YEARS}
    underlying = {(code, part): round(0.6 * rate * s, 3) for code, rate in rates.items() for part, s in SHARES.items()}
    tables = {
        "classes": [("class_code", "industry_group", "hazard_group", "experience_rated", "rate")]
        + [(code, GROUPS[int(code) % 3], "ABCDEFG"[int(code) % 7], "Y", rate) for code, rate in rates.items()],
        "class_payroll": [("class_code", "policy_year", "payroll"), *((*key, paid) for key, paid in payroll.items())],
        "class_losses": [("class_code", "policy_year", "partition", "losses")]
        + [
            (code, year, part, round(paid / 100 * underlying[code, part] * draw(-0.3, 0.8)))
            for (code, year), paid in payroll.items()
            for part in SHARES
        ],
        "underlying_pure_premiums": [("class_code", "partition", "pure_premium")]
        + [(*key, value) for key, value in underlying.items()],
    }
    for name, rows in tables.items():
        with (folder / "inputs" / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    return folder


def from_records(folder: Path) -> tuple[Path, Path]:
    """A synthetic state with that many classes, without its class rates and with them."""
    without, whole = folder / "class-records-without", folder / "class-records"
    if not whole.exists():
        synthesize(whole, CLAIMS, seed=1, classes=CLASSES)
        shutil.copytree(whole, without)
        settings = tomlkit.parse((whole / "filing.toml").read_text())
        del settings["class_rates"]
        (without / "filing.toml").write_text(tomlkit.dumps(settings))
    return without, whole


def ratios(options: Options) -> list[Ratio]:
    example, folder = HERE.parent / "examples" / "de-2010", options.folder
    without, whole = from_records(folder)
    imports, *runs = side_by_side(
        options.rounds,
        IMPORTS,
        run("`run` de-2010", example, folder / "no-classes"),
        run(f"`run` de-2010 with {CLASSES} supplied classes", with_classes(example, folder / "classes")),
        run(f"`run` {CLAIMS:,} claims, with no class rates", without),
        run(f"`run` {CLAIMS:,} claims, with rates for {CLASSES} classes", whole),
    )
    return [
        (
            f"what {CLASSES} classes {source} add to a run / imports",
            (after.seconds - before.seconds) / imports.seconds,
            2,
        )
        for source, before, after in zip(("supplied", "from records"), runs[::2], runs[1::2], strict=True)
    ]
