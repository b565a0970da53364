"""Makes a PDF from a fixed Typst template, which takes its data as JSON, so that users' text stays text."""

import json
import re
from importlib.util import find_spec
from pathlib import Path

from ratebureau.reports.characters import spelled_out

_BEYOND_THE_BUNDLED_FONTS = re.compile("[\u0700-\u1cff\u2e80-\U0010ffff]")


def typeset(template: Path, data: object, tagged: bool = True) -> bytes:
    """Compiles a template that reads `sys.inputs.filing`. Tags serve screen readers, and double the time."""
    import typst

    text = json.dumps(_printable(data), ensure_ascii=False)
    matplotlib = find_spec("matplotlib")
    assert matplotlib and matplotlib.origin
    document = typst.compile(
        str(template),
        sys_inputs={"filing": text},
        font_paths=[str(Path(matplotlib.origin).parent / "mpl-data" / "fonts" / "ttf")],
        ignore_system_fonts=not _BEYOND_THE_BUNDLED_FONTS.search(text),
        pdf_tags=tagged,
    )
    assert isinstance(document, bytes)
    return document


def _printable(data: object) -> object:
    if isinstance(data, dict):
        return {key: _printable(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_printable(value) for value in data]
    return spelled_out(data) if isinstance(data, str) else data
