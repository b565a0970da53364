"""Rewrites filing.toml, keeping its comments and its layout."""

import re
from collections.abc import Sequence
from typing import Any

import tomlkit
from tomlkit.items import InlineTable

_BLANK = "value to be given"


class Editor:
    def __init__(self, text: str) -> None:
        self._document = tomlkit.parse(text)

    def has(self, key: str) -> bool:
        holder, last = self._place(key)
        return last in holder

    def set(self, key: str, value: Any) -> None:
        holder, last = self._place(key)
        if isinstance(value, list):
            rows = [tomlkit.inline_table() for _ in value]
            for row, given in zip(rows, value, strict=True):
                row.update(given)
            value = tomlkit.array()
            value.extend(rows)
            value.multiline(not isinstance(holder, InlineTable))
        holder[last] = value

    def set_list(self, key: str, items: Sequence[str], comment: str) -> None:
        self.remove(key)
        array = tomlkit.array()
        array.add_line(comment=comment)
        for item in items:
            array.add_line(item)
        array.add_line(indent="")
        self._document[key] = array

    def remove(self, key: str) -> None:
        holder, last = self._place(key)
        holder.pop(last, None)

    def blank(self, key: str) -> None:
        """Turns a key's line into a comment that waits for its value."""
        holder, last = self._place(key)
        if isinstance(holder, InlineTable):
            self.remove(key)
        elif last in holder:
            holder[last] = _BLANK

    def text(self) -> str:
        return re.sub(rf'(?m)^([ \t]*)(.*=) *"{_BLANK}"', r"\1# \2", tomlkit.dumps(self._document))

    def _place(self, key: str) -> tuple[Any, str]:
        *path, last = key.split(".")
        holder: Any = self._document
        for part in path:
            holder = holder.get(part, {})
        return holder, last
