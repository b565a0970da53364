"""Rewrites filing.toml, keeping its comments and its layout."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher
from typing import Any

import tomlkit
from tomlkit.items import AoT, Array, InlineTable

_BLANK = "value to be given"
_STRING_OR_COMMENT = re.compile(
    r'"""(?:\\.|[^\\])*?"{3,5}|' r"'''.*?'{3,5}|" r'"(?:\\.|[^"\\])*"|' r"'[^']*'|#[^\n]*", re.DOTALL
)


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

    def change(self, key: str, value: Any) -> None:
        """Gives any key any value, or with None takes it out. What stays of a list or a table stays as written."""
        before = tomlkit.dumps(self._document)
        holder: Any = self._document
        *path, last = key.split(".")
        for depth, part in enumerate(path):
            if part not in holder:
                if value is None:
                    return
                holder[part] = tomlkit.inline_table() if depth else tomlkit.table()
            holder = holder[part]
        if value is None:
            holder.pop(last, None)
        else:
            _put(holder, last, value, may_have_headings=len(path) <= 1)
        # Parsed afresh, as tomlkit loses track of dotted keys that it has edited.
        self._document = tomlkit.parse(_with_comments_of(before, tomlkit.dumps(self._document)))

    def add_section(self, name: str, values: Mapping[str, Any]) -> None:
        """Adds a section at the end of the file."""
        self._document = tomlkit.parse(f"{tomlkit.dumps(self._document).rstrip()}\n\n{tomlkit.dumps({name: values})}")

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
        if isinstance(holder, InlineTable) or isinstance(holder.get(last), dict):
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


def _put(holder: Any, name: str, value: Any, may_have_headings: bool = False) -> None:
    """Sets a value. What is unchanged in a table or a list stays as it was written."""
    old = holder.get(name)
    if isinstance(old, dict) and isinstance(value, dict) and value:
        for inner, own in value.items():
            if old.get(inner) != own:
                _put(old, inner, own)
        for inner in old.keys() - value.keys():
            del old[inner]
    elif isinstance(old, Array | AoT) and isinstance(value, list) and value:
        _revise(old, value)
    elif old is None and may_have_headings and _are_entries(value) and not isinstance(holder, InlineTable):
        holder[name] = tomlkit.item(value)
    else:
        if isinstance(old, dict | AoT):
            del holder[name]
        holder[name] = _inline(value)


def _revise(items: Any, wanted: list[Any]) -> None:
    """Changes a list to the wanted one by the fewest steps, so that the other items keep their comments."""

    def texts(values: list[Any]) -> list[str]:
        return [repr(sorted(value.items()) if isinstance(value, dict) else value) for value in values]

    steps = SequenceMatcher(None, texts(items.unwrap()), texts(wanted), autojunk=False).get_opcodes()
    for kind, start, end, first, last in reversed(steps):
        if kind == "equal":
            continue
        if end - start == last - first and _are_entries(wanted):
            for at, entry in enumerate(wanted[first:last], start):
                _put({"entry": items[at]}, "entry", entry)
            continue
        for at, value in enumerate(wanted[first:last], end):
            items.insert(at, tomlkit.item(value) if isinstance(items, AoT) else _inline(value))
        for at in reversed(range(start, end)):
            del items[at]


def _are_entries(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(entry, dict) for entry in value)


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({name: _inline(inner) for name, inner in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return value


def _comments(text: str) -> list[tuple[int, str]]:
    """Lists the comments of a TOML text, each with its line."""
    found = (match for match in _STRING_OR_COMMENT.finditer(text) if match[0].startswith("#"))
    return [(text.count("\n", 0, match.start()), match[0].rstrip()) for match in found]


def _with_comments_of(before: str, after: str) -> str:
    """Puts back each comment that an edit took out, on a line of its own."""
    old = _comments(before)
    lost = Counter(comment for _, comment in old) - Counter(comment for _, comment in _comments(after))
    lines = after.split("\n")
    steps = SequenceMatcher(None, before.split("\n"), lines, autojunk=False).get_opcodes() if lost else []
    for kind, start, end, first, _ in reversed(steps):
        for line, comment in reversed(old):
            if kind != "equal" and start <= line < end and lost[comment]:
                lost[comment] -= 1
                lines.insert(first, comment)
    return "\n".join(lines)
