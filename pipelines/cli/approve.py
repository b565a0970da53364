"""The `approve` command, which records the regulator's order and builds the approved rates."""

from contextlib import suppress
from datetime import date
from pathlib import Path

from pipelines.build.run import Request
from pipelines.cli import run
from pipelines.cli.terminal import say
from pipelines.workspace import order
from ratebureau.findings import FilingError

_LARGEST = 0.5


def approve(
    folder: Path, target: Path, change: str, loss_cost_change: str | None, effective: date | None, reference: str | None
) -> int:
    """Makes the approved filing's folder, builds it, and returns the exit status."""
    loss_costs = None if loss_cost_change is None else _fraction("--loss-cost-change", loss_cost_change)
    order.approve(folder, target, _fraction("--change", change), loss_costs, effective, reference)
    say(f"Made {target}, with the order in its filing.toml. {folder} is as it was.", "bold")
    return run.run(Request(target), verbose=False)


def _fraction(option: str, text: str) -> float:
    """Reads a change that is written as a fraction, and refuses one that looks like a percentage or a factor."""
    with suppress(ValueError):
        if abs(change := float(text.replace("−", "-"))) < _LARGEST:
            return change
    raise FilingError(
        f"{option} is {text}. Write the change as a fraction, not a percentage or a factor: -0.02 for a cut of 2%."
    )
