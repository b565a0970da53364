"""Reads the cells of a spreadsheet's one sheet that holds the table."""

from collections.abc import Iterator
from zipfile import BadZipFile, ZipFile, is_zipfile

import fastexcel
import polars as pl

from ratebureau.reading.headers import Header, accept, best
from ratebureau.reading.source import MOST_TITLE_ROWS, MOST_UNPACKED_BYTES, ROW, Cells, Source

ERROR_CELL = "#ERROR"
_BATCH_ROWS = 250_000


def workbook_cells(source: Source) -> Iterator[Cells]:
    try:
        _refuse_if_too_large(source)
        # From bytes, so that the format is told from the content and not from the ending's case.
        book = fastexcel.read_excel(source.path.read_bytes())
        sheets = dict(_sheets(source, book))
    except (fastexcel.FastExcelError, BadZipFile):
        raise source.refusal(
            "unreadable file",
            "The workbook can't be opened: it is damaged, cut short or protected by a password.",
            "Save it again without a password, or ask for it again.",
        ) from None
    headers = {name: best(source, _top_rows(source, frame)) for name, frame in sheets.items()}
    holding = [name for name, header in headers.items() if header and not header.lacks(source)]
    if len(holding) > 1:
        message = f"Several sheets hold this table: {', '.join(holding)}."
        raise source.refusal("ambiguous file", message, source.how_to_set(f'sheet = "{holding[0]}"'))
    header = best(source, filter(None, headers.values()))
    findings = accept(source, header)
    assert header
    frame = next(sheets[name] for name in sheets if headers[name] is header)
    frame.columns = header.schema
    body = frame.with_columns(pl.int_range(1, frame.height + 1).alias(ROW))[header.row :]
    for start in range(0, max(body.height, 1), _BATCH_ROWS):
        yield Cells(body[start : start + _BATCH_ROWS], "", () if start else findings, header.headings)


def _refuse_if_too_large(source: Source) -> None:
    if is_zipfile(source.path):
        with ZipFile(source.path) as archive:
            size = sum(part.file_size for part in archive.infolist())
        if size > MOST_UNPACKED_BYTES:
            message = f"Unpacked, the workbook has {size:,} bytes, and the limit is {MOST_UNPACKED_BYTES:,}."
            raise source.refusal("over a limit", message, "Save the sheet as CSV, which has no such limit.")


def _sheets(source: Source, book: fastexcel.ExcelReader) -> Iterator[tuple[str, pl.DataFrame]]:
    chosen = source.reading.sheet
    names = [name for name in book.sheet_names if not chosen or name.casefold() == chosen.casefold()]
    if not names:
        message = f"The workbook has no sheet called {chosen}, only {', '.join(book.sheet_names)}."
        raise source.refusal("unreadable file", message, source.how_to_set("sheet"))
    for name in names:
        sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
        if sheet.width and (chosen or sheet.visible == "visible"):
            cells, errors = sheet.to_arrow_with_errors()
            columns = pl.DataFrame(cells).get_columns()
            # A cell such as #REF! comes as a blank, and must not pass for one.
            for error in errors.errors if errors else ():
                row, column = error.offset_position
                columns[column] = columns[column].scatter(row, ERROR_CELL)
            yield name, pl.DataFrame(columns)


def _top_rows(source: Source, frame: pl.DataFrame) -> Iterator[Header]:
    for row, cells in enumerate(frame.head(MOST_TITLE_ROWS).iter_rows(), start=1):
        yield Header.of(source, row, cells)
