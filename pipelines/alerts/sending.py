"""Sends the alerts that are owed to each recipient, and writes them to alerts.log."""

import json
import time
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from filelock import FileLock, Timeout

from pipelines.alerts.channels import Answer, Channel, Recipient, channels
from pipelines.alerts.fitting import one_line
from pipelines.workspace.journal import Failures, Journal, QueuedAlert
from pipelines.workspace.status import unsent_lines
from ratebureau.output.privacy import open_private
from ratebureau.workspace import Workspace

MOST_TRIES, MOST_TRIES_IN_DOUBT = 50, 3  # Of one alert, for one recipient.
_TRIES_BEFORE_PASSING = 4  # After this many, later alerts no longer wait for it.
_SECONDS_FOR_ONE, _SECONDS_FOR_ALL = 15, 30  # No new try starts after these. A sensor has a minute in all.
_LONGEST_PAUSE = 120  # Times the first.
_SECONDS_LATE = 600
_DAEMONS_RECIPIENTS = "daemon's channels"


def send_owed(workspace: Workspace, first_pause: float | None = None) -> list[str]:
    """Sends what is owed, and returns a warning for each recipient that has missed an alert.

    The daemon gives `first_pause`, and waits twice as long after each failure of a recipient. A run always tries.
    """
    journal = Journal(workspace)
    if first_pause and (keys := [recipient.key for channel in channels() for recipient in channel.recipients]):
        journal.set_note(_DAEMONS_RECIPIENTS, to=keys)
    if not journal.owed():
        return []
    try:
        with FileLock(workspace.folder / ".alerts.lock", timeout=0 if first_pause else 2 * _SECONDS_FOR_ALL):
            return _Sender(journal, channels(), first_pause).send_owed()
    except Timeout:
        return []  # Another process is at it, and what that misses stays owed.
    except OSError as error:
        return [f"{workspace.alert_log} can't be written: {error.strerror}. The alert is kept, and tried again."]


@dataclass
class _Sender:
    """Makes one pass over the recipients."""

    journal: Journal
    channels: list[Channel]
    first_pause: float | None

    def send_owed(self) -> list[str]:
        owed, end = self.journal.owed(), time.monotonic() + _SECONDS_FOR_ALL
        pairs = [(channel, recipient) for channel in self.channels for recipient in channel.recipients]
        for queued in owed:  # A journal of format 1 knows only whole channels.
            queued.sent |= {recipient.key: True for channel, recipient in pairs if queued.sent.get(channel.key)}
        # Those that have been answering go first, so that dead ones can't use up the time.
        pairs.sort(key=lambda pair: sum(_tries(queued, pair[1]) for queued in owed))
        for channel, recipient in pairs:
            if time.monotonic() < end and (own := [queued for queued in owed if queued.is_owed_to(recipient.key)]):
                self._serve(channel, recipient, own)
        # A run in a shell without the daemon's URLs leaves those recipients to the daemon.
        others = set(self.journal.note(_DAEMONS_RECIPIENTS) or ()) - {channel.key for channel in self.channels}
        keys = others | {recipient.key for _, recipient in pairs}
        for queued in owed:
            self._record(queued, keys or set(queued.sent))
        return unsent_lines(owed)

    def _serve(self, channel: Channel, recipient: Recipient, owed: Sequence[QueuedAlert]) -> None:
        """Sends one recipient its alerts, unless the daemon is pausing after a failure."""
        note = ("pause", channel.key, recipient.key)
        failures, until = self.journal.note(*note) or (0, 0)
        if self.first_pause and time.time() < until:
            return
        is_up = self._send_in_order(recipient, owed)
        if not any(recipient.key in queued.failures for queued in owed):
            self.journal.set_note(*note, to=None)
        elif self.first_pause:
            failures = 0 if is_up else failures
            pause = self.first_pause * min(2**failures, _LONGEST_PAUSE)
            self.journal.set_note(*note, to=[failures + 1, time.time() + pause])

    def _send_in_order(self, recipient: Recipient, owed: Sequence[QueuedAlert]) -> bool:
        """Returns whether the recipient is up. It may refuse just one alert, so in time it is offered another."""
        (oldest, *others), end = owed, time.monotonic() + _SECONDS_FOR_ONE
        is_up = self._send(recipient, oldest)
        if not is_up and others and _tries(oldest, recipient) >= _TRIES_BEFORE_PASSING and time.monotonic() < end:
            is_up = self._send(recipient, min(others, key=lambda queued: _tries(queued, recipient)))
        for queued in others if is_up else ():
            if time.monotonic() < end and queued.is_owed_to(recipient.key):
                self._send(recipient, queued)
        return is_up

    def _send(self, recipient: Recipient, queued: QueuedAlert) -> bool:
        """Tries once, and notes the answer in the journal. Returns whether the alert was taken."""
        alert = queued.alert
        late = [f"This was raised at {_time(queued)}."] * (time.time() - queued.time > _SECONDS_LATE)
        answer = recipient.send(one_line(alert.title), [*map(one_line, alert.lines), *late], alert.kind)
        queued.sent[recipient.key] = answer is Answer.TAKEN
        failures = queued.failures.pop(recipient.key, Failures(recipient.name))
        if answer is not Answer.TAKEN:
            tries, in_doubt = failures.tries + 1, failures.in_doubt + (answer is Answer.IN_DOUBT)
            is_given_up = tries >= MOST_TRIES or in_doubt >= MOST_TRIES_IN_DOUBT
            queued.failures[recipient.key] = Failures(recipient.name, tries, in_doubt, is_given_up)
        self.journal.update(queued)
        return answer is Answer.TAKEN

    def _record(self, queued: QueuedAlert, keys: set[str]) -> None:
        """Logs an alert whose status is new, and takes it off the queue once none of `keys` is owed it."""
        # A recipient that is no longer among the URLs has not failed.
        failures, is_owed = queued.failures, any(map(queued.is_owed_to, keys))
        queued.failures = {key: own for key, own in failures.items() if key in keys}
        status = "logged" if not keys else "delivered" if all(map(queued.sent.get, keys)) else "undelivered"
        if status != queued.logged or not is_owed:
            with open(self.journal.workspace.alert_log, "a", encoding="utf-8", opener=open_private) as log:
                log.write(json.dumps(self._log_entry(queued, status), ensure_ascii=False) + "\n")
        elif queued.failures == failures:
            return
        queued.logged = status
        self.journal.update(queued, is_owed)

    def _log_entry(self, queued: QueuedAlert, status: str) -> dict[str, object]:
        """Returns one line of alerts.log. Its words are a stored format, which other programs read."""
        return {
            "format_version": 1,
            "time": _time(queued),
            "filing": one_line(queued.alert.filing),
            "status": status,
            "title": one_line(queued.alert.title),
            "lines": [one_line(line) for line in queued.alert.lines],
            "channels": [
                {"service": own.service_name, "delivered": all(queued.sent.get(r.key) for r in own.recipients)}
                for own in self.channels
            ],
            "failed": [{"recipient": own.recipient, "given_up": own.is_given_up} for own in queued.failures.values()],
            "number": queued.number,
            "run": queued.run,
        }


def _tries(queued: QueuedAlert, recipient: Recipient) -> int:
    """Counts the failed tries of one alert for one recipient."""
    return queued.failures[recipient.key].tries if recipient.key in queued.failures else 0


def _time(queued: QueuedAlert) -> str:
    return datetime.fromtimestamp(queued.time, UTC).isoformat(timespec="seconds")
