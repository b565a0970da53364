"""Makes a table of one sheet: it fills in merged cells, and reports hidden columns and cells with no heading."""

from collections.abc import Iterator, Sequence

import polars as pl

from ratebureau.findings import Finding
from ratebureau.reading.headers import Header, Row, check_header
from ratebureau.reading.parts import BATCH_ROWS, Part, is_filled
from ratebureau.reading.source import ROW, Cells, Source, in_words
from ratebureau.reading.workbooks.grids import Grid, cell_name, column_name


def sheet_part(source: Source, grid: Grid, header: Header, top: Sequence[Row], day_zero: int) -> Part:
    """Opens the rows under a sheet's header as a table."""
    schema = [*header.schema, *(f"ignored {n}" for n in range(len(header.cells), grid.cells.width))]
    names = dict(zip(map(int, grid.cells.columns), schema, strict=True))
    frame = grid.cells.rename({str(column): name for column, name in names.items()})
    body = frame.with_columns(pl.int_range(1, frame.height + 1).alias(ROW))[header.end :]
    body = _unmerged(source, body.filter(is_filled(body)), grid, names)
    wanted = {column.name for column in source.columns}
    unheaded = {column: name for n, (column, name) in enumerate(names.items()) if not any(header.cells[n : n + 1])}
    return Part(
        source,
        header,
        lambda: map(Cells, body.iter_slices(BATCH_ROWS)),
        above=[row for row in top if row[0] < header.row],
        findings=[
            *check_header(source, header),
            *_hidden_columns(source, grid, names),
            *_beside(source, body, unheaded),
        ],
        sheet=grid.name,
        cover=[(grid.name, text) for name in unheaded.values() for text in body[name].drop_nulls().head(20)],
        day_zero=day_zero,
        hidden_rows=[row + 1 for row in grid.hidden_rows],
        struck_rows=sorted({row + 1 for row, column in grid.struck if names.get(column) in wanted}),
    )


def _unmerged(source: Source, body: pl.DataFrame, grid: Grid, names: dict[int, str]) -> pl.DataFrame:
    """Repeats a cell that is merged down a column in each of its rows, unless it is an amount that adds up."""
    repeatable = {column.name for column in source.columns if not column.kind.additive}
    spans: dict[str, list[tuple[int, int]]] = {}
    for rows, column in grid.merged:
        if len(rows) > 1 and names.get(column) in repeatable:
            spans.setdefault(names[column], []).append((rows.start + 1, rows.stop))
    for name, own in spans.items():
        tops = pl.DataFrame(own, [ROW, "last"], orient="row").join(body.select(ROW, top=name), on=ROW).sort(ROW)
        over = body.select(ROW).join_asof(tops, on=ROW).select(pl.when(pl.col(ROW) <= pl.col("last")).then("top"))
        body = body.with_columns(pl.coalesce(over.to_series(), name).alias(name))
    return body


def _hidden_columns(source: Source, grid: Grid, names: dict[int, str]) -> Iterator[Finding]:
    """Warns of each column that is read although it is hidden."""
    wanted = {column.name for column in source.columns}
    for column, name in names.items():
        if name in wanted and any(column in hidden for hidden in grid.hidden_columns):
            message = f"Column {column_name(column)} of the sheet {grid.name} is hidden, and was read."
            yield source.finding("warning", "hidden column", message, "Unhide it, and check it.", column=name)


def _beside(source: Source, body: pl.DataFrame, unheaded: dict[int, str]) -> Iterator[Finding]:
    """Reports the cells that have no heading, with a warning if any is a figure."""
    places: list[tuple[int, int, bool]] = []
    for column, name in unheaded.items():
        filled = body.filter(is_filled(body.select(name)))
        numbers = filled[name].cast(pl.Float64, strict=False).is_not_null()
        places += [(row - 1, column, is_number) for row, is_number in zip(filled[ROW][:1000], numbers, strict=False)]
    if places:
        cells = [cell_name(row, column) for row, column, _ in sorted(places)]
        message = (
            f"These cells have no heading, and were not read: {in_words(cells[:6])}{', …' * (len(cells) > 6) or '.'}"
        )
        has_figures = any(is_number for _, _, is_number in places)
        advice = "If they belong to the table, move them under its headings." * has_figures
        yield source.finding("warning" if has_figures else "note", "cells not read", message, advice)
