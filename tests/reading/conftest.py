import pytest

from tests.support.saved_files import CALL, read


@pytest.fixture
def saved(tmp_path):
    """Reads text or bytes as a file."""

    def save(content, columns=CALL, **reading):
        path = tmp_path / "call.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read(path, columns, **reading)

    return save
