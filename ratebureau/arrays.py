"""Arrow columns that the readers of records share."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ratebureau.compiled import Bytes, Flags, Integers, Words


def repeated(text: str, count: int) -> pa.Array:
    """One text for every row."""
    return pa.DictionaryArray.from_arrays(np.zeros(count, np.int32), [text], safe=False)


def validity(is_null: Flags) -> pa.Buffer | None:
    return pa.py_buffer(np.packbits(~is_null, bitorder="little")) if is_null.any() else None


def texts_of(views: Words, long_texts: Bytes | pa.Buffer) -> pa.Array:
    """From a row of two words for each. An empty text is null."""
    buffers = [validity(views[:, 0] == 0), pa.py_buffer(views), pa.py_buffer(long_texts)]
    return pa.Array.from_buffers(pa.string_view(), len(views), buffers)


def each_of(values: pa.Array, positions: Integers) -> pa.Array:
    """Texts are not copied."""
    if values.type == pa.string_view():
        return pa.DictionaryArray.from_arrays(positions, values, safe=False)
    return pc.take(values, positions, boundscheck=False)


def taken(columns: Mapping[str, pa.Array], positions: Integers) -> dict[str, pa.Array]:
    """Null where a position is -1."""
    at = pa.Array.from_buffers(pa.int64(), len(positions), [validity(positions < 0), pa.py_buffer(positions)])

    def one(values: pa.Array) -> pa.Array:
        if values.null_count == len(values):
            return pa.nulls(len(at), values.type)
        if values.type != pa.string_view():
            return pc.take(values, at, boundscheck=False)
        _, views, long_texts = values.buffers()  # Arrow can't take from these.
        with_null = np.append(np.frombuffer(views, np.uint64), np.zeros(2, np.uint64)).reshape(-1, 2)
        return texts_of(with_null.take(positions, axis=0), long_texts)

    return {name: one(values) for name, values in columns.items()}
