"""Sends an alert through Apprise, and writes it to the workspace's log."""

import json
import logging
import os
from collections.abc import Callable
from datetime import UTC, datetime

from filelock import FileLock

from pipelines.operating.alerts import Alert
from ratebureau.workspace import Workspace

VARIABLE = "RATEBUREAU_ALERT_URLS"


def send(workspace: Workspace, alert: Alert, warn: Callable[[str], object]) -> str:
    """Returns "delivered", "undelivered" or, with no channel set, "logged". It never raises."""
    # A line break in a file's name must not start a line of its own.
    title, *lines = (" ".join(line.split()) for line in (alert.title, *alert.lines))
    urls = os.environ.get(VARIABLE, "").split()
    channels = [_deliver(url, title, "\n".join(lines), alert.is_failure) for url in urls]
    dead = [f"{n} ({service})" for n, (service, delivered) in enumerate(channels, 1) if not delivered]
    if dead:
        warn(f"The alert was undelivered to channel {', '.join(dead)} of {VARIABLE}.")
    entry = {
        "format_version": 1,
        "time": datetime.now(UTC).isoformat(timespec="seconds"),
        "filing": alert.filing,
        "status": (status := "undelivered" if dead else "delivered" if urls else "logged"),
        "title": title,
        "lines": lines,
        "channels": [{"service": service, "delivered": delivered} for service, delivered in channels],
    }
    try:
        with (
            FileLock(workspace.folder / ".alerts.lock"),
            workspace.alert_log.open("a", encoding="utf-8") as log,
        ):
            log.write(json.dumps(entry, ensure_ascii=False) + "\n")
    except OSError as error:
        warn(f"{workspace.alert_log} can't be written: {error.strerror}.")
        return "undelivered"
    return status


def _deliver(url: str, title: str, body: str, is_failure: bool) -> tuple[str, bool]:
    """The channel's kind, and whether it took the alert. A URL holds a secret, so it is never shown."""
    import apprise

    logging.getLogger("apprise").disabled = True
    service = "not an Apprise URL"
    try:
        channel = apprise.Apprise()
        if not channel.add(url):
            return service, False
        service = str(channel[0].service_name)
        kind = apprise.NotifyType.FAILURE if is_failure else apprise.NotifyType.WARNING
        return service, bool(channel.notify(body, title, kind, body_format=apprise.NotifyFormat.TEXT))
    except Exception:  # No fault in a channel may fail a run.
        return service, False
