"""Prints a short document of a few tables that stands apart from the filing, as text or as a PDF."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from ratebureau.reports.typesetting import typeset

_TEMPLATE = Path(__file__).with_name("templates") / "statement.typ"


@dataclass(frozen=True)
class Part:
    """One table of a statement. Each row has its labels, and then its figures."""

    title: str
    label_heads: Sequence[str] = ()
    heads: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    total: Sequence[str] = ()
    lead: str = ""  # Printed above the table in a PDF,
    note: str = ""  # and this below it.
    is_headed: bool = True


@dataclass(frozen=True)
class Statement:
    """A short document, such as one risk's worksheet."""

    title: str
    context: str
    marks: Sequence[str]
    result: str
    parts: Sequence[Part]
    footer: str

    def lines(self) -> Iterator[tuple[str, bool]]:
        """Yields each line of the text, and whether it is stressed."""
        yield from ((self.title, True), (self.context, False), *((mark, True) for mark in self.marks))
        for part in self.parts:
            yield from (("", False), (part.title, True), *_table(part))
            if part.note:
                yield f"  {part.note}", False
        yield from (("", False), (self.result, True), (self.footer, False))

    def pdf(self) -> bytes:
        """Typesets the statement as a PDF."""
        return typeset(_TEMPLATE, asdict(self))


def _table(part: Part) -> Iterator[tuple[str, bool]]:
    if not part.rows:
        return
    rows = [*[[*part.label_heads, *part.heads]] * part.is_headed, *part.rows, part.total]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.ljust(width) if place < len(part.label_heads) else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        yield "  ".join(["", *cells]).rstrip(), row is part.total
