"""How each column of a large table of records is stored, and shown again as it came.

DuckDB takes ten times as long to store or scan a text as a 32-bit number, and twice as long to store a narrower one.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ratebureau.columns import Column
from ratebureau.identifiers import SERIAL_BITS, split
from ratebureau.storage.database import quoted
from ratebureau.storage.store import Store, sql_type

MOST_PREFIXES = 20_000  # With more, identifiers are stored as text.
# DuckDB takes ten times as long to make a decimal of an integer as of a narrower decimal.
_WHOLE_DOLLARS = pa.decimal32(9, 0)


@dataclass
class AsDeclared:
    """`stored_as` may change when `to_store` meets a value that doesn't fit. It is then the declared type."""

    column: Column
    narrow_type: ClassVar[str] = ""
    has_key: ClassVar[bool] = False

    def __post_init__(self) -> None:
        self.name, self.declared = quoted(self.column.name), sql_type(self.column.kind)
        self.stored_as = self.narrow_type or self.declared

    def to_store(self, store: Store, values: pa.ChunkedArray) -> pa.ChunkedArray:
        if self.stored_as != self.declared:
            if (narrow := self._narrowed(store, values)) is not None:
                return narrow
            self.stored_as = self.declared
        if pa.types.is_dictionary(values.type):
            return values.cast(pa.dictionary(pa.int32(), pa.string())).cast(pa.string()).cast(pa.string_view())
        return values

    def shown(self, stored: str, texts: str) -> str:
        """SQL for a value as it came. `texts` lists those of its kind in `record_texts`."""
        return stored if self.stored_as == self.declared else self.widened(stored, texts)

    def widened(self, stored: str, texts: str) -> str:
        return f"{stored}::{self.declared}"

    def _narrowed(self, store: Store, values: pa.ChunkedArray) -> pa.ChunkedArray | None:
        return None


class Whole(AsDeclared):
    narrow_type, largest = "integer", 2**31 - 1

    def _narrowed(self, store: Store, values: pa.ChunkedArray) -> pa.ChunkedArray | None:
        if pa.types.is_integer(values.type):  # Arrow's own test of the range takes far longer.
            fits = 2 ** (values.type.bit_width - 1) - 1 <= self.largest or _largest(values) <= self.largest
            return values.cast(pa.int32(), safe=False) if fits else None
        try:
            whole = values.cast(pa.int32())
        except pa.ArrowInvalid:
            return None
        return whole if pa.types.is_boolean(values.type) or _largest(whole) <= self.largest else None


class WholeDollars(Whole):
    narrow_type, largest = "decimal(9, 0)", 10**_WHOLE_DOLLARS.precision - 1

    def _narrowed(self, store: Store, values: pa.ChunkedArray) -> pa.ChunkedArray | None:
        if (whole := super()._narrowed(store, values)) is None:
            return None
        return pa.chunked_array([chunk.view(_WHOLE_DOLLARS) for chunk in whole.chunks], _WHOLE_DOLLARS)


class Code(AsDeclared):
    """A text with few values, as its number."""

    narrow_type, has_key = "integer", True

    def widened(self, stored: str, texts: str) -> str:
        return f"{texts}[{stored}]"

    def _narrowed(self, store: Store, values: pa.ChunkedArray) -> pa.ChunkedArray:
        chunks = []
        for chunk in pc.dictionary_encode(values).chunks:
            numbers = store.texts.numbers(store.db, self.column.name, chunk.dictionary.to_pylist())
            chunks.append(pc.take(pa.array(numbers, pa.int32()), chunk.indices, boundscheck=False))
        return pa.chunked_array(chunks, pa.int32())


class Identifier(AsDeclared):
    """Its prefix's number, and then its serial."""

    narrow_type, has_key = "bigint", True

    def widened(self, stored: str, texts: str) -> str:
        serial = f"nullif({stored} & {(1 << SERIAL_BITS) - 1}, 0)"
        return f"{texts}[{stored} >> {SERIAL_BITS}] || coalesce({serial}::varchar, '')"

    def _narrowed(self, store: Store, values: pa.ChunkedArray) -> pa.ChunkedArray | None:
        chunks = []
        for chunk in values.chunks:
            texts = chunk.dictionary if pa.types.is_dictionary(chunk.type) else chunk
            prefixes, which, serials = split(texts)
            if store.texts.would_pass(store.db, self.column.name, prefixes, MOST_PREFIXES):
                return None
            numbers = np.array(store.texts.numbers(store.db, self.column.name, prefixes), np.int64)
            keys = (numbers << SERIAL_BITS).take(which)
            keys |= serials
            held = pa.array(keys, mask=np.asarray(texts.is_null()) if texts.null_count else None)
            chunks.append(held if texts is chunk else pc.take(held, chunk.indices, boundscheck=False))
        return pa.chunked_array(chunks, pa.int64())


def _largest(values: pa.ChunkedArray) -> int:
    return max(abs(end or 0) for end in pc.min_max(values).as_py().values())
