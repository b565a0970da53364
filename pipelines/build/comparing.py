"""Compares each extract with the last good run's, and judges a change by what it does to the rates."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb

from assets.headlines import headlines
from assets.trials import is_from_the_call
from checks.changes import CHANGES, MATERIAL, Facts, changes, moves_by_carrier
from checks.deliveries.cells import with_present_codes
from pipelines.build.build import Builder
from pipelines.causes.carriers import call_in, carrier_effects, stored_call
from ratebureau.exhibits.tables import Records
from ratebureau.filing.settings import BOOKKEEPING
from ratebureau.findings import CheckResult, FilingError, Finding
from ratebureau.output.results import Results

_CALL = "policy_year_call_profile"
_MOST_NAMED = 5


@dataclass(frozen=True)
class Earlier:
    """The output that a run is compared with."""

    output: Path
    results: Results
    name: str


def compare_extracts(builder: Builder, earlier: Earlier | None) -> None:
    """Gives each extract's profile its check `changes`, and reports what has changed."""
    quality, codes = (
        builder.plan.filing.settings.quality,
        builder.store.facts.get("carrier_successors", {}).get("codes", {}),
    )
    for name, step in builder.steps.items():
        if isinstance(step.table, Records) and "profile" in step.facts:
            found, summary = [], "There is no earlier run to compare with"
            if earlier and (before := earlier.results.facts.get(name)):
                before, summary = with_present_codes(before, codes), f"No material change since {earlier.name}"
                found = [
                    *_in_all(builder, earlier, name, before),
                    *changes(step.table, before, step.facts, earlier.name, quality),
                ]
            builder.store.report(found)
            material = [change.message for change in found if change.severity == "warning"]
            step.checks = [
                *step.checks,
                CheckResult(CHANGES, not material, " ".join(material[:_MOST_NAMED]) or summary),
            ]


def _in_all(builder: Builder, earlier: Earlier, name: str, before: Facts) -> Iterator[Finding]:
    """Names the carriers behind a move in the rates, though each of their changes may be small."""
    after, least = builder.steps[name].facts, builder.plan.filing.settings.quality.material_effect
    moves = moves_by_carrier(before, after)
    if not moves or any(step.failed for step in builder.steps.values()):
        return
    if name == _CALL and (effects := _effects(builder, earlier)):
        is_material = max(abs(sum(effects.values())), *map(abs, effects.values())) >= least
        said = {carrier: f"That moves the indication by {100 * own:+.2f} points." for carrier, own in effects.items()}
    else:
        label, move = _largest_move(builder, earlier)
        is_material = abs(move) >= least
        said = dict.fromkeys(
            list(moves)[:_MOST_NAMED], f"With all the new data, this moved by {100 * move:+.2f} points: {label}."
        )
    for carrier, effect in said.items() if is_material else ():
        if carrier in moves:
            message = f"{after['title']}: since {earlier.name}, carrier {carrier}'s {moves[carrier]}. {effect}"
            yield Finding("warning", MATERIAL, message, table=f"{name}_changes", carrier=carrier)


def _effects(builder: Builder, earlier: Earlier) -> Mapping[str, float]:
    """Returns what each carrier's change to its policy year call did to the indication."""
    if all(map(is_from_the_call, (builder.sheets, earlier.results.sheets))):
        with suppress(FilingError, duckdb.Error):  # The earlier database may be gone, or in use.
            calls = stored_call(earlier.output), call_in(builder.store.db)
            effects = carrier_effects(*calls, builder.plan.filing.settings, builder.sheets)
            return {carrier: float(effect) for carrier, effect in effects.items()}
    return {}


def _largest_move(builder: Builder, earlier: Earlier) -> tuple[str, float]:
    """Returns the change in rates that has moved most, if the data alone has moved it."""
    now, then = builder.plan.filing.settings.as_stored(), earlier.results.manifest["assumptions"]
    if any(now.get(key) != value for key, value in then.items() if key not in BOOKKEEPING):
        return "", 0
    old = {own.label: own.value for own in earlier.results.headlines if own.is_change}
    moves = [(own.label, own.value - old[own.label]) for own in headlines(builder.sheets) if own.label in old]
    return max(moves, key=lambda move: abs(move[1]), default=("", 0))
