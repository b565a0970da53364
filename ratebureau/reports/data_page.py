"""Lists what data was received, left out, set aside and accepted, and the selections that were made.

The page gives counts, kinds and the actuary's reasons. It quotes no finding's message, which may tell of a record.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ratebureau.exhibits.display import line_places, show_cell
from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.exhibits.wording import name_key
from ratebureau.filing.loading import FILE
from ratebureau.output.results import FindingGroup, Results
from ratebureau.printing import counted, lower_first, show

NO_REASON = "None is given."
COMPROMISE = "indication.compromise_factor"
SET_ASIDE = "The record is set aside."
_TALLY_HEADS = ("Left out", "Claims or policies", "Dollars", "Reason")
_UNREAD = {"unknown file": "No table has this name.", "unused file": "Nothing in this filing needs it."}


@dataclass(frozen=True)
class Selection:
    """A line that the actuary may set, and the line of the same table that it would otherwise follow."""

    table: str
    selected: str
    indicated: str
    typed: str = ""  # `table.column`, where it is set. If this is named, no other difference is a selection.
    reason: str = ""  # For a difference that was not typed.
    key: str = ""  # What a reason for it names. {} stands for the row's keys.
    basis: str = ""  # Only rows whose line `basis` says this are selections,
    but_for: str = ""  # and none where it says this.


@dataclass(frozen=True)
class Omission:
    """A table whose rows are left out of something."""

    table: str
    what: str
    counted_as: str = ""  # Its rows are counted under this noun, and not named.
    reason: str = "reason"
    key: str = ""  # What a reason for it names. {} stands for the row's first key.
    unless: str = ""  # A row is in use where this column is above zero.


@dataclass(frozen=True)
class Section:
    """One table of the page on the data."""

    title: str
    heads: Sequence[str]
    rows: Sequence[Sequence[str]]
    otherwise: str  # What is said when it has no rows.
    figures: Sequence[int] = ()  # The columns that hold them.


def data_page(
    results: Results, selections: Sequence[Selection], omissions: Sequence[Omission], tallies: Sequence[str]
) -> list[Section]:
    """Returns the page's sections, in printed order. `tallies` names the tables that count records left out."""
    sheets, firsts = results.sheets, [(group, group.firsts[0]) for group in results.findings]
    given = {own["key"]: own["reason"] for own in results.manifest.get("reasons", ())}
    given |= {COMPROMISE: "The regulator's order sets it."} if "order_assumptions" in sheets else {}
    departures = [row for selection in selections for row in _departures(selection, sheets, given)]
    left_out = [*(row for omission in omissions for row in _left_out(omission, sheets, given)), *_unread(results)]
    reasons = [(own["what"], own["value"], own["reason"]) for own in results.manifest.get("reasons", ())]
    causes = [(group, first) for group, first in firsts if not first.cause]
    accepted = [(*_kind(results, group), _reasons(group)) for group, first in causes if first.accepted]
    warned = [_kind(results, group) for group, first in causes if first.severity == "warning"]
    kinds = ["Finding", "In", "Number"]
    return [
        Section("Received", ["Data", "Form", "Files", "Rows"], list(_received(results)), "No table.", (2, 3)),
        Section("Left out", ["What", "Which", "Reason"], left_out, "No carrier, year, link ratio or file is excluded."),
        *(
            Section("Records that are not ordinary experience", _TALLY_HEADS, rows, "", (1, 2))
            for rows in filter(None, [list(_tallied(tallies, sheets))])
        ),
        Section(
            "Set aside",
            ["From", "Records", "Reason"],
            list(_set_aside(results)),
            "No record is set aside.",
            (1,),
        ),
        Section("Accepted warnings", [*kinds, "Reason"], accepted, "None.", (2,)),
        Section("Other warnings", kinds, warned, "None.", (2,)),
        Section(
            "Selections that depart from their indications",
            ["Selection", "Shown in", "Indicated", "Selected", "Reason"],
            departures,
            "Every selection follows its indication.",
            (2, 3),
        ),
        *[Section("Reasons for the assumptions", ["Assumption", "Value", "Reason"], reasons, "")] * bool(reasons),
    ]


