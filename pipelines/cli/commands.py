"""Declares the commands, with their arguments and their help.

Each command's work is in the file of its name, which is imported only when it runs.
"""

from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

app = typer.Typer(
    help="Builds a workers' compensation rate filing from a rating bureau's raw data.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

FilingFolder = Annotated[Path, Argument(metavar="FILING", help="The folder that holds filing.toml.")]
Built = Annotated[Path, Argument(help="A filing that has been run, or an output folder.")]
NewFolder = Annotated[Path, Argument(metavar="DIR", help="A folder that is new or empty.")]
WorkspaceFolder = Annotated[Path | None, Argument(help="A folder of filings. Left out: this folder, or the demo's.")]
Verbose = Annotated[bool, Option("--verbose", "-v", help="Show Dagster's log.")]


def _date(about: str) -> object:
    """Declares an option that takes a date."""
    return Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help=about)


def _show_version(is_asked: bool) -> None:
    """Prints the version and exits, if it was asked for."""
    if is_asked:
        from importlib.metadata import version

        print(f"ratebureau {version('ratebureau')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    pass


@app.command()
def demo(
    folder: Annotated[Path, Argument(metavar="[DIR]", help="The workspace to make.")] = Path("ratebureau-demo"),
    verbose: Verbose = False,
) -> None:
    """Build four published filings and a synthetic state."""
    from pipelines.cli import demo

    raise typer.Exit(demo.demo(folder, verbose))


@app.command()
def run(
    filing: FilingFolder,
    out: Annotated[Path | None, Option(metavar="DIR", help="Where to write, if not to FILING/output.")] = None,
    overrides: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="Change an assumption for a what-if. It needs --out."),
    ] = None,
    memory_limit: Annotated[
        str | None, Option(metavar="SIZE", help="Spill records to disk above this. The default is 3GB.")
    ] = None,
    verbose: Verbose = False,
) -> None:
    """Build a filing: its figures, database, workbook, PDF and web page."""
    from pipelines.build.run import Request
    from pipelines.cli import run

    raise typer.Exit(run.run(Request(filing, out, overrides or [], memory_limit), verbose))


@app.command()
def review(
    filing: FilingFolder,
    port: Annotated[
        int, Option(min=0, max=65535, metavar="N", show_default=False, help="The port on 127.0.0.1. Left out, any.")
    ] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the page's address.")] = False,
) -> None:
    """Make selections in a web page, and see their effect at once."""
    from pipelines.review.serving import serve

    serve(filing, port, opens_browser=not no_browser)


@app.command()
def verify(filing: FilingFolder, verbose: Verbose = False) -> None:
    """Check a filing against its published.csv. Any difference fails."""
    from pipelines.cli import verify

    raise typer.Exit(verify.verify(filing, verbose))


@app.command()
def explain(
    filing: Built,
    table: Annotated[str, Argument(help="As figures.csv names it.")],
    column: Annotated[str, Argument(help="As figures.csv names it.")],
    row: Annotated[str | None, Option(help="As figures.csv names it, such as medical/2008.")] = None,
    depth: Annotated[int | None, Option(min=0, metavar="N", help="Stop after N steps back.")] = None,
    records: Annotated[bool, Option("--records", help="List a summed figure's records, as CSV.")] = False,
) -> None:
    """Trace a figure back to its inputs."""
    from pipelines.cli import explain

    explain.explain(filing, table, column, row, depth, records)


@app.command()
def worksheet(
    filing: Built,
    risk: Annotated[str, Argument(help="Its risk_id, or else CARRIER/POLICY_NUMBER.")],
    out: Annotated[Path | None, Option(metavar="FILE", help="Write it to a .pdf or a .txt file.")] = None,
) -> None:
    """Show how one risk's experience modification is worked out."""
    from pipelines.cli import worksheet

    worksheet.worksheet(filing, risk, out)


@app.command()
def diff(
    a: Built,
    b: Built,
    out: Annotated[Path, Option(metavar="PAGE", help="The web page to write.")] = Path("diff.html"),
) -> None:
    """Compare two outputs, and say why the rate indication moved."""
    from pipelines.cli import diff

    diff.diff(a, b, out)


