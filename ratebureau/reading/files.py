"""Goes through the files of one table or extract, so that a fault of one doesn't hide those of the next."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import TypeVar

import polars as pl

from ratebureau.columns import Column
from ratebureau.filing.folder import Filing
from ratebureau.filing.hashing import sha256_of
from ratebureau.findings import FilingError, Finding
from ratebureau.reading.archives import unpacked
from ratebureau.reading.decoding import text_blocks
from ratebureau.reading.formats import format_of
from ratebureau.reading.reader import read_batches
from ratebureau.reading.source import Source

Item = TypeVar("Item")


def each_file(
    filing: Filing,
    name: str,
    columns: Sequence[Column],
    read: Callable[[Source], Iterator[Item]],
    refusals: list[Finding],
) -> Iterator[Item]:
    """Yields what `read` makes of each file of an input. A file's refusal goes to `refusals`, under its carrier."""
    seen = _Seen()
    for path in filing.inputs[name]:
        try:
            for source in unpacked(Source.of(filing, path, name, columns)):
                try:
                    seen.refuse_twin(source, is_lasting=source.path == path)
                    yield from read(source)
                except FilingError as error:
                    carrier = carrier_of(source)
                    refusals += (replace(f, carrier=f.carrier or carrier) if f.file else f for f in error.findings)
        except FilingError as error:
            refusals += (replace(found, carrier=_named(found.file, columns)) for found in error.findings)


@dataclass
class _Seen:
    """Remembers the files so far, to catch one that is delivered twice.

    Only files of one size are hashed. Those in folders such as year=2024 and year=2025 are never the same.
    """

    files: dict[tuple[object, ...], list[tuple[str, Callable[[], str]]]] = field(default_factory=dict)

    def refuse_twin(self, source: Source, is_lasting: bool) -> None:
        """Refuses a copy of an earlier file. An unpacked file is hashed at once, as it is soon deleted."""
        size, digest = source.path.stat().st_size, cache(partial(sha256_of, source.path))
        if not is_lasting:
            digest()
        alike = self.files.setdefault((size, *(part for part in source.file.split("/")[:-1] if "=" in part)), [])
        for file, theirs in alike:
            if theirs() == digest() and _may_have_rows(source, size):
                raise source.refusal("file delivered twice", f"This is the same file as {file}.", "Remove one of them.")
        alike.append((source.file, digest))


def _may_have_rows(source: Source, size: int) -> bool:
    """Tells whether a file may hold more than a header. Two files with only a header are no fault."""
    if size > 10_000:
        return True
    if format_of(source) == "text":
        return "\n" in "".join(text_blocks(source)).strip()
    return any(batch.rows_read for batch in read_batches(source))


def carrier_of(source: Source) -> str:
    """Returns the one carrier that a file's rows show, or else its name. A file of several carriers gives ""."""
    column = next((column for column in source.columns if column.name.endswith("carrier")), None)
    codes: Counter[str] = Counter()
    with suppress(FilingError):
        plain = source.reading.model_copy(update={"scale": None})
        for batch in (
            read_batches(replace(source, columns=[column], key=(), reading=plain, settings=None)) if column else ()
        ):
            assert column
            codes.update(dict(pl.concat([batch.sound, batch.faulty])[column.name].drop_nulls().value_counts().rows()))
            # With no other column to go by, a remark or a heading passes for a code.
            codes = Counter({code: n for code, n in codes.items() if re.fullmatch(r"\w*\d\w*", code)})
            if len(codes) > 1:
                return ""
    return next(iter(codes), "") or _named(source.file, source.columns)


def _named(file: str, columns: Sequence[Column]) -> str:
    """Returns the carrier code in a file's name, if it has exactly one and the table has a column of carriers."""
    codes = set(re.findall(r"(?<!\d)\d{5}(?!\d)", re.sub(r"/part-\d[^/]*$", "", file)))
    return codes.pop() if len(codes) == 1 and any(column.name.endswith("carrier") for column in columns) else ""
