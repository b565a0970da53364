"""Explains a figure: its derivation as a tree, and the records behind a sum."""

from collections import deque
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path

from ratebureau.bundled import query
from ratebureau.exhibits.display import name_cell
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.terms import Cell
from ratebureau.findings import FilingError, suggest
from ratebureau.output.results import DATABASE, Results
from ratebureau.reports.derivation import FormulaWithValues, formula, shown
from ratebureau.reports.origins import origin

_MOST_NAMED = 6


def find_figure(results: Results, table: str, column: str, row: str | None) -> Cell:
    """Finds the cell that the user named. Raises FilingError, with the nearest names, if there is none."""
    if (sheet := results.sheets.get(table.lower())) is None:
        raise FilingError(f"This filing has no table called {table}. {suggest(table, results.sheets)}")
    if column.lower() not in sheet.values:
        raise FilingError(f"{sheet.name} has no column called {column}. {suggest(column, sheet.values)}")
    names = [sheet.row_name(number) for number in range(len(sheet.rows))]
    if row is None and len(names) != 1:
        raise FilingError(f"{sheet.name} has {len(names)} rows: name one with --row. {suggest('', names)}")
    number = 0 if row is None else sheet.find_row(row)
    if number is None:
        advice = suggest(row or "", names) if sheet.keys else "It has one row: leave --row out."
        raise FilingError(f"{sheet.name} has no row called {row}. {advice}")
    return Cell(sheet.name, number, column.lower())


def tree(results: Results, cell: Cell, depth: int | None) -> Iterator[tuple[str, str, str]]:
    """Yields each line of a derivation: its branches, its text, and whether it is a figure, a formula or a source."""
    explained: set[Cell] = set()
    # A stack, as a long chain of figures would be too deep to recur into.
    stack = [(cell, "", "", 0)]
    while stack:
        cell, branch, indent, level = stack.pop()
        sheet = results.sheets[cell.table]
        term = sheet.term(cell.column, cell.row)
        title = f"{name_cell(sheet, cell.column, cell.row)} = {shown(results.sheets, cell)}"
        is_repeat = cell in explained and term is not None
        yield branch, f"{title}  [{_address(sheet, cell)}]{' as above' * is_repeat}", "figure"
        if term is None:
            if sheet.origin != "computed":
                yield f"{indent}  ", f"from {origin(results, cell)}", "source"
            elif sheet.value(cell.column, cell.row) is not None:
                yield f"{indent}  ", f"= {formula(results.sheets, cell)}", "formula"
        elif not is_repeat:
            filled = FormulaWithValues(results.sheets, lambda read: shown(results.sheets, read))
            text = filled.text(term)
            children = list(filled.read) if depth is None or level < depth else []
            bar = f"{indent}{'│' if children else ' '} "
            if not isinstance(term, Cell):
                yield bar, f"= {formula(results.sheets, cell)}", "formula"
                yield bar, f"= {text}", "formula"
            if children:
                explained.add(cell)
            for position, child in enumerate(reversed(children)):
                stack.append(
                    (
                        child,
                        indent + ("├ " if position else "└ "),
                        indent + ("│ " if position else "  "),
                        level + 1,
                    )
                )


def records(output: Path, results: Results, cell: Cell) -> Iterator[tuple[object, ...]]:
    """Yields a header, and then the records that a figure was summed from."""
    from ratebureau.storage.database import quoted, read_only

    sheet = results.sheets[cell.table]
    if sheet.origin != "summed":
        raise FilingError(f"{sheet.name} is not summed from records. {_where_the_records_are(results, cell)}")
    with closing(read_only(output / DATABASE)) as db:
        where = "".join(f" and {quoted(key)} = ?" for key in sheet.key_names)
        view = quoted(f"{sheet.name}_records")
        db.execute(f"create temp table listed as from {view} where true{where}", list(sheet.rows[cell.row]))
        columns = db.table("listed").columns
        is_claims = "injury_code" in columns
        if is_claims and "report" in columns:  # A triangle's report is not the record's own, which is listed too.
            db.execute("alter table listed rename report to counted_at_report")
        rows = db.sql(query("bookkeeping/listed_claims") if is_claims else "from listed order by all")
        yield tuple(rows.columns)
        for batch in rows.to_arrow_reader(50_000):
            yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)


def _where_the_records_are(results: Results, cell: Cell) -> str:
    if nearest := list(islice(_summed_beneath(results, cell), _MOST_NAMED)):
        rows = (results.sheets[found.table].row_name(found.row) for found in nearest)
        ways = (f"{c.table} {c.column}{f' --row {row}' * bool(row)}" for c, row in zip(nearest, rows, strict=True))
        return f"The nearest figures beneath this one that are: {'; '.join(ways)}."
    summed = [name for name, other in results.sheets.items() if other.origin == "summed"]
    return f"These are: {', '.join(summed)}." if summed else "No table of this filing is."


def _summed_beneath(results: Results, cell: Cell) -> Iterator[Cell]:
    """Yields the sums of records that a figure is worked out from, nearest first."""
    queue, seen = deque([cell]), {cell}
    while queue:
        sheet = results.sheets[(cell := queue.popleft()).table]
        if sheet.origin == "summed":
            yield cell
        elif (term := sheet.term(cell.column, cell.row)) is not None:
            filled = FormulaWithValues(results.sheets, lambda read: "")
            filled.text(term)
            queue.extend(read for read in filled.read if read not in seen)
            seen.update(filled.read)


def _address(sheet: Sheet, cell: Cell) -> str:
    return " ".join(filter(None, (sheet.name, cell.column, sheet.row_name(cell.row))))
