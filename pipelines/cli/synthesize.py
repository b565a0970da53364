"""The `synthesize` command, which writes a made-up state's records."""

from pathlib import Path
from typing import Literal

from pipelines.synthetic import generate


def synthesize(folder: Path, claims: int, seed: int, wcstat: Literal["none", "some", "all"]) -> None:
    """Writes the filing, and says how to build it."""
    generate.synthesize(folder, claims, seed, wcstat)
    print(f"Wrote a synthetic filing to {folder}. Build it with: ratebureau run {folder}")
