"""Holds running text as plain data, which the PDF and the page each set in their own way. It is never markup.

A node is a string, or a mapping with a `tag` and its `children`.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token

Node = str | dict[str, Any]

EXHIBIT = re.compile(r"\b((?:Exhibit|Table) (?:[A-Z]{1,4}|[0-9]+)(?:-[A-Z0-9]+)?)\b")
_DEEPEST = 16  # What is nested further is set as its parent is.
_MARKDOWN = MarkdownIt("commonmark", {"html": False, "maxNesting": 200}).enable("table")
_BREAKS: dict[str, Node] = {
    "softbreak": " ",
    "hardbreak": {"tag": "br", "children": []},
    "hr": {"tag": "hr", "children": []},
}


def linked(text: str, exhibits: Mapping[str, str]) -> list[Node]:
    """Splits text into nodes, with a link for each of `exhibits` that it cites."""
    pieces = filter(None, EXHIBIT.split(text))
    return [{"tag": "a", "table": exhibits[own], "children": [own]} if own in exhibits else own for own in pieces]


def from_markdown(text: str) -> list[Node]:
    """Reads Markdown into nodes. A link becomes its words and its address, and an image its words alone."""
    stack: list[dict[str, Any]] = [{"children": []}]
    for token in _flattened(_MARKDOWN.parse(text)):
        siblings = stack[min(len(stack), _DEEPEST) - 1]["children"]
        if token.nesting > 0:
            # A list or a table needs room for its parts.
            is_cramped = token.tag in ("ul", "ol", "table") and len(stack) > _DEEPEST - 5
            stack.append({"tag": "span" if is_cramped else _tag(token), "children": [], **_details(token)})
            siblings += [stack[-1]] * (len(stack) <= _DEEPEST)
        elif token.nesting < 0:
            if address := stack.pop().get("address"):
                stack[min(len(stack), _DEEPEST) - 1]["children"].append(f" ({address})")
        elif token.type in ("fence", "code_block", "code_inline", "image"):
            tag = {"code_inline": "code", "image": "image"}.get(token.type, "pre")
            siblings.append({"tag": tag, "children": [token.content.rstrip("\n")]})
        else:
            siblings.append(_BREAKS.get(token.type, token.content))
    return list(stack[0]["children"])


def _flattened(tokens: list[Token]) -> Iterator[Token]:
    for token in tokens:
        yield from (token.children or []) if token.type == "inline" else [token]


def _tag(token: Token) -> str:
    return "span" if token.hidden or token.tag == "a" else "h" if token.type == "heading_open" else token.tag


def _details(token: Token) -> dict[str, Any]:
    if token.tag == "a" and token.markup != "autolink":
        return {"address": _MARKDOWN.normalizeLinkText(str(token.attrs["href"]))}
    if token.tag in ("th", "td"):
        return {"align": str(token.attrs.get("style", "left")).removeprefix("text-align:")}
    return {"start": token.attrs.get("start", 1)} if token.tag == "ol" else {}
