"""Makes an alert's text safe for a chat service, and short enough for it."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from ratebureau.reports.characters import spelled_out

_JOINTS = 16  # What a service may put between a title and a body.
_NO_WIDTH = "\u200b"


def one_line(text: str) -> str:
    """Puts text on one line, so that a line break in a file's name can't start a line of its own."""
    return spelled_out(" ".join(text.split()))


def fitted(service: Any, title: str, lines: Sequence[str]) -> tuple[str, str]:
    """Returns the title and the body, cut from the end to the limits of an Apprise service."""
    from apprise import NotifyFormat, OverflowMode
    from apprise.conversion import convert_between

    form = service.resolve_format(NotifyFormat.TEXT)

    def size(words: str) -> int:
        return len(convert_between(NotifyFormat.TEXT, form, words))  # type: ignore[no-untyped-call]

    title, lines = _without_mentions(title), [_without_mentions(line) for line in lines]
    is_in_body = service.title_maxlen <= 0 or service.overflow_amalgamate_title
    most = min(service.title_maxlen if service.title_maxlen > 0 else len(title), service.body_maxlen // 2)
    title = _shortened(title, most, size)
    if service.overflow_mode != OverflowMode.SPLIT:  # The URL asks for several messages.
        lines = _first_lines(lines, service.body_maxlen - (size(title) + _JOINTS) * is_in_body, size)
    return title, "\n".join(lines)


def _without_mentions(line: str) -> str:
    """Disarms @everyone, <!channel> and <https://…|words>, which chat services act on even in plain text."""
    line = re.sub(r"([!@]|://)(.*)", lambda found: found[1] + found[2].replace(">", "\u203a"), line)
    return line.replace("@", f"@{_NO_WIDTH}")


def _first_lines(lines: Sequence[str], room: int, size: Callable[[str], int]) -> list[str]:
    """Keeps as many of the first lines as fit, and says where to find the others."""
    for count in range(len(lines), 1, -1):
        kept = [*lines[:count], *[f"… and {len(lines) - count} more lines in alerts.log"] * (count < len(lines))]
        if size("\n".join(kept)) <= room:
            return kept
    return [_shortened(" ".join(lines), room, size)]


def _shortened(text: str, room: int, size: Callable[[str], int]) -> str:
    cuts = (text[:end] + "…" * (end < len(text)) for end in range(min(len(text), room), 0, -1))
    return next((cut for cut in cuts if size(cut) <= room), "…")