@app.command()
def new(
    folder: NewFolder,
    studies: Annotated[
        list[str] | None,
        Option(
            "--study",
            metavar="NAME",
            help="deductibles, hazard_groups, excess_losses, experience_rating, experience_mods, expenses, indication, "
            "benefits, profit, class_rates, rating_values or financial_calls. Repeat it for several. "
            "Left out, all that need no extracts, or all with --records.",
        ),
    ] = None,
    records: Annotated[bool, Option("--records", help="Derive the summary tables from extracts.")] = False,
    state: Annotated[str | None, Option(metavar="NAME", help="The state.")] = None,
    effective_date: Annotated[datetime | None, _date("When the rates take effect.")] = None,
) -> None:
    """Start a filing from commented templates."""
    from pipelines.cli import new

    new.new(folder, studies or [], records, state, effective_date.date() if effective_date else None)


@app.command()
def sign(
    filing: FilingFolder,
    preparer: Annotated[str | None, Option(metavar="NAME", help="Who prepared the filing.")] = None,
    reviewer: Annotated[str | None, Option(metavar="NAME", help="Who reviewed it.")] = None,
) -> None:
    """Sign a filing as it was last built. A later change voids the signature."""
    from pipelines.cli import sign

    raise typer.Exit(sign.sign(filing, preparer, reviewer))


@app.command()
def approve(
    filing: FilingFolder,
    target: Annotated[Path, Argument(metavar="NEW", help="The approved filing's folder.")],
    change: Annotated[str, Option(metavar="X", help="The ordered change in rates: -0.02 for a cut of 2%.")],
    loss_cost_change: Annotated[
        str | None, Option(metavar="X", help="The ordered change in loss costs. Left out, it follows the rates.")
    ] = None,
    effective_date: Annotated[datetime | None, _date("When the rates take effect, if not as filed.")] = None,
    reference: Annotated[str | None, Option(metavar="TEXT", help="The order's number or docket.")] = None,
) -> None:
    """Record the regulator's order, and rebalance the rates to it in a new folder."""
    from pipelines.cli import approve

    day = effective_date.date() if effective_date else None
    raise typer.Exit(approve.approve(filing, target, change, loss_cost_change, day, reference))


@app.command()
def amend(
    approved: Annotated[Path, Argument(metavar="APPROVED", help="The folder that `approve` made.")],
    target: Annotated[Path, Argument(metavar="NEW", help="The amendment's folder.")],
    effective_date: Annotated[datetime, _date("When the amended rates take effect.")],
) -> None:
    """Start a law-only filing from the rates in force."""
    from pipelines.cli import amend

    amend.amend(approved, target, effective_date.date())


@app.command("roll-forward")
def roll_forward(
    filing: FilingFolder, target: Annotated[Path, Argument(metavar="NEXT", help="Next year's folder.")]
) -> None:
    """Make next year's filing, starting from the rates in force."""
    from pipelines.cli import roll_forward

    roll_forward.roll(filing, target)


@app.command()
def synthesize(
    folder: NewFolder,
    claims: Annotated[int, Option(metavar="N", help="About how many claim records.")] = 60_000,
    seed: Annotated[int, Option(min=0, metavar="S", help="The same seed gives the same files.")] = 1,
    wcstat: Annotated[Literal["none", "some", "all"], Option(help="Which carriers send WCSTAT.")] = "some",
) -> None:
    """Write a made-up state's records as a filing."""
    from pipelines.cli import synthesize

    synthesize.synthesize(folder, claims, seed, wcstat)


@app.command()
def status(workspace: WorkspaceFolder = None) -> None:
    """Show each filing's state, what it awaits, and its last run and headline."""
    from pipelines.cli import status

    status.status(workspace)


@app.command()
def ui(
    workspace: WorkspaceFolder = None,
    port: Annotated[int, Option(min=1, max=65535, metavar="N", help="The port on 127.0.0.1.")] = 3000,
    verbose: Verbose = False,
) -> None:
    """Start the Dagster UI, with the schedule and the sensors."""
    from pipelines.cli import ui

    raise typer.Exit(ui.ui(workspace, port, verbose))
