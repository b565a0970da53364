"""Gathers a finished build into its results and its manifest."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from datetime import UTC, datetime
from importlib.metadata import version

from assets import catalog
from assets.deliveries.prior import prior_folder
from assets.extracts import summed_from
from assets.headlines import headlines
from assets.reasons import outdated_reasons, printed_reasons
from assets.reports.confidential import count_contributors
from checks.tie_out import tie_out
from pipelines.build.build import Builder
from pipelines.build.comparing import Earlier, compare_extracts
from pipelines.build.final_checks import fold_and_accept, refuse_last_years_tables, weigh_slips
from pipelines.build.signing import short_hash, signatures
from ratebureau.exhibits.sheet import Sheets
from ratebureau.exhibits.tables import Input
from ratebureau.filing.cycle import Stage
from ratebureau.filing.folder import published_file
from ratebureau.filing.hashing import Seen, hashes_of
from ratebureau.filing.settings import Settings
from ratebureau.findings import FilingError, Finding
from ratebureau.output.findings_files import first_findings
from ratebureau.output.results import FORMAT_VERSION, OUTPUT, Results
from ratebureau.reports.comparison import flattened
from ratebureau.reports.notes import Notes
from ratebureau.reports.numbering import renumbered


def report_changes(builder: Builder, previous: Earlier | None) -> None:
    """Makes the last findings, once every table is built. `previous` is the last good run."""
    prior = None
    if folder := prior_folder(builder.plan.filing):
        with suppress(FilingError):
            prior = Results.load(folder / OUTPUT)
    settings = builder.plan.filing.settings
    if not any(step.failed for step in builder.steps.values()):
        builder.store.report(list(outdated_reasons(settings, builder.sheets)))
    refuse_last_years_tables(builder, prior)
    weigh_slips(builder)
    if previous is None and folder:
        previous = Earlier(folder / OUTPUT, prior, "the prior filing") if prior else None
        if previous is None:
            message = (
                f"The prior filing, {settings.prior_filing}, has no output, so the extracts are not compared with it."
            )
            builder.store.report([Finding("note", "no prior output", message, "Run it, or correct prior_filing.")])
    compare_extracts(builder, previous)
    fold_and_accept(builder)


def read_notes(builder: Builder) -> Notes:
    """Reads the actuary's notes, unless a table has failed: a reference to that table is no fault of a note's."""
    has_errors = any(found.severity == "error" for found in builder.plan.findings)
    if has_errors or any(step.failed for step in builder.steps.values()):
        return Notes({})
    notes = Notes.read(builder.plan.filing.folder, renumbered(builder.sheets), catalog.GROUP_TITLES)
    builder.store.report(notes.findings)
    return notes


def gather(builder: Builder, files: Mapping[str, Seen], notes: Notes) -> Results:
    """Collects the exhibits, checks, findings and manifest that the reports are written from."""
    filing, settings = builder.plan.filing, builder.plan.filing.settings
    printed = [table.name for table in catalog.declarations() if builder.plan.tables.get(table.name) is table]
    sheets = renumbered({name: builder.sheets[name] for name in printed if name in builder.sheets})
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
        "reasons": printed_reasons(settings, sheets),
        "summed_from": summed_from(sheets, builder.steps),
        "defaults": _left_to_default(settings, sheets),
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


def _left_to_default(settings: Settings, sheets: Sheets) -> list[str]:
    """Lists the keys that the exhibits read, and that filing.toml doesn't give."""
    given = {key for key, _ in flattened(settings.model_dump(by_alias=True, exclude_unset=True))}
    read = (key for sheet in sheets.values() for column in sheet.setting_keys.values() for key in column)
    return sorted({key for key in read if key and not any(f"{own}.".startswith(f"{key}.") for own in given)})
