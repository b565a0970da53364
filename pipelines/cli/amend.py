"""The `amend` command, which starts a law-only filing."""

from datetime import date
from pathlib import Path

from pipelines.cli.terminal import say
from pipelines.workspace import amendment


def amend(folder: Path, target: Path, effective: date) -> None:
    """Makes the amendment's folder, and says where its change in the law goes."""
    approved = amendment.amend(folder, target, effective)
    say(f"Made {target}, effective {effective}, from the rates that {approved.name} put in force.", "bold")
    say(f"Add each new change in benefits to {target / 'inputs' / 'benefit_levels.csv'},")
    if (formulas := target / "inputs" / "benefit_formulas.csv").exists():
        say(f"or a new formula to {formulas},")
    say(f"or each reform to {target / 'filing.toml'}. Then run it.")
