from contextlib import closing
from random import Random

import pytest

from ratebureau.output import copying


@pytest.mark.parametrize("size", [1, 4096, 5 * 4096, 5 * 4096 + 1])
def test_a_copy_is_whole_whether_or_not_the_disk_takes_it_directly(size, tmp_path, monkeypatch):
    monkeypatch.setattr(copying, "LARGE_BYTES", 1)
    monkeypatch.setattr(copying, "_PIECE_BYTES", 2 * 4096)
    content = Random(size).randbytes(size)
    (tmp_path / "source").write_bytes(content)
    (tmp_path / "copy").write_bytes(b"longer" * size)
    copying.copy_large(tmp_path / "source", tmp_path / "copy")
    assert (tmp_path / "copy").read_bytes() == content


@pytest.fixture
def ahead(tmp_path, monkeypatch):
    """A copy that has been begun, and finished."""
    monkeypatch.setattr(copying, "LARGE_BYTES", 1)
    monkeypatch.setattr(copying, "_DIRECT", 0)
    (tmp_path / "source").write_bytes(b"a" * 8192)
    with closing(copying.CopyAhead()) as copier:
        copier.start(tmp_path / "source", tmp_path / "not" / "yet")
        if copier._thread is None:
            pytest.skip("This disk has no files without names.")
        copier._thread.join()
        yield copier


def test_a_copy_made_ahead_has_no_name_until_it_is_wanted(ahead, tmp_path, monkeypatch):
    assert [path.name for path in tmp_path.iterdir()] == ["source"]
    monkeypatch.delattr(copying, "copy_large")
    ahead.copy(tmp_path / "source", tmp_path / "copy")
    assert (tmp_path / "copy").read_bytes() == b"a" * 8192
    assert not (tmp_path / "copy").samefile(tmp_path / "source")


@pytest.mark.parametrize("wanted", ["source", "another"])
def test_a_copy_made_ahead_never_stands_for_a_newer_file(ahead, tmp_path, wanted):
    (tmp_path / "new").write_bytes(b"b" * 8192)
    (tmp_path / "new").replace(tmp_path / wanted)
    ahead.copy(tmp_path / wanted, tmp_path / "copy")
    assert (tmp_path / "copy").read_bytes() == b"b" * 8192
