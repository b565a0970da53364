"""Chooses the folder that a run writes to, and refuses one where writing would do harm."""

from pathlib import Path

from ratebureau.filing.folder import Filing
from ratebureau.filing.loading import FILE
from ratebureau.findings import FilingError, Finding
from ratebureau.output.results import MANIFEST, OUTPUT

FILED = "filed"


def destination(filing: Filing, out: Path | None) -> Path:
    """Returns the folder that `--out` names, or else the filing's own output."""
    own = (filing.folder / OUTPUT).resolve()
    out = out.resolve() if out else own
    inputs = [path.resolve() for path in filing.folder.iterdir() if path.name.lower() in ("inputs", "notes")]
    if any(map(out.is_relative_to, [*inputs, filing.folder / "inputs", filing.folder / "notes"])):
        raise FilingError(f"{out} is among the filing's inputs, which are never written to. Choose another --out.")
    if "?" in str(out):  # DuckDB would put the ending of its log's name there.
        raise FilingError(f"DuckDB can't write under {out}, as the path has a ? in it. Rename it, or give --out.")
    if out.exists() and not out.is_dir():
        raise FilingError(f"{out} is a file. --out takes a folder.")
    if (out / FILE).exists():
        raise FilingError(f"{out} is a filing. Choose an --out folder of its own, such as {out / 'what-if'}.")
    if filing.overrides and out.is_relative_to(own):
        raise FilingError("A what-if never replaces the filing's own output. Give --out with another folder.")
    if out != own and out.name == OUTPUT and (out.parent / FILE).exists():
        raise FilingError(f"{out} is another filing's output. Choose another --out.")
    if out == own and filing.settings.filed and (own / MANIFEST).exists():
        message = f"{filing.folder.name} is marked as filed, so its output is not rebuilt."
        advice = f"Give --out to build a copy elsewhere, or take `filed = true` out of {FILE}."
        raise FilingError(Finding("error", FILED, message, advice))
    return out
