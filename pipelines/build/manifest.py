"""Gathers a finished build into its results and its manifest."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from datetime import UTC, datetime
from importlib.metadata import version

from assets import catalog
from assets.deliveries.prior import prior_folder
from assets.headlines import headlines
from assets.reports.confidential import count_contributors
from checks.changes import CHANGES, changes
from checks.deliveries.cells import with_present_codes
from checks.tie_out import tie_out
from pipelines.build.build import Builder
from pipelines.build.final_checks import fold_and_accept, refuse_last_years_tables, weigh_slips
from pipelines.build.signing import short_hash, signatures
from ratebureau.exhibits.tables import Input, Records
from ratebureau.filing.cycle import Stage
from ratebureau.filing.folder import published_file
from ratebureau.filing.hashing import Seen, hashes_of
from ratebureau.findings import CheckResult, FilingError, Finding
from ratebureau.output.findings_files import first_findings
from ratebureau.output.results import FORMAT_VERSION, OUTPUT, Results
from ratebureau.reports.notes import Notes


def report_changes(builder: Builder, previous: Results | None) -> None:
    """Makes the last findings, once every table is built. `previous` is the last good run."""
    prior = None
    if folder := prior_folder(builder.plan.filing):
        with suppress(FilingError):
            prior = Results.load(folder / OUTPUT)
    refuse_last_years_tables(builder, prior)
    weigh_slips(builder)
    _compare_profiles(builder, previous, prior)
    fold_and_accept(builder)


def _compare_profiles(builder: Builder, previous: Results | None, prior: Results | None) -> None:
    """Compares each extract's profile with the last good run's, or else with the prior filing's."""
    filing, codes = builder.plan.filing, builder.store.facts.get("carrier_successors", {}).get("codes", {})
    since = "the last good run"
    if previous is None and (named := filing.settings.prior_filing):
        previous, since = prior, "the prior filing"
        if previous is None:
            message = f"The prior filing, {named}, has no output, so the extracts are not compared with it."
            builder.store.report([Finding("note", "no prior output", message, "Run it, or correct prior_filing.")])
    for name, step in builder.steps.items():
        if isinstance(step.table, Records) and "profile" in step.facts:
            before = previous.facts.get(name) if previous else None
            before = before and with_present_codes(before, codes)
            found = changes(step.table, before, step.facts, since, filing.settings.quality) if before else []
            builder.store.report(found)
            material = [change for change in found if change.severity == "warning"]
            summary = " ".join(change.message for change in material[:5]) or (
                f"No material change since {since}" if before else "There is no earlier run to compare with"
            )
            step.checks = [*step.checks, CheckResult(CHANGES, not material, summary)]


def read_notes(builder: Builder) -> Notes:
    """Reads the actuary's notes, unless a table has failed: a reference to that table is no fault of a note's."""
    has_errors = any(found.severity == "error" for found in builder.plan.findings)
    if has_errors or any(step.failed for step in builder.steps.values()):
        return Notes({})
    notes = Notes.read(builder.plan.filing.folder, builder.sheets, catalog.GROUP_TITLES)
    builder.store.report(notes.findings)
    return notes


def gather(builder: Builder, files: Mapping[str, Seen], notes: Notes) -> Results:
    """Collects the exhibits, checks, findings and manifest that the reports are written from."""
    filing, settings = builder.plan.filing, builder.plan.filing.settings
    printed = [table.name for table in catalog.declarations() if builder.plan.tables.get(table.name) is table]
    sheets = {name: builder.sheets[name] for name in printed if name in builder.sheets}
    summaries = {name: step.table for name, step in builder.steps.items() if name in catalog.inputs()}
    stage, present = Stage.of(filing.folder, settings.model_dump()), short_hash(settings, hashes_of(files))
    assert stage
    manifest = {
        "format_version": FORMAT_VERSION,
        "ratebureau_version": version("ratebureau"),
        "built_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "filing": filing.folder.name,
        "state": settings.state,
        "effective_date": settings.effective_date.isoformat(),
        "in_force_from": stage.effective_date.isoformat(),
        "stage": stage.sentence,
        "hash": present,
        "sign_off": signatures(settings, present),
        "note": settings.note,
        "synthetic": settings.synthetic,
        "what_if": list(filing.overrides),
        "assumptions": settings.as_stored(),
        "inputs": {name: {"sha256": seen.sha256, "bytes": seen.size} for name, seen in files.items()},
        "supplied": [name for name, table in summaries.items() if isinstance(table, Input)],
        "derived": [name for name, table in summaries.items() if not isinstance(table, Input)],
        "set_aside": builder.store.ask("bookkeeping/set_aside").to_dicts(),
    }
    results = Results(manifest, sheets, catalog.GROUP_TITLES, headlines(sheets), notes=notes.by_place)
    results.titles = {name: step.table.title for name, step in builder.steps.items()}
    if published := published_file(filing.folder):
        results.ties, differences = tie_out(filing, published, sheets)
        builder.store.report(differences)
    results.findings = first_findings(builder.store)
    results.checks = [{"table": name, **asdict(c)} for name, step in builder.steps.items() for c in step.checks]
    results.facts = {name: step.facts for name, step in builder.steps.items() if step.facts}
    results.contributors = count_contributors(builder.store)
    return results