def _received(results: Results) -> Iterator[tuple[str, ...]]:
    for name, facts in results.facts.items():
        if "rows_read" in facts:
            yield results.title_of(name), "Records", f"{facts['files']:,}", f"{facts['rows_read']:,}"
    for sheet in results.sheets.values():
        if sheet.origin == "supplied":
            yield sheet.title, "Table", f"{len({file for file, _ in sheet.places}) or 1:,}", f"{len(sheet.rows):,}"


def _left_out(omission: Omission, sheets: Sheets, given: Mapping[str, str]) -> Iterator[tuple[str, ...]]:
    sheet, by_reason = sheets.get(omission.table), dict[str, list[str]]()
    for row in sheet.body if sheet else ():
        assert sheet
        if not (omission.unless and sheet.value(omission.unless, row)):
            reason = _text(sheet, omission.reason, row) or given.get(omission.key.format(*sheet.rows[row]), NO_REASON)
            by_reason.setdefault(reason, []).append(_name_row(sheet, row))
    for reason, rows in by_reason.items():
        which = counted(len(rows), omission.counted_as) if omission.counted_as else "; ".join(rows)
        yield omission.what, which, reason


def _tallied(tallies: Sequence[str], sheets: Sheets) -> Iterator[tuple[str, ...]]:
    for sheet in (sheets[name] for name in tallies if name in sheets):
        for row in sheet.body:
            yield tuple(show_cell(sheet, column, row) for column in ("what", "records", "dollars", "reason"))


def _unread(results: Results) -> Iterator[tuple[str, ...]]:
    for group in results.findings:
        if (reason := _UNREAD.get(group.firsts[0].edit)) and group.firsts[0].file != FILE:
            yield "Files, unread", counted(group.count, "file"), reason


def _set_aside(results: Results) -> Iterator[tuple[str, ...]]:
    for aside in results.manifest["set_aside"]:
        own = (found for group in results.findings for found in group.firsts if found.table == aside["table"])
        kinds = dict.fromkeys(found.edit for found in own if SET_ASIDE in found.message)
        reason = _capital("; ".join(kinds)) or "They failed the edits"
        yield results.title_of(aside["table"]), f"{aside['records']:,}", f"{reason}."


def _kind(results: Results, group: FindingGroup) -> tuple[str, ...]:
    first = group.firsts[0]
    return _capital(first.edit), results.title_of(first.table) if first.table else first.file, f"{group.count:,}"


def _reasons(group: FindingGroup) -> str:
    return " ".join(dict.fromkeys(found.accepted for found in group.firsts if found.accepted))


def _departures(selection: Selection, sheets: Sheets, given: Mapping[str, str]) -> Iterator[tuple[str, ...]]:
    if (sheet := sheets.get(selection.table)) is None:
        return
    pair = [sheet.headings[name] for name in (selection.indicated, selection.selected)]
    for row in sheet.body:
        values = [sheet.value(line.name, row) for line in pair]
        is_typed = not selection.typed or _is_typed(selection.typed, sheet.rows[row], sheets)
        basis = sheet.value("basis", row) if "basis" in sheet.values else None
        is_chosen = (is_typed or selection.reason) and selection.basis in ("", basis) and basis != selection.but_for
        texts = [show(own.kind, v, line_places(sheet, own.name)) for own, v in zip(pair, values, strict=True)]
        if is_chosen and values[1] is not None and values[0] != values[1]:
            what = ": ".join(filter(None, (pair[1].label, _name_row(sheet, row))))
            what += "" if pair[0].label.startswith("Indicated") else f", against the {lower_first(pair[0].label)}"
            named = given.get(selection.key.format(*sheet.rows[row]), NO_REASON)
            reason = (_text(sheet, "reason", row) or named) if is_typed else selection.reason
            yield what, sheet.exhibit, texts[0] or "None", texts[1], reason


def _is_typed(where: str, keys: tuple[object, ...], sheets: Sheets) -> bool:
    table, _, column = where.partition(".")
    sheet = sheets.get(table)
    return sheet is not None and keys in sheet.index and sheet.value(column, sheet.index[keys]) is not None


def _name_row(sheet: Sheet, row: int) -> str:
    return ", ".join(map(name_key, sheet.keys, sheet.rows[row]))


def _text(sheet: Sheet, column: str, row: int) -> str:
    return show_cell(sheet, column, row) if column in sheet.values else ""


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
