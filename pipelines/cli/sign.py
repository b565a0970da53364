"""The `sign` command, which records who prepared a filing and who reviewed it."""

from datetime import date
from pathlib import Path

from assets import catalog
from pipelines.build.recalculation import FinishedRun
from pipelines.build.run import Request
from pipelines.build.signing import short_hash
from pipelines.cli import run
from pipelines.cli.terminal import say
from ratebureau.filing.editing import Editor
from ratebureau.filing.loading import FILE, read_text
from ratebureau.findings import FilingError
from ratebureau.output.single_files import replace_file


def sign(folder: Path, preparer: str | None, reviewer: str | None) -> int:
    """Signs the filing as it was last built, builds it again with the signatures, and returns the exit status."""
    names = {role: name.strip() for role, name in (("preparer", preparer), ("reviewer", reviewer)) if name}
    if not names or not all(names.values()):
        raise FilingError("Name who signs, with --preparer NAME or --reviewer NAME.")
    filing = catalog.open_filing(folder)
    if filing.settings.filed:
        raise FilingError(
            f"{filing.folder.name} is marked as filed, so its cover is not printed again. Sign before filing."
        )
    built = FinishedRun.open(filing.folder)
    built.refuse_if_changed()
    present, editor = short_hash(filing.settings, built.results.hashes), Editor(read_text(filing.folder))
    for role, name in names.items():
        editor.change(f"sign_off.{role}", {"name": name, "date": date.today(), "hash": present})
    replace_file(filing.folder / FILE, editor.text().encode())
    say(f"Signed {present}. A later change to the inputs or settings voids the signature.", "bold")
    return run.run(Request(folder), verbose=False)
