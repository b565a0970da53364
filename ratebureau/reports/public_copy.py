"""Makes the copy of a filing's results that every published report is written from.

The copy takes only what is known to be safe, so a report can't print a message, a file's name or a carrier's code.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.exhibits.terms import Cell
from ratebureau.filing.loading import FILE
from ratebureau.findings import Finding
from ratebureau.output.results import FindingGroup, Results
from ratebureau.reports.data_page import SET_ASIDE
from ratebureau.reports.prose import Node
from ratebureau.reports.withholding import WITHHELD

WHY_WITHHELD = (
    "A figure is withheld where it rests on fewer than three risks or carriers or on one claim, or would give such "
    "a figure back by subtraction. Totals and rates include it."
)
_REASON_WITHHELD = "The reason is withheld, as it may quote a carrier, a record or an amount."
_ALL_CARRIERS = "All"
_IDENTIFIER = re.compile(r"(^|_)(carrier|policy_number|claim_number|risk|risk_id)$")
_YEAR = re.compile(r"(?<![\w$,./-])(19|20)\d\d(?![\w/-]|[,.]\d)")
_PRIVATE_SETTING = re.compile(
    r"carrier|accepted|^\s*(reading|prior_filing|awaiting|review|reasons|order\.filing|amendment\.filing)\b"
)
_MANIFEST = (
    "ratebureau_version",
    "built_at",
    "state",
    "effective_date",
    "note",
    "synthetic",
    "supplied",
    "derived",
    "in_force_from",
    "stage",
    "hash",
    "sign_off",
    "summed_from",
    "defaults",
)


def public_copy(results: Results, withheld: Collection[Cell]) -> Results:
    """Copies the results without the `withheld` cells, and without anything that concerns one carrier or record."""
    hidden = {*withheld, *(cell for sheet in results.sheets.values() for cell in _identifying_cells(sheet))}
    by_table: dict[str, list[Cell]] = {}
    for cell in hidden:
        by_table.setdefault(cell.table, []).append(cell)
    carriers = carrier_codes(results)
    sheets = {name: _public_sheet(sheet, by_table.get(name, ()), carriers) for name, sheet in results.sheets.items()}
    places = {
        (cell.table, results.sheets[cell.table].row_name(cell.row).casefold(), cell.column)
        for cell in (hidden if results.ties else ())
    }
    return Results(
        _public_manifest(results.manifest, carriers),
        sheets,
        results.group_titles,
        [
            replace(own, text=str(WITHHELD), value=WITHHELD) if (own.table, own.row, own.column) in hidden else own
            for own in results.headlines
        ],
        ties=[
            replace(tie, published=str(WITHHELD), ours=str(WITHHELD))
            if (tie.table.casefold(), tie.row.casefold(), tie.column.casefold()) in places
            else tie
            for tie in results.ties
        ],
        findings=[
            FindingGroup(group.count, [_kind_of(found, results, carriers) for found in group.firsts])
            for group in results.findings
        ],
        checks=[{part: check[part] for part in ("table", "name", "passed")} for check in results.checks],
        facts={
            name: {part: facts[part] for part in ("rows_read", "files")}
            for name, facts in results.facts.items()
            if "rows_read" in facts
        },
        notes={place: [_public_node(node, hidden) for node in nodes] for place, nodes in results.notes.items()},
        titles=results.titles,
    )


def is_private_setting(text: str) -> bool:
    """Tells whether a key of filing.toml, or a what-if that sets one, may name a carrier or a file."""
    return bool(_PRIVATE_SETTING.search(text))


def tables_by_carrier(sheets: Sheets) -> list[Sheet]:
    """Lists the tables whose rows are named for carriers or records."""
    return [sheet for sheet in sheets.values() if any(map(_IDENTIFIER.search, sheet.key_names))]


def _named_rows(sheet: Sheet) -> set[int]:
    """Finds the rows whose keys name a carrier or a record."""
    columns = [sheet.column(key) for key in sheet.key_names if _IDENTIFIER.search(key)]
    return {row for column in columns for row, value in enumerate(column) if value != _ALL_CARRIERS}


def _identifying_cells(sheet: Sheet) -> Iterator[Cell]:
    """Yields the cells that hold an identifier, and every cell of a table that has a row named for one."""
    is_by_carrier = bool(_named_rows(sheet))
    for column in sheet.values:
        if is_by_carrier or _IDENTIFIER.search(column):
            yield from (Cell(sheet.name, row, column) for row in range(len(sheet.rows)))


def _public_sheet(sheet: Sheet, cells: Collection[Cell], carriers: Collection[str]) -> Sheet:
    """Puts WITHHELD in these cells and says why in the table's description. Takes carriers' codes out of reasons."""
    if named := _named_rows(sheet):
        return _without_rows(sheet, named)
    reasons = {
        name: [without_codes(text, carriers) if isinstance(text, str) else text for text in column]
        for name, column in sheet.values.items()
        if name.endswith("reason")
    }
    if not (cells or reasons):
        return sheet
    values = {name: list(column) for name, column in sheet.values.items()} | reasons
    for cell in cells:
        values[cell.column][cell.row] = WITHHELD
    has_figures = any(sheet.headings[cell.column].kind.numeric for cell in cells)
    return replace(sheet, values=values, description=f"{sheet.description} {WHY_WITHHELD * has_figures}".strip())


def _without_rows(sheet: Sheet, named: Collection[int]) -> Sheet:
    kept = [row for row in range(len(sheet.rows)) if row not in named]
    return replace(
        sheet,
        description="The rows of single carriers are withheld.",
        rows=[sheet.rows[row] for row in kept],
        values={name: [column[row] for row in kept] for name, column in sheet.values.items()},
        terms={},
        places=[sheet.places[row] for row in kept] if sheet.places else [],
    )


def _public_manifest(manifest: dict[str, Any], carriers: Collection[str]) -> dict[str, Any]:
    """Keeps what the reports print. Of the input files and the items to review, that is only how many there are."""
    return {part: manifest[part] for part in _MANIFEST if part in manifest} | {
        "what_if": [own.partition("=")[0].strip() if is_private_setting(own) else own for own in manifest["what_if"]],
        "assumptions": {"review": [str(WITHHELD)] * len(manifest["assumptions"].get("review", ()))},
        "reasons": [
            own
            | {"reason": without_codes(own["reason"], carriers)}
            | ({"value": str(WITHHELD)} if is_private_setting(own["key"]) else {})
            for own in manifest.get("reasons", ())
        ],
        "inputs": dict.fromkeys(range(len(manifest["inputs"]))),
        "set_aside": [{"table": own["table"], "records": own["records"]} for own in manifest["set_aside"]],
    }


def carrier_codes(results: Results) -> set[str]:
    """Collects the carriers' codes from the tables that have them."""
    columns = (s.column(name) for s in results.sheets.values() for name in s.headings if _IDENTIFIER.search(name))
    return {str(code) for column in columns for code in column if code} - {_ALL_CARRIERS}


