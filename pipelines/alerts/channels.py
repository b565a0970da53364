"""Reads the Apprise URLs, and sends an alert to one of their recipients at a time.

Apprise gives one answer for a whole URL, so a URL is split into its recipients. A URL holds a secret, so it is
never shown or stored.
"""

import logging
import os
import re
import socket
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache
from hashlib import pbkdf2_hmac
from typing import Any

from pipelines.alerts.fitting import fitted

VARIABLE = "RATEBUREAU_ALERT_URLS"
_SECONDS_TO_ANSWER = 10  # Apprise waits only four.
_LISTS_OF_TARGETS = ("targets", "channels", "topics")  # What Apprise's services call their recipients.


class Answer(Enum):
    """What came of sending an alert to one recipient."""

    TAKEN = auto()
    REFUSED = auto()
    IN_DOUBT = auto()  # It may have arrived, so trying again may repeat it.


@dataclass(frozen=True)
class Recipient:
    """One mail address, number or room of a channel, or the whole channel if it has no list of them."""

    name: str  # For people. It holds no secret.
    key: str  # For the journal. It stays the same when other recipients of the URL are added or removed.
    service: Any = field(repr=False)  # Apprise's, with this recipient alone. None if the URL is at fault.

    def send(self, title: str, lines: Sequence[str], kind: str) -> Answer:
        """Sends one alert. It raises no error, as no fault in a channel may fail a run."""
        from apprise import Apprise, NotifyFormat, NotifyType

        if self.service is None:
            return Answer.REFUSED
        began = time.monotonic()
        with suppress(Exception):
            title, body = fitted(self.service, title, lines)
            if Apprise(self.service).notify(body, title, NotifyType(kind), body_format=NotifyFormat.TEXT):
                return Answer.TAKEN
        has_several = len(self.service) > 1
        return Answer.IN_DOUBT if has_several or _timed_out(self.service, time.monotonic() - began) else Answer.REFUSED


@dataclass(frozen=True)
class Channel:
    """One URL of RATEBUREAU_ALERT_URLS."""

    key: str
    service_name: str
    recipients: Sequence[Recipient]

    @classmethod
    def of(cls, url: str, number: int = 1) -> "Channel":
        """Reads a URL, without contacting anything. `number` is its place among the URLs."""
        key, service = _hashed(url), _service(url)
        service_name = "not an Apprise URL" if service is None else str(service.service_name)
        name = f"channel {number} ({service_name})"
        split = _addresses(url, name) if _is_mail(service) else _targets(url, name)
        return cls(key, service_name, list(split) or [Recipient(name, key, service)])


def channels() -> list[Channel]:
    """Returns the channels that the environment names."""
    urls = dict.fromkeys(os.environ.get(VARIABLE, "").split())
    return [Channel.of(url, number) for number, url in enumerate(urls, 1)]


def _addresses(url: str, channel: str) -> Iterator[Recipient]:
    """Yields each address of a mail URL. Those under cc and bcc get a message of their own too."""
    whole = _service(url)
    names = dict.fromkeys(sorted(whole.cc | whole.bcc), False) | {address: name for name, address in whole.targets}
    for address, name in names.items():
        service = _service(url)
        service.targets, service.cc, service.bcc = [(name, address)], set(), set()
        yield Recipient(f"{address} on {channel}", _hashed(address), service)
    for text in whole.invalid_targets:
        yield Recipient(f"a mistyped address on {channel}", _hashed(text), None)


def _targets(url: str, channel: str) -> Iterator[Recipient]:
    """Yields each target of a service that posts to them one by one. A target may be a secret, so it is numbered."""
    whole = _service(url)
    for attribute in _LISTS_OF_TARGETS:
        targets = getattr(whole, attribute, None)
        if isinstance(targets, list) and len(targets) == len(whole) and (account := whole.url_id()):
            for number, target in enumerate(targets, 1):
                setattr(service := _service(url), attribute, [target])
                name = f"recipient {number} of {channel}" if len(targets) > 1 else channel
                yield Recipient(name, _hashed(f"{account} {target}"), service)
            return


def _service(url: str) -> Any:
    """Returns a new Apprise service for a URL, or None if Apprise can't read it."""
    from apprise import Apprise

    logging.getLogger("apprise").disabled = True  # It would quote the URL.
    service = None
    with suppress(Exception):
        service = Apprise.instantiate(url)
    # A / in a password cuts it in two. Its start would be read as the port, and its end shown as an address.
    if _is_mail(service) and re.match(r"\w+://[^@/?]*:(?!\d+[/?]|\d+$)[^@/?]*/", url):
        return None
    if service is not None and "rto=" not in url:
        service.socket_read_timeout = _SECONDS_TO_ANSWER
    if service is not None and _is_mail(service) and "cto=" not in url:  # Mail has one limit for every step.
        service.socket_connect_timeout = _SECONDS_TO_ANSWER
    return service


def _is_mail(service: Any) -> bool:
    return getattr(service, "protocol", None) == "mailto"


def _timed_out(service: Any, seconds: float) -> bool:
    """Says whether a server that could be reached failed to answer in time."""
    if not _is_mail(service):
        return bool(seconds >= service.socket_read_timeout)
    if seconds >= service.socket_connect_timeout:
        with suppress(OSError), socket.create_connection((service.smtp_host, service.port), timeout=4):
            return True
    return False


@cache
def _hashed(text: str) -> str:
    """Hashes slowly, as the secret in a URL may be a short password."""
    return pbkdf2_hmac("sha256", os.fsencode(text), b"ratebureau", 50_000).hex()[:16]
