"""A set of changes to a filing's settings and selections."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from pipelines.review import selections
from pipelines.review.documents import as_toml, from_toml, key_named
from pipelines.review.selections import Row
from ratebureau.exhibits.sheet import Key


@dataclass(frozen=True)
class Proposal:
    """The changes that are not yet saved. A value of None takes a key or a row out."""

    values: Mapping[str, Any] = field(default_factory=dict)  # By dotted key.
    rows: Mapping[tuple[str, Key], Row | None] = field(default_factory=dict)  # By table and keys.

    def __bool__(self) -> bool:
        return bool(self.values or self.rows)

    def with_values(self, values: Mapping[str, Any]) -> "Proposal":
        """Adds values. They go last, and so take effect after any change to the section that holds them."""
        inner = tuple(f"{key_named(dotted).dotted}." for dotted in values)
        kept = {key: value for key, value in self.values.items() if not f"{key}.".startswith(inner)}
        return replace(self, values={**kept, **values})

    def with_row(self, table: str, keys: Key, row: Row | None) -> "Proposal":
        """Adds a change to one row of a table of selections."""
        return replace(self, rows={**self.rows, (selections.table_named(table).name, keys): row})

    def rows_in(self, table: str) -> dict[Key, Row | None]:
        """Returns the changes to one table, by the keys of their rows."""
        return {keys: row for (name, keys), row in self.rows.items() if name == table}

    def tables(self) -> Iterator[str]:
        """Yields the name of each table that has a change."""
        return iter(dict.fromkeys(name for name, _ in self.rows))

    def to_json(self) -> dict[str, Any]:
        return {
            "settings": {key: None if value is None else as_toml(value) for key, value in self.values.items()},
            "rows": [{"table": table, "keys": keys, "row": row} for (table, keys), row in self.rows.items()],
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Proposal":
        proposal = cls().with_values({key: text and from_toml(text) for key, text in stored["settings"].items()})
        for entry in stored["rows"]:
            proposal = proposal.with_row(entry["table"], tuple(entry["keys"]), entry["row"])
        return proposal
