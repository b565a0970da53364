"""Alerts on their way to real webhooks and mail servers on loopback."""

import json
import os
import time

import pytest
import requests
from hypothesis import given, settings
from hypothesis import strategies as st

from pipelines.alerts.channels import Answer, Channel, Recipient
from pipelines.alerts.sending import MOST_TRIES, send_owed
from pipelines.cli.status import status
from pipelines.workspace.journal import Alert, Journal
from ratebureau.findings import FilingError
from ratebureau.workspace import Workspace
from tests.support.operating import logged
from tests.support.servers import free_port, mail_server, webhook


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path)


def post(workspace, subject, *lines):
    Journal(workspace).set_note("test", to=subject, alert=Alert("de", subject, [*lines] or ["Words."]))


def test_a_dead_channel_gets_every_alert_in_order_once_it_is_back_and_no_channel_gets_one_twice(workspace, alert_urls):
    with webhook(500) as dead, webhook() as live:
        alert_urls(dead.url, live.url)
        post(workspace, "one", "<b>a\nb</b>")
        (warning,) = send_owed(workspace)
        post(workspace, "two")
        send_owed(workspace)
        dead.status = 200
        assert send_owed(workspace) == send_owed(workspace) == []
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
        for seconds in range(0, 11040, 30):
            monkeypatch.setattr(time, "time", lambda seconds=seconds: round(start) + seconds)
            before = len(dead.refused)
            send_owed(workspace, first_pause=30)
            tried += [seconds] * (len(dead.refused) - before)
        assert tried == [0, 30, 90, 210, 450, 930, 1890, 3810, 7410, 11010]
        dead.status = 200
        send_owed(workspace)
    assert dead.titles() == ["de: one"]


def test_a_shell_without_the_daemons_channels_leaves_its_alert_to_the_daemon(workspace, alert_urls):
    post(workspace, "before there was any channel")
    send_owed(workspace)
    with webhook() as hook:
        for urls, pause in (([hook.url], 30), ([], None), ([hook.url], 30)):
            alert_urls(*urls)
            if not urls:
                post(workspace, "from a shell")
            send_owed(workspace, pause)
    assert hook.titles() == ["de: from a shell"]
    assert [alert["status"] for alert in logged(workspace)] == ["logged", "undelivered", "delivered"]


def test_a_corrected_url_gets_what_the_wrong_one_missed(workspace, alert_urls):
    post(workspace, "one")
    alert_urls("jsn://mistyped")
    send_owed(workspace, 30)
    with webhook() as hook:
        alert_urls(hook.url)
        send_owed(workspace, 30)
    assert (hook.titles(), Journal(workspace).owed()) == (["de: one"], [])


def test_an_alert_that_a_channel_always_refuses_holds_up_no_other(workspace, alert_urls, monkeypatch):
    taken = []

    def send(self, title, *rest):
        return Answer.REFUSED if "bad" in title else taken.append(title) or Answer.TAKEN

    monkeypatch.setattr(Recipient, "send", send)
    alert_urls(f"json://127.0.0.1:{free_port()}")
    for subject in ("bad", "also bad", "good"):
        post(workspace, subject)
    for _ in range(6):
        send_owed(workspace)
    assert (taken, len(Journal(workspace).owed())) == (["de: good"], 2)


@pytest.mark.parametrize("listing", ["to={a},{gone},{b}", "to={a}&cc={gone},{b}", "to={gone}&bcc={a},{b}"])
def test_a_refused_address_is_named_and_the_others_get_each_alert_once(workspace, alert_urls, listing, capsys):
    with mail_server(refusing="gone@example.org") as mail:
        alert_urls(mail.url(listing.format(a="a@example.org", b="b@example.org", gone="gone@example.org")))
        for subject in ("one", "two"):
            post(workspace, subject)
            warnings = [*send_owed(workspace), *send_owed(workspace)]
        status(workspace.folder)
        # Correcting the URL sends the new address what was missed, and repeats nothing.
        alert_urls(mail.url("to=a@example.org,b@example.org,new@example.org"))
        assert send_owed(workspace) == Journal(workspace).owed() == []
    assert mail.subjects == {f"{name}@example.org": ["de: one", "de: two"] for name in ("a", "b", "new")}
    said = capsys.readouterr().out
    assert all("sent to gone@example.org on channel 1" in text for text in (*warnings, said))
    assert (
        b"s3cret"
        not in f"{warnings}{said}".encode() + workspace.alert_log.read_bytes() + workspace.journal.read_bytes()
    )


