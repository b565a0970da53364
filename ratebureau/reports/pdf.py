"""Writes exhibits.pdf, the filing as it is printed."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict
from functools import partial
from math import ceil
from pathlib import Path
from typing import Any

from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.output.results import Chart, Results
from ratebureau.reports.data_page import Section
from ratebureau.reports.grids import Entry, Grid, footnote_separator, grid, printed_footnotes
from ratebureau.reports.notes import DATA, SUMMARY
from ratebureau.reports.outline import exhibit_tables, studies
from ratebureau.reports.prose import Node, linked
from ratebureau.reports.provenance import provenance
from ratebureau.reports.typesetting import typeset

_TEMPLATE = Path(__file__).with_name("templates") / "exhibits.typ"
_PAGE_CHARACTERS, _LONG_TABLE = 128, 60


def write_pdf(
    results: Results, charts: Mapping[str, Sequence[Chart]], data_page: Sequence[Section], path: Path
) -> Callable[[], dict[str, int]]:
    """Lays out the filing, and returns the work of typesetting it, which Typst can do beside other reports."""
    cite = partial(linked, exhibits=exhibit_tables(results))
    exhibit = partial(_exhibit, results.sheets, charts, cite)
    unnumbered = [sheet for sheet in results.sheets.values() if sheet.rows and not sheet.is_exhibit]
    data = {
        "title": results.title,
        "note": results.manifest["note"],
        "marks": results.marks,
        "cover": results.cover,
        "headlines": [
            (
                results.group_titles[group],
                [(own.label, cite(results.sheets[own.table].exhibit), own.text) for own in members],
            )
            for group, members in results.headlines_by_group()
        ],
        "summary": results.notes.get(SUMMARY, []),
        "studies": [
            {
                "title": results.group_titles[group],
                "note": results.notes.get(group, []),
                "exhibits": [*map(exhibit, own)],
            }
            for group, own in studies(results).items()
        ],
        "data": {
            "note": results.notes.get(DATA, []),
            "sections": [asdict(own) | {"rows": [[*map(cite, row)] for row in own.rows]} for own in data_page],
        },
        "assumptions": [exhibit(sheet) for sheet in unnumbered if sheet.origin == "assumed"],
        "provenance": provenance(results),
    }
    return partial(_print, data, path)


def _print(data: object, path: Path) -> dict[str, int]:
    """Typesets the filing, and returns the size and end marks that the file should have."""
    document = typeset(_TEMPLATE, data)
    path.write_bytes(document)
    return _count(document)


def count_pdf(path: Path) -> dict[str, int]:
    """Counts the bytes and end marks of the written file, to show that it is whole."""
    return _count(path.read_bytes())


def _count(document: bytes) -> dict[str, int]:
    return {"bytes": len(document), "end marks": document.count(b"%%EOF", -10)}


def _exhibit(
    sheets: Sheets, charts: Mapping[str, Sequence[Chart]], cite: Callable[[str], list[Node]], sheet: Sheet
) -> dict[str, Any]:
    table = grid(sheet, sheets=sheets)
    sections = table.sections() if table.is_triangle else [table]
    parts = [part for section in sections for part in _parts(section)]
    is_narrow = all(sum(part["widths"]) <= _PAGE_CHARACTERS / 2 + 8 and part["columns"] == 1 for part in parts)
    return {
        "narrow": is_narrow,
        "abreast": 2 if is_narrow and table.is_triangle and len(parts) > 1 else 1,
        "name": sheet.name,
        "title": sheet.full_title,
        "description": cite(sheet.description),
        "caption": table.caption,
        "parts": parts,
        "footnotes": [(line, cite(footnote_separator(text) + text)) for line, text in printed_footnotes(sheet)],
        "charts": [{"caption": chart.caption, "svg": chart.svg} for chart in charts.get(sheet.name, ())],
    }


def _parts(table: Grid) -> Iterator[dict[str, Any]]:
    """Splits a table that is too wide for the page, and runs a long, narrow one in columns."""
    body = [row for row in table.rows if row.entries]
    labels = [_width(head, [row.labels[n] for row in body]) for n, head in enumerate(table.label_heads)]
    widths = [_width(head, [row.entries[n].text for row in body]) for n, head in enumerate(table.heads)]
    if table.is_triangle:  # It is set closer, and in even columns.
        labels, widths = [width - 2 for width in labels], [max(widths, default=0) - 1] * len(widths)
    pieces = ceil(sum(widths) / max(_PAGE_CHARACTERS - sum(labels), 30)) or 1
    each = ceil(len(widths) / pieces) or 1
    is_long = len(body) == len(table.rows) > _LONG_TABLE and not table.is_triangle
    columns = min(3, _PAGE_CHARACTERS // (sum(labels) + sum(widths) + 4)) if is_long else 1
    for start in range(0, len(widths), each):
        own = [*labels, *widths[start : start + each]]
        rows = [row for section in table.sections() for row in _rows(section, slice(start, start + each))]
        if not rows:
            continue
        yield {
            "label_heads": table.label_heads,
            "heads": table.heads[start : start + each],
            "rows": rows,
            "triangle": table.is_triangle,
            "columns": max(columns, 1),
            "widths": own,
            "wide": sum(own) > 0.7 * _PAGE_CHARACTERS,
        }


def _rows(section: Grid, columns: slice) -> list[dict[str, Any]]:
    """Lists a section's rows that have figures in these columns, with its heading and their notes."""
    cut = [(row, row.entries[columns]) for row in section.rows]
    marks = {entry.mark for _, entries in cut for entry in entries if entry.text}
    return [
        {
            "labels": row.labels,
            "entries": list(map(_entry, entries)),
            "total": row.is_total,
            "ruled": row.is_ruled,
            "mark": row.mark,
        }
        for row, entries in cut
        if any(entry.text for entry in entries) or (not entries and (row.mark in marks if row.mark else marks))
    ]


def _entry(entry: Entry) -> str | dict[str, object]:
    return (
        {"text": entry.text, "struck": entry.is_struck, "mark": entry.mark}
        if entry.is_struck or entry.mark
        else entry.text
    )


def _width(head: str, texts: Sequence[str]) -> int:
    """Returns a column's width in characters. A heading wraps between its words, and so does a long label."""
    return 2 + min(32, max(4, *(len(word) + 1 for word in head.split()), *map(len, texts), 0))
