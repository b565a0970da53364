"""Splits a large block with no quotation marks into its cells.

A column of digits alone comes as whole numbers, and one of codes or dates as an enum, so that each distinct text is
read once. Any other comes as text. No cell is judged here.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
import pyarrow as pa

from ratebureau.columns import Column
from ratebureau.compiled import IN_A_VIEW, LEAST_ROWS, Bytes, Words, positions_of, words_of
from ratebureau.reading.scanning import changes_shape, each_once, numbers_of, views_of

LEAST_BYTES = 2_000_000  # Less would not repay importing Numba.
_LINE_END = ord("\n")


@dataclass(frozen=True)
class BulkSplitter:
    names: Sequence[str]  # Of a line's cells.
    columns: Sequence[Column]
    delimiter: str

    def split(self, block: bytes, start: int) -> pl.DataFrame | None:
        """The lines from `start`. None unless each has a cell for each name, and a first one that isn't blank."""
        if len(block) - start < max(LEAST_BYTES, 1) or not block.endswith(b"\n") or block.find(b'"', start) >= 0:
            return None
        data = np.frombuffer(block, np.uint8, offset=start)
        # A cell lies between two edges.
        (edges, lines), width = positions_of(data, _LINE_END, ord(self.delimiter)), len(self.names)
        if len(edges) != lines * width + 1 or (data[edges[width::width]] != _LINE_END).any():
            return None
        if (edges[1::width] - edges[:-1:width]).min() == 1:
            return None
        kinds = {column.name: column.kind for column in self.columns}
        words, read = words_of(data), {}
        at = np.array([at for at, name in enumerate(self.names) if name in kinds and kinds[name].numeric], np.int64)
        for position, numbers, are_digits in zip(at.tolist(), *numbers_of(words, edges, width, at), strict=True):
            if are_digits:
                read[position] = pl.Series(numbers)
        few = [name for name, kind in kinds.items() if not kind.numeric and kind.type != "text"]
        at = np.array([at for at, name in enumerate(self.names) if name in few], np.int64)
        for position, codes, distinct, count in zip(at.tolist(), *each_once(words, edges, width, at), strict=True):
            if count:
                read[position] = pl.Series(codes).cat.to(pl.Enum(_texts(distinct[: 2 * count], data)))
        at = np.array([at for at in range(width) if at not in read], np.int64)
        for position, views in zip(at.tolist(), views_of(words, edges, width, at), strict=True):
            read[position] = _texts(views, data)
        return pl.DataFrame([read[position].alias(name) for position, name in enumerate(self.names)])


def each_shape(texts: pl.Series) -> pl.Series:
    """For a pattern that treats all digits alike. It leaves out a text that is the one before, but for its digits."""
    if len(texts) < LEAST_ROWS or texts.has_nulls():
        return texts
    array = texts.to_arrow(compat_level=pl.CompatLevel.newest())
    return texts.filter(changes_shape(np.frombuffer(array.buffers()[1], np.uint64, 2 * len(array), 16 * array.offset)))


def _texts(views: Words, block: Bytes) -> pl.Series:
    """They hold on to the block only if they must."""
    are_long = bool(views.view(np.uint32)[::4].max(initial=0) > IN_A_VIEW)
    buffers = [None, pa.py_buffer(views), *[pa.py_buffer(block)] * are_long]
    return pl.Series(pa.Array.from_buffers(pa.string_view(), len(views) // 2, buffers))
