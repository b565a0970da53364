import pytest

from tests.support.operating import office_in


@pytest.fixture
def office(tmp_path, figures_only):
    with office_in(tmp_path) as office:
        yield office


@pytest.fixture
def alert_urls(monkeypatch):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    return lambda *urls: monkeypatch.setenv("RATEBUREAU_ALERT_URLS", " ".join(urls))
