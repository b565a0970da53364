"""The `roll-forward` command, which makes next year's filing."""

from pathlib import Path

from pipelines.cli.terminal import say
from pipelines.workspace.roll_forward import roll_forward
from ratebureau.filing.cycle import in_force, later_stages


def roll(folder: Path, target: Path) -> None:
    """Rolls a filing forward, and lists what is still needed and what should be reviewed."""
    plan = roll_forward(folder, target)
    settings = plan.filing.settings
    say(f"Made {target}, effective {settings.effective_date}.", "bold")
    start = in_force(folder)
    if start != folder.resolve():
        say(f"It starts from the rates that {start.name} put in force.")
    for stage in later_stages(start):
        say(f"It leaves out {stage.folder.name}, an amendment that has no order.", "yellow")
    lists = {
        "Still needed before it can run:": [found.message for found in plan.waiting_for],
        "Carried over, to review:": settings.review,
    }
    for title, items in lists.items():
        if items:
            say()
            say(title, "bold")
            for item in items:
                say(f"  {item}")
    say()
    say(f"Both lists are in {target / 'filing.toml'}, as `awaiting` and `review`.")
