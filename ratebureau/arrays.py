"""Arrow columns that the readers of records share."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ratebureau.compiled import Bytes, Flags, Integers, Words


def counting(first: int, count: int) -> Integers:
    """In 32 bits, while they fit."""
    return np.arange(first, first + count, dtype=np.int32 if first + count < 2**31 else np.int64)


def repeated(text: str, count: int) -> pa.Array:
    """One text for every row."""
    return pa.DictionaryArray.from_arrays(np.zeros(count, np.int32), [text], safe=False)


def validity(is_null: Flags) -> pa.Buffer | None:
    return pa.py_buffer(np.packbits(~is_null, bitorder="little")) if is_null.any() else None


def with_nulls(values: NDArray[Any], is_null: Flags | None = None, kind: pa.DataType | None = None) -> pa.Array:
    """Sooner than `pa.array` makes it. Flags become 32-bit numbers, as they are stored."""
    values = values.astype(np.int32) if values.dtype == bool else values
    buffers = [None if is_null is None else validity(is_null), pa.py_buffer(values)]
    return pa.Array.from_buffers(kind or pa.from_numpy_dtype(values.dtype), len(values), buffers)


def texts_of(views: Words, long_texts: Bytes | pa.Buffer) -> pa.Array:
    """From a row of two words for each. An empty text is null."""
    buffers = [validity(views[:, 0] == 0), pa.py_buffer(views), pa.py_buffer(long_texts)]
    return pa.Array.from_buffers(pa.string_view(), len(views), buffers)


def each_of(values: pa.Array, positions: Integers) -> pa.Array:
    """Texts are not copied."""
    if values.type == pa.string_view():
        return pa.DictionaryArray.from_arrays(positions, values, safe=False)
    return pc.take(values, positions, boundscheck=False)
