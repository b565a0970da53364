import re
from xml.etree import ElementTree
from zipfile import ZipFile

from pypdf import PdfReader

from tests.support.filings import built, edit


def test_a_control_character_in_a_label_is_spelled_out_in_the_pdf_and_breaks_no_workbook(example):
    folder, label = example("de-2003"), "I\x01\x1b\ufffeV"
    (folder / "published.csv").unlink()
    for path in (folder / "inputs").iterdir():
        path.write_text(re.sub(r"\bIV\b", label, path.read_text(encoding="utf-8")), encoding="utf-8")
    edit(folder / "filing.toml", 'state = "DE"', r'state = "D\u0000\u000bE"')
    assert built(folder)["hazard_group_relativities", "I", "selected"] == 1.269
    printed = "".join(page.extract_text() for page in PdfReader(folder / "output/exhibits.pdf").pages)
    assert r"I\x01\x1b\ufffeV" in printed
    assert r"D\x00\x0bE" in printed
    with ZipFile(folder / "output/exhibits.xlsx") as book:
        assert all(ElementTree.fromstring(book.read(name)) is not None for name in book.namelist())
