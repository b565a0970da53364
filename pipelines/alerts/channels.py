"""An Apprise channel: fits an alert to it, and sends it. Its URL holds a secret, so it is never shown or stored."""

import logging
import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import pbkdf2_hmac
from typing import Any

from ratebureau.reports.characters import spelled_out

VARIABLE = "RATEBUREAU_ALERT_URLS"
_JOINTS = 16  # What a service may put between a title and a body.
_NO_WIDTH = "\u200b"


@dataclass
class Channel:
    url: str = field(repr=False)

    @cached_property
    def key(self) -> str:
        """A slow hash, as the secret may be a short password."""
        return pbkdf2_hmac("sha256", os.fsencode(self.url), b"ratebureau", 50_000).hex()[:16]

    @property
    def service(self) -> str:
        return str(self._sender[0].service_name) if self._sender else "not an Apprise URL"

    @cached_property
    def _sender(self) -> Any:
        import apprise

        logging.getLogger("apprise").disabled = True
        sender = apprise.Apprise()
        with suppress(Exception):
            sender.add(self.url)
        return sender

    def send(self, title: str, lines: Sequence[str], kind: str) -> bool:
        """Whether the channel took it. No fault in a channel may fail a run."""
        import apprise
        from apprise.conversion import convert_between

        text = apprise.NotifyFormat.TEXT
        try:
            service = self._sender[0]
            form = service.resolve_format(text)

            def size(words: str) -> int:
                return len(convert_between(text, form, words))  # type: ignore[no-untyped-call]

            title, lines = _inert(title), [_inert(line) for line in lines]
            is_in_body = service.title_maxlen <= 0 or service.overflow_amalgamate_title
            most = min(service.title_maxlen if service.title_maxlen > 0 else len(title), service.body_maxlen // 2)
            title = _shortened(title, most, size)
            if service.overflow_mode != apprise.OverflowMode.SPLIT:  # The URL asks for several messages.
                room = service.body_maxlen - (size(title) + _JOINTS) * is_in_body
                lines = _fitted(lines, room, size)
            return bool(self._sender.notify("\n".join(lines), title, apprise.NotifyType(kind), body_format=text))
        except Exception:
            return False


def channels() -> list[Channel]:
    return [Channel(url) for url in dict.fromkeys(os.environ.get(VARIABLE, "").split())]


def one_line(text: str) -> str:
    """A line break in a file's name must not start a line of its own."""
    return spelled_out(" ".join(text.split()))


def _inert(line: str) -> str:
    """Chat services act on @everyone, <!channel> and <https://…|words> even in plain text."""
    line = re.sub(r"([!@]|://)(.*)", lambda found: found[1] + found[2].replace(">", "\u203a"), line)
    return line.replace("@", f"@{_NO_WIDTH}")


def _fitted(lines: Sequence[str], room: int, size: Callable[[str], int]) -> list[str]:
    """The first lines, which matter most, and where to find the others."""
    for count in range(len(lines), 1, -1):
        kept = [*lines[:count], *[f"… and {len(lines) - count} more lines in alerts.log"] * (count < len(lines))]
        if size("\n".join(kept)) <= room:
            return kept
    return [_shortened(" ".join(lines), room, size)]


def _shortened(text: str, room: int, size: Callable[[str], int]) -> str:
    cuts = (text[:end] + "…" * (end < len(text)) for end in range(min(len(text), room), 0, -1))
    return next((cut for cut in cuts if size(cut) <= room), "…")
