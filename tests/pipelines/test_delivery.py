"""Alerts on their way to real webhooks on loopback."""

import json
import time

import pytest
import requests
from hypothesis import given, settings
from hypothesis import strategies as st

from pipelines.alerts.channels import Channel
from pipelines.alerts.sending import deliver
from pipelines.workspace.journal import Alert, Journal
from ratebureau.findings import FilingError
from ratebureau.workspace import Workspace
from tests.support.operating import logged
from tests.support.servers import webhook


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path)


def post(workspace, subject, *lines):
    Journal(workspace).set_note("test", to=subject, alert=Alert("de", subject, [*lines] or ["Words."]))


def test_a_dead_channel_gets_every_alert_in_order_once_it_is_back_and_no_channel_gets_one_twice(workspace, alert_urls):
    with webhook(500) as dead, webhook() as live:
        alert_urls(dead.url, live.url)
        post(workspace, "one", "<b>a\nb</b>")
        (warning,) = deliver(workspace)
        post(workspace, "two")
        deliver(workspace)
        dead.status = 200
        assert deliver(workspace) == deliver(workspace) == []
    assert dead.titles() == live.titles() == ["de: one", "de: two"]
    assert live.received[0]["message"] == "<b>a b</b>"
    log = logged(workspace)
    assert [(a["number"], a["status"]) for a in log] == [(n, s) for s in ("undelivered", "delivered") for n in (1, 2)]
    assert [channel["delivered"] for channel in log[0]["channels"]] == [False, True]
    assert "channel 1" in warning
    assert b"s3cret" not in warning.encode() + workspace.alert_log.read_bytes() + workspace.journal.read_bytes()


def test_the_daemon_backs_off_from_a_dead_channel_and_a_run_does_not(workspace, alert_urls, monkeypatch):
    with webhook(500) as dead:
        alert_urls(dead.url)
        post(workspace, "one")
        tried, start = [], time.time()
        for seconds in range(0, 1560, 30):
            monkeypatch.setattr(time, "time", lambda seconds=seconds: round(start) + seconds)
            before = len(dead.refused)
            deliver(workspace, first_pause=30)
            tried += [seconds] * (len(dead.refused) - before)
        assert tried == [0, 30, 90, 210, 450, 930, 1530]
        dead.status = 200
        deliver(workspace)
    assert dead.titles() == ["de: one"]


def test_a_shell_without_the_daemons_channels_leaves_its_alert_to_the_daemon(workspace, alert_urls):
    post(workspace, "before there was any channel")
    deliver(workspace)
    with webhook() as hook:
        for urls, pause in (([hook.url], 30), ([], None), ([hook.url], 30)):
            alert_urls(*urls)
            if not urls:
                post(workspace, "from a shell")
            deliver(workspace, pause)
    assert hook.titles() == ["de: from a shell"]
    assert [alert["status"] for alert in logged(workspace)] == ["logged", "undelivered", "delivered"]


def test_a_corrected_url_gets_what_the_wrong_one_missed(workspace, alert_urls):
    post(workspace, "one")
    alert_urls("jsn://mistyped")
    deliver(workspace, 30)
    with webhook() as hook:
        alert_urls(hook.url)
        deliver(workspace, 30)
    assert (hook.titles(), Journal(workspace).owed()) == (["de: one"], [])


def test_an_alert_that_a_channel_always_refuses_holds_up_no_other(workspace, alert_urls, monkeypatch):
    taken = []
    monkeypatch.setattr(Channel, "send", lambda self, title, *rest: "bad" not in title and not taken.append(title))
    alert_urls("json://127.0.0.1:1")
    for subject in ("bad", "also bad", "good"):
        post(workspace, subject)
    for _ in range(6):
        deliver(workspace)
    assert (taken, len(Journal(workspace).owed())) == (["de: good"], 2)


def test_an_alert_is_kept_until_the_log_can_be_written(workspace):
    workspace.alert_log.mkdir()
    post(workspace, "one")
    assert "can't be written" in deliver(workspace)[0]
    workspace.alert_log.rmdir()
    deliver(workspace)
    assert [alert["title"] for alert in logged(workspace)] == ["de: one"]


def test_a_damaged_journal_is_named(workspace):
    post(workspace, "one")
    workspace.journal.write_text("not a database, though long enough to be looked at")
    with pytest.raises(FilingError, match=r"journal\.sqlite can't be used.*move it away"):
        deliver(workspace)


def payload(url, title, lines):
    """What Apprise's own plugin would post. Nothing is sent."""
    posts, answer = [], requests.Response()
    answer.status_code, answer._content = 200, b"ok"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(requests.Session, "request", lambda *_, data=None, **__: posts.append(data) or answer)
        assert Channel(url).send(title, lines, "warning")
    (post,) = posts
    return post if isinstance(post, dict) else json.loads(post)


DISCORD, SLACK = f"discord://{'1' * 24}/{'t' * 64}", "slack://T1JJ3T3L2/A1BRTD4JD/TIiajkdnlazkcOXrIdevi7FQ"
LIMITS = {  # Each service's own limit, and where its text is.
    DISCORD: (2000, "content"),
    f"tgram://123456789:{'a' * 35}/100": (4096, "text"),
    f"twilio://AC{'a' * 32}:{'b' * 32}@15550000000/15550000001": (160, "Body"),
}


@settings(max_examples=20)
@given(
    st.sampled_from(list(LIMITS)), st.integers(1, 400), st.text("ab &<_é", min_size=1, max_size=60), st.integers(1, 90)
)
def test_an_alert_fits_its_channel_and_keeps_its_beginning(url, title_length, line, count):
    limit, field = LIMITS[url]
    text = payload(url, "t" * title_length, ["Faults", *[line * 3] * count])[field]
    assert len(text) <= limit
    assert "Faults" in text


def test_a_shortened_alert_says_where_the_rest_is():
    assert payload(DISCORD, "de", ["x" * 99] * 30)["content"].endswith("… and 11 more lines in alerts.log")


@pytest.mark.parametrize("url", [DISCORD, f"{DISCORD}?format=markdown", SLACK])
def test_a_files_name_calls_nobody(url):
    name = "@everyone <!channel> <@U123> <https://example.org|click>.csv"
    sent = json.dumps(payload(url, name, [f"inputs/{name} was added"]), ensure_ascii=False)
    assert "everyone" in sent
    assert not [call for call in ("@everyone", "<!channel>", "<@U123>", "|click>", "allow_mentions") if call in sent]
