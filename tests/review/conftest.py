import shutil

import pytest

from pipelines.review import saving
from tests.support.filings import built
from tests.support.review import opened


@pytest.fixture
def call(finished, tmp_path):
    return shutil.copytree(finished("call"), tmp_path / "call")


@pytest.fixture
def desk(call):
    return opened(call)


@pytest.fixture
def rebuilt_here(monkeypatch):
    """Spares the imports of a second process, which the browser's test has."""
    monkeypatch.setattr(saving, "_rebuild", lambda desk: built(desk.folder))
