"""Each line's footnote: the ways that its rows were worked out, and which rows took each."""

import ast
import re
from collections.abc import Iterator, Sequence

from ratebureau.columns import AVERAGE, TOTAL
from ratebureau.exhibits.branches import Branches, is_blank, outcomes
from ratebureau.exhibits.formulas import cases, parse
from ratebureau.exhibits.layouts import Layout, Piece
from ratebureau.exhibits.shapes import Shapes
from ratebureau.exhibits.sheet import Heading, Sheet, Sheets
from ratebureau.exhibits.tables import SAME, Exhibit, Line
from ratebureau.exhibits.wording import Wording, key_word, listed, name_key
from ratebureau.printing import show

_SUMMARY = re.compile(f"; for the (?:{TOTAL}|{AVERAGE}), ")
_MOST_NAMED = 4  # More rows than this are counted, unless they run on unbroken.


def footnote(exhibit: Exhibit, layout: Layout, sheets: Sheets, column: str) -> str:
    """Words how a line was worked out: by its own sentence if it has one, or else from its formula."""
    sheet, line = sheets[exhibit.name], next(line for line in exhibit.lines if line.name == column)
    if isinstance(line.footnote, str) and line.footnote:
        return line.footnote
    usual: dict[str, list[int]] = {}
    totals: dict[str, list[int]] = {}
    for piece in layout.pieces[column]:
        rows = [row for row in piece.rows if sheet.values[column][row] is not None]
        if piece.formula not in (f"sum({column})", f"average({column})"):
            for text, own in _ways(piece, Branches(exhibit, Shapes(exhibit.name, sheets), rows)):
                (usual if piece.condition else totals).setdefault(text, []).extend(own)
    summaries: dict[str, dict[str, list[int]]] = {TOTAL: {}, AVERAGE: {}}
    for text, rows in totals.items():
        if text not in usual:
            summaries[AVERAGE if all(AVERAGE in sheet.rows[row] for row in rows) else TOTAL][text] = rows
    texts = [f"for the {word}, " * bool(usual) + _by_rows(sheet, ways) for word, ways in summaries.items() if ways]
    return "; ".join(filter(None, [_by_rows(sheet, usual), *texts]))


def part_for(text: str, is_total: bool) -> str:
    """Picks the part of a footnote that applies to a total row, or to the other rows."""
    return _SUMMARY.split(text, maxsplit=1)[-is_total]


def outcomes_of(line: Line) -> list[ast.expr]:
    """Lists the outcomes of a line's formulas, in the order of its sentences. Those of its total come last."""
    formulas = [*cases(line).values(), *[str(line.total)] * (line.total not in (None, SAME, f"sum({line.name})"))]
    return [outcome for formula in formulas for outcome in outcomes(parse(formula)) if not is_blank(outcome)]


def _ways(piece: Piece, rows: Branches) -> Iterator[tuple[str, Sequence[int]]]:
    line = piece.line
    sentences = dict(zip(outcomes_of(line), line.footnote, strict=True)) if line.footnote else {}
    for outcome, own in rows.grouped(rows.chosen(parse(piece.formula))):
        if sentence := sentences.get(outcome):
            yield sentence, own.rows
        else:
            yield from ((Wording(alike).text(way), alike.rows) for way, alike in own.grouped(own.taken(outcome)))


def _by_rows(sheet: Sheet, ways: dict[str, list[int]]) -> str:
    """Joins the ways that a line was worked out, each with its rows.

    The commonest comes first, and its rows are named only if another way is as common.
    """
    ranked = sorted(ways.items(), key=lambda way: (-len(way[1]), min(way[1])))
    every = sorted(row for rows in ways.values() for row in rows)
    is_tied = len(ranked) > 1 and len(ranked[0][1]) == len(ranked[1][1])
    return "; ".join(
        f"{_name_rows(sheet, rows, every)}, {text}" if at or is_tied else text for at, (text, rows) in enumerate(ranked)
    )


def _name_rows(sheet: Sheet, rows: Sequence[int], every: Sequence[int]) -> str:
    """Names some rows by the fewest keys that tell them from the rest."""
    values = {key.name: {sheet.value(key.name, row) for row in rows} for key in sheet.keys}
    for keys in (*([key] for key in sheet.keys), sheet.keys):
        if sum(all(sheet.value(key.name, row) in values[key.name] for key in keys) for row in every) == len(rows):
            columns = [(key, [*dict.fromkeys(sheet.value(key.name, row) for row in every)]) for key in keys]
            names = [_name_values(k, values[k.name], held) for k, held in columns if len(values[k.name]) < len(held)]
            if all(names):
                return f"for {', '.join(names)}"
    if len(rows) <= _MOST_NAMED:
        return "for " + listed([" ".join(map(name_key, sheet.keys, sheet.rows[row])) for row in rows])
    return f"for {len(rows):,} of the figures"


def _name_values(key: Heading, values: set[object], held: Sequence[object]) -> str:
    ordered = sorted(held, key=_number) if key.kind.numeric else held
    places = [at for at, value in enumerate(ordered) if value in values]
    first, *rest = (ordered[at] for at in places)
    others = [name_key(key, value).removeprefix(f"{key_word(key)} ") for value in rest]
    if key.kind.numeric and len(rest) > 1 and places[-1] - places[0] == len(rest):
        return f"{name_key(key, first)} to {show(key.kind, rest[-1])}"
    return listed([name_key(key, first), *others]) if len(places) <= _MOST_NAMED else ""


def _number(value: object) -> float:
    return value if isinstance(value, int | float) else float("inf")
