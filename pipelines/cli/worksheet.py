"""The `worksheet` command, which shows how one risk's experience modification is worked out."""

import re
from pathlib import Path

from assets.experience_mods.finding_risks import find_risk
from assets.experience_mods.worksheet import worksheet_for
from pipelines.cli import terminal
from pipelines.cli.last_run import opened
from ratebureau.findings import FilingError, suggest
from ratebureau.output.single_files import refuse_to_replace, replace_file

_EXPLAINED = ("expected_losses", "limited_losses", "credibility", "limit_charge", "mod")
# A worksheet's title is the first line of its text, and is in the metadata of its PDF.
_TITLE = re.compile(rb"(\A|<dc:title>.{,80})Experience rating worksheet for risk ")


def worksheet(path: Path, risk: str, out: Path | None) -> None:
    """Prints a risk's worksheet, or writes it to a file."""
    output, results = opened(path)
    if out:
        _refuse_unless_writable(out)
    statement = worksheet_for(results, find_risk(output, results, risk))
    if out is None:
        for line, is_stressed in statement.lines():
            terminal.say(line, "bold" * is_stressed)
        return
    text = "".join(f"{terminal.printable(line)}\n" for line, _ in statement.lines())
    document = statement.pdf() if out.suffix.lower() == ".pdf" else text.encode()
    replace_file(out, document, is_private=True)
    terminal.say(f"{statement.result}. Wrote {out}.")


def explain(path: Path, column: str, row: str | None) -> None:
    """Explains a figure of experience_mods by printing its risk's worksheet, as the figure is in no exhibit."""
    if column.lower() not in _EXPLAINED:
        raise FilingError(f"experience_mods has no column called {column}. {suggest(column, _EXPLAINED)}")
    if row is None:
        raise FilingError("experience_mods has a row for each risk: name one with --row.")
    worksheet(path, row, None)


def _refuse_unless_writable(out: Path) -> None:
    """Refuses a file of the wrong kind, or one that is there already and is no worksheet."""
    if out.suffix.lower() not in (".pdf", ".txt"):
        raise FilingError(f"--out {out}: name a file that ends in .pdf or .txt.")
    refuse_to_replace(out, "worksheet", lambda content: bool(_TITLE.search(content)))
