"""Reads the actuary's own words from notes/, and fills in each reference as its exhibit prints it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ratebureau.columns import PERCENT
from ratebureau.exhibits.display import line_places
from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.exhibits.terms import Cell
from ratebureau.filing.folder import note_files
from ratebureau.filing.loading import read_text
from ratebureau.findings import FilingError, Finding, Severity, suggest
from ratebureau.printing import as_change, show
from ratebureau.reports.prose import Node, from_markdown, linked

SUMMARY, DATA = "summary", "data"
FAULT = "fault in a note"
_LARGEST = 200_000  # Bytes: some sixty pages.
_BRACES = re.compile(r"(?<!\\)\{\{(?:((?:(?!\{\{|\n\s*\n).){0,300}?)\}\})?", re.DOTALL)
_REFERENCE = re.compile(r"(?P<table>\w+)(?:(?:\[(?P<row>.*)\])?\.(?P<column>\w+))?(?: ?\\?\| ?(?P<form>\w+))?")
# A reference is held by a private-use character while the Markdown is read, so that neither disturbs the other.
_FIRST_HOLDER = 0xF0000
_HOLDER = re.compile("([\U000f0000-\U000fffff])")
_FORMS = ("change", "percent")
_HOW = "Write {{ table.column }} or {{ table[row].column }}, with | change or | percent after it if you wish."


@dataclass
class Notes:
    """A filing's notes, by where they print, and the faults that were found in them."""

    sheets: Sheets
    by_place: dict[str, list[Node]] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    @classmethod
    def read(cls, folder: Path, sheets: Sheets, groups: Mapping[str, str]) -> "Notes":
        """Reads every note of a filing. One that belongs to no printed study gives a warning."""
        notes = cls(sheets)
        places = {SUMMARY, DATA, *(sheet.group for sheet in sheets.values() if sheet.is_exhibit and sheet.rows)}
        for path in note_files(folder):
            file = path.relative_to(folder).as_posix()
            place = re.sub(r"[\s-]+", "_", file.partition("/")[2].lower().removesuffix(".md"))
            if place in places and path.suffix.lower() == ".md":
                notes.by_place.setdefault(place, []).extend(notes._note(folder, file))
            else:
                why = "This filing prints no such study" if place in groups else "No study has this name"
                advice = suggest(path.name, [f"{name}.md" for name in places])
                notes._tell("warning", "unknown note", f"{why}, so the note is not printed.", advice, file)
        return notes

    def _tell(self, severity: Severity, edit: str, message: str, advice: str, file: str) -> list[Node]:
        self.findings.append(Finding(severity, edit, message, advice, file=file))
        return []

    def _note(self, folder: Path, file: str) -> list[Node]:
        if not (folder / file).resolve().is_relative_to(folder.resolve()):
            return self._tell("error", FAULT, "It is a link to a file outside the filing.", "Put a copy here.", file)
        if (folder / file).stat().st_size > _LARGEST:
            return self._tell("error", FAULT, f"A note may hold {_LARGEST:,} bytes at most.", "Shorten it.", file)
        try:
            text = _HOLDER.sub("\ufffd", read_text(folder, file))
        except FilingError as error:
            self.findings += [replace(own, edit=FAULT) for own in error.findings]
            return []
        held: dict[str, Node] = {}

        def hold(found: re.Match[str]) -> str:
            try:
                held[holder := chr(_FIRST_HOLDER + len(held))] = self._filled(found[1])
            except FilingError as error:
                line = text.count("\n", 0, found.start()) + 1
                self.findings += [replace(own, file=file, row=line, value=found[0]) for own in error.findings]
                return ""
            return holder

        return list(self._restored(from_markdown(_BRACES.sub(hold, text)), held, file))

    def _restored(self, nodes: list[Node], held: Mapping[str, Node], file: str) -> Iterator[Node]:
        exhibits = {sheet.exhibit: sheet.name for sheet in self.sheets.values() if sheet.is_exhibit and sheet.rows}
        for node in nodes:
            if isinstance(node, str):
                for piece in _HOLDER.split(node):
                    yield from [held[piece]] if piece in held else linked(piece, exhibits)
                continue
            if node["tag"] == "image":
                self._tell("warning", "image in a note", "Only an image's words are printed.", "Take it out.", file)
            yield node | {"children": list(self._restored(node["children"], held, file))}

    def _filled(self, inside: str | None) -> Node:
        if inside is None:
            raise _fault("A reference is not closed with }}.", r"Close it, or write \{{ to print the braces.")
        if not (parts := _REFERENCE.fullmatch(" ".join(inside.split()))):
            raise _fault("This is not a reference.", _HOW)
        if (sheet := self.sheets.get(parts["table"].lower())) is None:
            raise _fault(f"This filing has no table called {parts['table']}.", suggest(parts["table"], self.sheets))
        if parts["column"] is None:
            if parts["form"] or not (sheet.exhibit and sheet.is_exhibit and sheet.rows):
                raise _fault(f"Name a column of {sheet.name}.", suggest("", sheet.values))
            return {"tag": "a", "table": sheet.name, "children": [sheet.exhibit]}
        if (column := parts["column"].lower()) not in sheet.values:
            raise _fault(f"{sheet.name} has no column called {parts['column']}.", suggest(column, sheet.values))
        cell = Cell(sheet.name, _row(sheet, parts["row"], column), column)
        return {"tag": "figure", "cell": list(cell), "children": [_shown(sheet, cell, (parts["form"] or "").lower())]}


def _fault(message: str, advice: str) -> FilingError:
    return FilingError(Finding("error", FAULT, message, advice))


def _row(sheet: Sheet, name: str | None, column: str) -> int:
    names = list(map(sheet.row_name, range(len(sheet.rows))))
    if name is None and len(names) != 1:
        example = f"Name one, as in {{{{ {sheet.name}[{names[-1]}].{column} }}}}." if names else ""
        raise _fault(f"{sheet.name} has {len(names):,} rows.", example)
    if name is None:
        return 0
    if (row := sheet.find_row(name)) is None and (row := sheet.find_row(name.strip("'\" "))) is None:
        advice = suggest(name, names) if sheet.keys else "It has one row: leave the brackets out."
        raise _fault(f"{sheet.name} has no row called {name}.", advice)
    return row


def _shown(sheet: Sheet, cell: Cell, form: str) -> str:
    kind, places = sheet.headings[cell.column].kind, line_places(sheet, cell.column)
    value: Any = sheet.value(cell.column, cell.row)
    if value is None:
        raise _fault("That figure is blank in this filing.", "Name another, or reword the note.")
    if not form:
        return show(kind, value, places)
    if form not in _FORMS:
        raise _fault(f"There is no form called {form}.", suggest(form, _FORMS))
    if kind.type != "number" or kind.style == "dollars":
        raise _fault(f"Only a factor or a ratio can be printed with | {form}.", "Take that out.")
    if form == "percent":
        return show(PERCENT, value, places)
    # A line that prints as a percentage is a change already.
    return "+" * (value >= 0) + show(kind, value, places) if kind.style == "percent" else as_change(value)
