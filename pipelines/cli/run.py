"""The `run` command, which builds a filing and prints its results."""

from dataclasses import replace

from checks.tie_out import tie_out_check
from pipelines.build.run import Outcome, Request
from pipelines.build.run import run as run_filing
from pipelines.cli import terminal
from pipelines.cli.terminal import say
from ratebureau.output.findings_files import FINDINGS
from ratebureau.output.publishing import FAILED_RUN
from ratebureau.output.results import OUTPUT, Results
from ratebureau.reports.provenance import sources, tie_out_summary


def run(request: Request, verbose: bool) -> int:
    """Builds a filing, says where its output or its findings are, and returns the exit status."""
    outcome = build(request, verbose)
    shown = request.out or request.folder / OUTPUT
    if (results := outcome.results) is None:
        is_listed = outcome.out and (outcome.out / FAILED_RUN / FINDINGS).exists() and outcome.plan
        listed = f" Every finding is in {shown / FAILED_RUN / FINDINGS}. Open findings.html beside it." * bool(
            is_listed
        )
        if outcome.is_waiting:
            say(f"Nothing was published. The filing is waiting for data or values.{listed}", "bold", stderr=True)
        else:
            say(f"Nothing was published.{listed}", "bold red", stderr=True)
        return 1
    summarize(results)
    for label, names in sources(results):
        say(f"{label}: {names}.", "dim")
    pages = " rate_pages.pdf," * ("rate_pages" in outcome.steps)
    say(f"Written to {shown}: open index.html, exhibits.pdf,{pages} exhibits.xlsx or findings.html.")
    return 0


def build(request: Request, verbose: bool) -> Outcome:
    """Runs a filing with a progress bar, and prints its errors."""
    with terminal.progress(plainly=verbose) as progress:
        request = replace(request, progress=progress)
        if request.overrides and not verbose:  # Dagster keeps no record of a what-if, so it isn't started for one.
            outcome, warnings = run_filing(request), []
        else:
            from pipelines.graph.in_process import materialize

            resource = materialize(request, verbose)
            assert resource.outcome
            outcome, warnings = resource.outcome, resource.warnings
    terminal.findings(outcome.findings, "error", 10)
    for warning in warnings:
        say(f"Warning: {warning}", "yellow", stderr=True)
    return outcome


def summarize(results: Results) -> None:
    """Prints a finished run's headline figures, warnings and tie-out."""
    terminal.heading(results)
    terminal.headlines(results)
    say()
    terminal.findings(results.findings, "warning", 3)
    if notes := sum(group.count for group in results.findings if group.firsts[0].severity == "note"):
        say(f"Notes in {FINDINGS}: {notes:,}.", "dim")
    if results.ties:
        say(tie_out_summary(results), "green" if tie_out_check(results).passed else "yellow")
