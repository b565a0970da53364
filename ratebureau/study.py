"""What a folder under assets/ says of itself."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from ratebureau.filing.section import Section


@dataclass(frozen=True)
class Figure:
    """A headline. A label with {} stands for each row of the table; any other, for the row that is named."""

    table: str
    column: str
    label: str
    form: Literal["change", "share", "as printed"] = "as printed"
    row: tuple[str, ...] = ()
    unless: str = ""  # It is left out of a filing that has this table.


@dataclass(frozen=True, kw_only=True)
class Study:
    """A study, or a source of the data that studies take. Its tables are the variables of the folder's modules."""

    name: str = ""  # The catalog sets it to the folder's. Its section of filing.toml has that name too.
    title: str
    position: int  # In printed order.
    summary_position: int = 0  # That of its headlines, if it is another.
    section: type[Section] | None = None  # Its exhibits are built when filing.toml has this.
    modules: Sequence[str] = ()  # Those that print first.
    assumed: str = ""  # The table that its formulas call `assumed`.
    headlines: Sequence[Figure] = ()  # A source's are shown only in a filing that has no study.
    starts_from: Sequence[str] = ()  # Tables that `new` calls needed, though a rare filing can do without them.
    is_source: bool = False
    written_by: str = ""  # The command that writes its section. `new` doesn't offer such a study.
    sums_alone: bool = False  # In a filing with no study, its summaries are built for their own sake.
    cause: str = ""  # What `diff` puts a change in its section down to, where a key doesn't say.


@dataclass(frozen=True)
class Plot:
    """A chart, printed under a table whenever the filing has that."""

    table: str
    caption: str
    draw: Callable[..., None]  # It is given the filing's sheets, and each panel's axes.
    panels: int = 1
    height: float = 2.5  # In inches.
