"""Takes the alerts that are owed to each channel until it has them, and writes them to alerts.log."""

import json
import time
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from filelock import FileLock, Timeout

from pipelines.alerts.channels import VARIABLE, Channel, channels, one_line
from pipelines.workspace.journal import Journal, Posted
from ratebureau.workspace import Workspace

UNDELIVERED = "undelivered"
_SECONDS_TO_SPEND = 15  # On one channel. A sensor has a minute in all.
_LONGEST_PAUSE = 20  # Times the first.
_SECONDS_LATE = 600
_PATIENCE = 3  # Refusals of one alert, before later ones may pass it.


def deliver(workspace: Workspace, first_pause: float | None = None) -> list[str]:
    """Returns a warning for each channel that is still owed an alert.

    The daemon gives `first_pause`, and leaves a dead channel alone for twice as long each time. A run always tries.
    """
    round_ = _Round(Journal(workspace), channels(), first_pause)
    if first_pause and round_.channels:
        round_.journal.set_note("daemon's channels", to=[channel.key for channel in round_.channels])
    if not round_.journal.owed():
        return []
    try:
        with FileLock(workspace.folder / ".alerts.lock", timeout=0 if first_pause else 4 * _SECONDS_TO_SPEND):
            return round_.deliver()
    except Timeout:
        return []  # Another process is at it, and what that misses stays owed.
    except OSError as error:
        return [f"{workspace.alert_log} can't be written: {error.strerror}. The alert is {UNDELIVERED}, and is kept."]


@dataclass
class _Round:
    journal: Journal
    channels: list[Channel]
    first_pause: float | None

    def deliver(self) -> list[str]:
        owed, end = self.journal.owed(), time.monotonic() + 2 * _SECONDS_TO_SPEND
        # Those that have been answering go first, so that dead ones can't use up the time.
        for channel in sorted(self.channels, key=self._rest):
            if not self.first_pause or (time.monotonic() < end and time.time() >= self._rest(channel)[1]):
                self._serve(channel, [posted for posted in owed if not posted.delivered.get(channel.key)])
        # A run in a shell without the daemon's channels leaves them to the daemon.
        keys = {*(channel.key for channel in self.channels), *(self.journal.note("daemon's channels") or ())}
        for posted in owed:
            self._record(posted, keys or set(posted.delivered))
        return [
            f"Alerts are {UNDELIVERED} to channel {number} of {VARIABLE}: {count}. They are kept, and tried again."
            for number, channel in enumerate(self.channels, 1)
            if (count := sum(not posted.delivered.get(channel.key) for posted in owed))
        ]

    def _serve(self, channel: Channel, owed: Sequence[Posted]) -> None:
        """In order. But a channel may refuse one alert for ever, so it is offered another before it counts as down."""
        if not owed:
            return
        (oldest, *others), end = owed, time.monotonic() + _SECONDS_TO_SPEND
        is_up = self._send(channel, oldest)
        if not is_up and others and oldest.refusals > _PATIENCE:
            is_up = self._send(channel, min(others, key=lambda posted: posted.refusals))
        for posted in others if is_up else ():
            if time.monotonic() < end and not posted.delivered.get(channel.key):
                self._send(channel, posted)
        if all(posted.delivered.get(channel.key) is not False for posted in owed):
            self.journal.set_note("channel", channel.key, to=None)
        elif self.first_pause:
            failures = 0 if is_up else self._rest(channel)[0]
            pause = self.first_pause * min(2**failures, _LONGEST_PAUSE)
            self.journal.set_note("channel", channel.key, to=[failures + 1, time.time() + pause])

    def _rest(self, channel: Channel) -> tuple[int, float]:
        """How many times in a row it has failed the daemon, and when to try it next."""
        failures, until = self.journal.note("channel", channel.key) or (0, 0)
        return failures, until

    def _send(self, channel: Channel, posted: Posted) -> bool:
        alert, late = (
            posted.alert,
            [f"This was raised at {_time(posted)}."] * (time.time() - posted.time > _SECONDS_LATE),
        )
        is_taken = channel.send(one_line(alert.title), [*map(one_line, alert.lines), *late], alert.kind)
        posted.delivered[channel.key] = is_taken
        posted.refusals += not is_taken
        self.journal.update(posted)
        return is_taken

    def _record(self, posted: Posted, keys: set[str]) -> None:
        is_owed = not all(map(posted.delivered.get, keys))
        status = UNDELIVERED if is_owed else "delivered" if keys else "logged"
        if status != posted.logged:
            entry = {
                "format_version": 1,
                "time": _time(posted),
                "filing": one_line(posted.alert.filing),
                "status": status,
                "title": one_line(posted.alert.title),
                "lines": [one_line(line) for line in posted.alert.lines],
                "channels": [
                    {"service": channel.service, "delivered": bool(posted.delivered.get(channel.key))}
                    for channel in self.channels
                ],
                "number": posted.number,
                "run": posted.run,
            }
            with self.journal.workspace.alert_log.open("a", encoding="utf-8") as log:
                log.write(json.dumps(entry, ensure_ascii=False) + "\n")
            posted.logged = status
            self.journal.update(posted, is_owed)


def _time(posted: Posted) -> str:
    return datetime.fromtimestamp(posted.time, UTC).isoformat(timespec="seconds")