def without_codes(text: str, codes: Collection[str]) -> str:
    """Puts "[withheld]" in place of each of these codes that stands as a word in the text."""
    for code in codes:
        text = re.sub(rf"(?<!\w){re.escape(code)}(?!\w)", f"[{WITHHELD}]", text, flags=re.IGNORECASE)
    return text


def _kind_of(found: Finding, results: Results, carriers: Collection[str]) -> Finding:
    """Keeps a finding's kind, which is in fixed words, and the reason for accepting it if that quotes nothing."""
    quoted = {*carriers, found.carrier, found.value} - {""} if found.accepted else ()
    is_quoting = (
        re.search(r"\d", _YEAR.sub("", found.accepted)) or without_codes(found.accepted, quoted) != found.accepted
    )
    return Finding(
        found.severity,
        found.edit,
        SET_ASIDE if SET_ASIDE in found.message else "",
        table=found.table if found.table in results.titles else "",
        file=FILE if found.file == FILE else "",
        cause=found.cause,
        accepted=_REASON_WITHHELD if is_quoting else found.accepted,
    )


def _public_node(node: Node, hidden: Collection[Cell]) -> Node:
    """Copies a piece of a note, with the word in place of each withheld figure that it cites."""
    if isinstance(node, str):
        return node
    if node["tag"] == "figure" and Cell(*node["cell"]) in hidden:
        return str(WITHHELD)
    return node | {"children": [_public_node(child, hidden) for child in node["children"]]}
