"""Measures how far each doubtful value moves the rates, by working the exhibits again with its likely value."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from functools import cached_property
from json import dumps
from typing import Any

from assets.calculation import Calculation, Worked, calculate
from assets.trials import TABLE, behind, declared
from checks.typed_values import Suspect, typed_suspects
from ratebureau.accepting import reason_for
from ratebureau.exhibits.sheet import Sheets
from ratebureau.exhibits.tables import Exhibit, Table
from ratebureau.exhibits.terms import Cell
from ratebureau.filing.settings import Settings
from ratebureau.findings import DUE, FilingError, Finding

SUSPECTS = "suspects"  # Where a run keeps those of its calls, among the facts of its deliveries.
_STOPS, _NOTED = 0.01, 0.0025  # A point of the rate change, and a quarter of one.
_CHANGES = {
    "indicated": "the indication",
    "voluntary_indicated": "the indication for loss costs",
    "residual_compromise": "the change after compromise",
}
_LOADING, _PERMISSIBLE = "expense_loading", "permissible_loss_ratio"
RATES = (TABLE, _LOADING)  # The tables by which a slip is measured.


def weighed(settings: Settings, sheets: Sheets, suspects: Iterable[Suspect]) -> Iterator[tuple[Suspect, Finding]]:
    """Yields each doubt that matters, with its finding.

    One that moves the rates by over a point is an error or, if an entry accepts it, a warning. A lesser one is a note.
    """
    effects = _Effects(settings, sheets)
    for suspect in suspects:
        size, words = effects.of(suspect.likely) if suspect.likely else (float("inf"), "")
        finding = replace(suspect.finding, message=f"{suspect.finding.message} {words}".strip())
        if size > _STOPS:
            stops = suspect.stops and not reason_for(finding, settings.quality.accepted)
            yield suspect, replace(finding, severity="error" if stops else "warning", advice=_advice(suspect))
        elif size >= _NOTED and not suspect.is_raised:
            yield suspect, replace(finding, severity="note", advice="It is used as it stands.")


def of_the_settings_and_tables(settings: Settings, sheets: Sheets) -> list[Suspect]:
    """Lists the doubts about what the actuary typed."""
    return list(typed_suspects(settings, map(declared, sheets.values()), sheets))


def refuse_slips(calculation: Calculation, facts: Mapping[str, Mapping[str, Any]]) -> None:
    """Stops a what-if wherever a run on its settings would stop. `facts` are those of the run that it starts from."""
    settings, sheets = calculation.settings, calculation.sheets
    suspects = [*map(_from_facts, facts.get(DUE, {}).get(SUSPECTS, ())), *of_the_settings_and_tables(settings, sheets)]
    left = (one for one in suspects if one.stops and not reason_for(one.finding, settings.quality.accepted))
    if errors := [found for _, found in weighed(settings, sheets, left) if found.severity == "error"]:
        raise FilingError(*errors)


def as_facts(suspects: Iterable[Suspect]) -> list[dict[str, Any]]:
    """Puts doubts in the form that an output keeps, so that a what-if can weigh them again without the records."""
    return [asdict(suspect) for suspect in suspects]


def _from_facts(stored: Mapping[str, Any]) -> Suspect:
    likely = [(Cell(*cell), value) for cell, value in stored["likely"]]
    return Suspect(Finding(**stored["finding"]), stored["name"], likely)


def _advice(suspect: Suspect) -> str:
    finding = suspect.finding
    entry = f'finding = "{finding.edit}", containing = {dumps(suspect.name, ensure_ascii=False)} and a reason'
    return f"{finding.advice or 'Correct it.'} If it is right as it stands, add [[quality.accepted]] with {entry}."


class _Effects:
    """Works a filing's rate changes out again, with some of its figures replaced."""

    def __init__(self, settings: Settings, sheets: Sheets) -> None:
        self.settings, self.sheets = settings, sheets

    def of(self, likely: Sequence[tuple[Cell, float]]) -> tuple[float, str]:
        """Returns the move in the rates, and a sentence that gives it. The indication speaks for the rest if it can."""
        given = dict(self._start.sheets)
        for cell, value in likely:
            if sheet := given.get(cell.table):
                column = [value if row == cell.row else own for row, own in enumerate(sheet.values[cell.column])]
                given[cell.table] = replace(sheet, values={**sheet.values, cell.column: column})
        if all(sheet is self._start.sheets[name] for name, sheet in given.items()):
            return 0, ""
        trial = calculate(self.settings, self._tables, given, self._start, check=False)
        if any(worked.failed for worked in trial.worked.values()):
            return float("inf"), "The rates can't be worked out with the likely value, so its effect is not known."
        moves = list(self._moves(trial.sheets))
        return next((move for move in moves if move[0] > _STOPS), max(moves, default=(0, "")))

    def _moves(self, trial: Sheets) -> Iterator[tuple[float, str]]:
        for column, label in _CHANGES.items() if TABLE in trial else ():
            now, likely = (sheets[TABLE].value(column) for sheets in (self.sheets, trial))
            if now and likely:
                words = (
                    f"It moves {label} by {100 * (now - likely):+.2f} points, from {likely - 1:+.2%} to {now - 1:+.2%}."
                )
                yield abs(now - likely), words
        if _LOADING in trial:
            now, likely = (sheets[_LOADING].value(_PERMISSIBLE) for sheets in (self.sheets, trial))
            move = likely / now - 1
            words = f"It moves the permissible loss ratio from {likely:.2%} to {now:.2%}, and so rates by {move:+.2%}."
            yield abs(move), words

    @cached_property
    def _tables(self) -> list[Table]:
        """Lists the tables behind the rates. Those of settings are held as plain tables, to take any figures."""
        return [
            table if isinstance(table, Exhibit) else Table(name=table.name, title=table.title, description="")
            for table in behind(RATES, map(declared, self.sheets.values()))
        ]

    @cached_property
    def _start(self) -> Calculation:
        sheets = {table.name: self.sheets[table.name] for table in self._tables}
        return Calculation(self.settings, {name: Worked(sheet) for name, sheet in sheets.items()}, sheets)
