"""`run`, `verify` and `demo`. Each returns its exit status."""

import shutil
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from checks.tie_out import tie_out_check
from pipelines.build.run import Outcome, Request
from pipelines.build.run import run as run_filing
from pipelines.cli import terminal
from pipelines.cli.terminal import say
from ratebureau.bundled import EXAMPLES
from ratebureau.filing.creating import new_folder
from ratebureau.filing.folder import published_file
from ratebureau.filing.loading import FILE, read_text
from ratebureau.findings import FilingError
from ratebureau.output.findings_files import FINDINGS
from ratebureau.output.publishing import FAILED_RUN
from ratebureau.output.results import OUTPUT, Results
from ratebureau.reports.provenance import sources, tie_out_summary
from ratebureau.workspace import DEMO, Workspace

_SYNTHETIC, _SYNTHETIC_CLAIMS = "synthetic-2026", 60_000


def run(request: Request, verbose: bool) -> int:
    outcome = _build(request, verbose)
    shown = request.out or request.folder / OUTPUT
    if (results := outcome.results) is None:
        is_listed = outcome.out and (outcome.out / FAILED_RUN / FINDINGS).exists() and outcome.plan
        listed = f" Every finding is in {shown / FAILED_RUN / FINDINGS}." if is_listed else ""
        if outcome.is_waiting:
            say(f"Nothing was published. The filing is waiting for data or values.{listed}", "bold", stderr=True)
        else:
            say(f"Nothing was published.{listed}", "bold red", stderr=True)
        return 1
    _report(results)
    for label, names in sources(results):
        say(f"{label}: {names}.", "dim")
    say(f"Written to {shown}: open index.html, exhibits.pdf or exhibits.xlsx.")
    return 0


def verify(folder: Path, verbose: bool) -> int:
    read_text(folder)
    if published_file(folder) is None:
        raise FilingError(f"{folder} has no published.csv to verify against. Its header is table,row,column,value.")
    with TemporaryDirectory() as scratch:
        results = _build(Request(folder, Path(scratch) / "verified"), verbose).results
    if results is None:
        return 1
    if differences := [tie for tie in results.ties if not tie.agrees]:
        rows = [(f"{t.table} {t.row} {t.column}", t.published, t.ours or "absent") for t in differences]
        terminal.table([("Figure", "Published", "Ours"), *rows], bold=[0])
    check = tie_out_check(results)
    if not check.passed and not differences:
        terminal.findings(results.findings, "warning", 10)
    say(check.summary, "green" if check.passed else "bold red")
    return int(not check.passed)


def demo(folder: Path, verbose: bool) -> int:
    from pipelines.synthetic.generate import synthesize

    workspace, failures = Workspace.create(folder), 0
    examples = sorted(path.parent for path in EXAMPLES.glob(f"*/{FILE}"))
    for example in examples:
        if not workspace.filing(example.name).exists():
            with new_folder(workspace.filing(example.name)) as draft:
                shutil.copytree(example, draft, ignore=shutil.ignore_patterns(OUTPUT), dirs_exist_ok=True)
    for name in [*(example.name for example in examples), _SYNTHETIC]:
        if not workspace.filing(name).exists():
            say(f"Making up a state of about {_SYNTHETIC_CLAIMS:,} claim records", "dim")
            synthesize(workspace.filing(name), _SYNTHETIC_CLAIMS, seed=1)
        if results := _build(Request(folder / name), verbose).results:
            _report(results)
            say()
        failures += results is None
    say(f"Open {folder / _SYNTHETIC / OUTPUT / 'index.html'}, and click any figure.")
    say(f"See the lineage with: ratebureau ui {folder if folder != Path(DEMO) else ''}".rstrip())
    return int(failures > 0)


def _build(request: Request, verbose: bool) -> Outcome:
    with terminal.progress(plainly=verbose) as progress:
        request = replace(request, progress=progress)
        if request.overrides and not verbose:  # Dagster keeps no record of a what-if, so it isn't started for one.
            outcome, warnings = run_filing(request), []
        else:
            from pipelines.graph.in_process import materialize

            bureau = materialize(request, verbose)
            assert bureau.outcome
            outcome, warnings = bureau.outcome, bureau.warnings
    terminal.findings(outcome.findings, "error", 10)
    for warning in warnings:
        say(f"Warning: {warning}", "yellow", stderr=True)
    return outcome


def _report(results: Results) -> None:
    terminal.heading(results)
    terminal.headlines(results)
    say()
    terminal.findings(results.findings, "warning", 3)
    if notes := sum(group.count for group in results.findings if group.firsts[0].severity == "note"):
        say(f"Notes in {FINDINGS}: {notes:,}.", "dim")
    if results.ties:
        say(tie_out_summary(results), "green" if tie_out_check(results).passed else "yellow")
