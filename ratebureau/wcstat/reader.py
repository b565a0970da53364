"""Reads a WCSTAT file into records and faults, a block of lines at a time."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import polars as pl

from ratebureau.findings import FilingError
from ratebureau.reading.batches import too_many_faults
from ratebureau.reading.decoding import text_blocks
from ratebureau.reading.source import ASK_AGAIN, ROW, Source
from ratebureau.wcstat.fields import cut, read_fields
from ratebureau.wcstat.file_totals import FileTotals, truncated
from ratebureau.wcstat.layout import FILE_TOTAL, HEADER, LINK, RECORD_TYPES, UNIT_TOTAL, Layout, Place, Places
from ratebureau.wcstat.lines import LINE, NOT_BLANK, numbered_lines
from ratebureau.wcstat.tables import PART

_TYPE = "record_type"
_TRANSMITTAL = "$!+"  # A transmittal record has no type, and is known by how it begins.
_IS_OF_A_UNIT = (pl.col(_TYPE) != FILE_TOTAL).fill_null(False)
_HEAD = 10_000  # How much of a file is searched for its carrier.


@dataclass(frozen=True)
class Block:
    """Holds the rows that some lines of a file give to each of the two tables. They are in no order."""

    file: str
    records: pl.DataFrame
    faults: pl.DataFrame
    lines: int  # How many were read, other than blank ones.
    last_part: int


def read_wcstat(source: Source, layout: Layout, state: int, last_part: int = 0) -> Iterator[Block]:
    """Yields the records of every state, as a correction may move a policy. Parts are numbered on from `last_part`."""
    if source.reading.scale:
        raise source.refusal("fault in filing.toml", "WCSTAT is in whole dollars.", "Take out the file's scale.")
    links = {name: place for name, place in layout[LINK].items() if name != _TYPE}
    totals, faulty, previous = FileTotals(source), 0, None
    try:
        for typed in _typed_lines(source, layout[LINK][_TYPE]):
            lines = _in_parts(typed, links, previous, last_part)
            previous, last_part = typed.tail(1), lines[PART][-1]
            records, faults = _read(lines, layout, links, source.this_year)
            if len(own := _of_the_state(faults, records, state)):
                faulty += own[ROW].n_unique()
                if faulty > source.most_faulty:
                    raise too_many_faults(source, own.with_columns(row=ROW, severity=pl.lit("error")))
            totals.add(records)
            yield Block(source.file, records, faults, len(typed), last_part)
    except OSError as error:
        raise source.refusal("unreadable file", f"The file can't be read: {error.strerror}.", ASK_AGAIN) from None
    totals.finish()


def sender(source: Source, layout: Layout) -> str:
    """Finds the carrier of a file that may not be readable: that of its first records, or else the one in its name."""
    head = b""
    with suppress(OSError), source.path.open("rb") as file:
        # A carrier's digits can be made out even where the file's encoding is wrong.
        head = file.read(_HEAD).replace(b"\0", b"")
        with suppress(FilingError):
            head = next(text_blocks(source), "")[:_HEAD].encode()
    place = layout[LINK]["carrier"]
    texts = (line[place.start - 1 : place.end] for line in head.splitlines())
    codes = [text.decode().zfill(5) for text in texts if text.isdigit() and len(text) == place.width]
    codes = [code for code in codes if code != "99999"]
    named = re.findall(r"(?<![0-9])[0-9]{5}(?![0-9])", source.file)
    return max(codes, key=codes.count) if codes else named[-1] if named else ""


def _typed_lines(source: Source, place: Place) -> Iterator[pl.DataFrame]:
    """Yields the lines that aren't blank, with their record types, and refuses a line that is no record."""
    code, is_transmittal = cut(Place(place.end, place.end)), pl.col(LINE).str.starts_with(_TRANSMITTAL)
    record_type = code.replace_strict({str(own): own for own in RECORD_TYPES}, default=None, return_dtype=pl.Int64)
    is_record = pl.col(_TYPE).is_not_null() | is_transmittal
    blocks = numbered_lines(source)
    for block in blocks:
        lines = block.with_columns(pl.when(~is_transmittal).then(record_type).alias(_TYPE))
        records = lines.filter(is_record)
        others = lines.filter(~is_record).filter(pl.col(LINE).str.contains(NOT_BLANK))
        for row, found in others.head(1).select(ROW, code).rows():
            if not found and row == lines[ROW][-1] and not any(map(len, blocks)):  # The last line ends before its type.
                yield from [records] if len(records) else []
                raise FilingError(truncated(source, row))
            advice = f"Position {place.end} takes a record type, 1 to 7 or 9. Check that the file is WCSTAT, and whole."
            where = {"row": row, "column": _TYPE, "value": found.strip()}
            raise source.refusal("unreadable file", "This is not a WCSTAT record.", advice, **where)
        if len(records):
            yield records


def _in_parts(lines: pl.DataFrame, links: Places, previous: pl.DataFrame | None, last_part: int) -> pl.DataFrame:
    """Numbers each line's part. A part may go on from `previous`, which is the last line of the block before."""
    link_data = [cut(place).alias(name) for name, place in links.items()]
    begins = pl.any_horizontal(
        ~_IS_OF_A_UNIT | (pl.col(_TYPE) == HEADER),
        (~_IS_OF_A_UNIT | (pl.col(_TYPE) == UNIT_TOTAL)).shift(fill_value=True),
        *(pl.col(name).ne_missing(pl.col(name).shift()) for name in links),
    )
    both = lines if previous is None else pl.concat([previous, lines])
    marks = both.select(_TYPE, *link_data).select(begins=begins).tail(len(lines))
    return lines.hstack(marks).with_columns((last_part + pl.col("begins").cum_sum().cast(pl.Int64)).alias(PART))


def _read(lines: pl.DataFrame, layout: Layout, links: Places, this_year: int) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Reads each line's own fields. Link data is read from a part's first line, so that a fault in it is named once."""
    firsts = lines.filter(_IS_OF_A_UNIT & pl.col(PART).is_first_distinct())
    link_data, link_faults = read_fields(firsts, LINK, links, this_year)
    begun = firsts.filter("begins")[ROW].implode()
    faults = [found.filter(pl.col(ROW).is_in(begun)) for found in link_faults]
    records = [lines.filter(~pl.col(_TYPE).is_in(list(layout)).fill_null(False)).select(PART, ROW, _TYPE)]
    for record_type in sorted(layout.keys() - {LINK}):
        own = lines.filter(pl.col(_TYPE) == record_type)
        values, unread = read_fields(own, record_type, layout[record_type], this_year)
        records.append(values.with_columns(own[_TYPE]))
        faults += unread if record_type != FILE_TOTAL else []  # FileTotals words those.
    linked = pl.concat(records, how="diagonal").join(link_data.drop(ROW), on=PART, how="left")
    return linked, pl.concat(faults) if faults else pl.DataFrame()


def _of_the_state(faults: pl.DataFrame, records: pl.DataFrame, state: int) -> pl.DataFrame:
    """Picks the faults of records that are, or may be, of the filing's state."""
    if faults.is_empty():
        return faults
    return faults.join(records.filter(pl.col("state").fill_null(state) == state), on=ROW, how="semi")
