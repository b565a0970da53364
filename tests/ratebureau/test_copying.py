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