def test_a_mistyped_address_is_reported(workspace, alert_urls):
    with mail_server() as mail:
        alert_urls(mail.url("").replace("?", "/a@example.org/bob?"))
        post(workspace, "one")
        (warning,) = send_owed(workspace)
    assert "a mistyped address on channel 1" in warning
    assert mail.subjects == {"a@example.org": ["de: one"]}


def test_a_password_with_a_slash_is_not_shown_as_an_address():
    (recipient,) = Channel.of("mailtos://bureau:top/s3cret@example.org?from=bureau@example.org").recipients
    assert recipient.name == "channel 1 (not an Apprise URL)"


def test_a_webhook_that_takes_over_four_seconds_gets_an_alert_once(workspace, alert_urls):
    with webhook(seconds=4.5) as slow:
        alert_urls(slow.url)
        post(workspace, "one")
        assert send_owed(workspace) == send_owed(workspace) == []
    assert slow.titles() == ["de: one"]


def test_servers_that_never_answer_get_three_copies_and_are_then_given_up(workspace, alert_urls, capsys):
    with webhook(seconds=60) as hook, mail_server(seconds=60) as mail:
        alert_urls(f"{hook.url}?rto=0.5", mail.url("to=a@example.org&cto=0.5"))
        post(workspace, "one")
        for _ in range(5):
            send_owed(workspace)
    assert 1 <= len(hook.titles()) <= 3 and 1 <= len(mail.subjects["a@example.org"]) <= 3
    assert not Journal(workspace).owed()
    assert [own["given_up"] for own in logged(workspace)[-1]["failed"]] == [True, True]
    status(workspace.folder)
    assert "may not have reached channel 1 (JSON), and won't be tried again" in capsys.readouterr().out


def test_a_recipient_that_always_refuses_is_given_up_and_still_gets_the_next_alert(workspace, alert_urls):
    with webhook(500) as hook:
        alert_urls(hook.url)
        post(workspace, "one")
        for _ in range(MOST_TRIES + 2):
            send_owed(workspace)
        hook.status = 200
        post(workspace, "two")
        send_owed(workspace)
    assert (len(hook.refused), hook.titles()) == (50, ["de: two"])


def test_each_topic_of_another_service_is_followed_apart_and_not_named(workspace, alert_urls):
    with webhook(refusing=b"s3cret-gone") as hook:
        alert_urls(f"ntfy://127.0.0.1:{hook.port}/s3cret-good/s3cret-gone?mode=private")
        post(workspace, "one")
        (warning,) = {*send_owed(workspace), *send_owed(workspace)}
    assert [alert["topic"] for alert in hook.received] == ["s3cret-good"]
    assert "recipient " in warning and "s3cret" not in warning


@pytest.mark.skipif(os.name != "posix", reason="Windows has no modes")
def test_the_journal_and_the_log_are_private_unless_the_user_opens_them(workspace):
    post(workspace, "one")
    send_owed(workspace)
    paths = (workspace.journal, workspace.journal.parent, workspace.alert_log)
    assert not any(path.stat().st_mode & 0o007 for path in paths)
    workspace.alert_log.chmod(0o644)
    post(workspace, "two")
    send_owed(workspace)
    assert workspace.alert_log.stat().st_mode & 0o777 == 0o644


def test_an_alert_is_kept_until_the_log_can_be_written(workspace):
    workspace.alert_log.mkdir()
    post(workspace, "one")
    assert "can't be written" in send_owed(workspace)[0]
    workspace.alert_log.rmdir()
    send_owed(workspace)
    assert [alert["title"] for alert in logged(workspace)] == ["de: one"]


def test_a_damaged_journal_is_named(workspace):
    post(workspace, "one")
    workspace.journal.write_text("not a database, though long enough to be looked at")
    with pytest.raises(FilingError, match=r"journal\.sqlite can't be used.*move it away"):
        send_owed(workspace)


def payload(url, title, lines):
    """What Apprise's own plugin would post. Nothing is sent."""
    posts, answer = [], requests.Response()
    answer.status_code, answer._content = 200, b"ok"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(requests.Session, "request", lambda *_, data=None, **__: posts.append(data) or answer)
        assert Channel.of(url).recipients[0].send(title, lines, "warning") is Answer.TAKEN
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
