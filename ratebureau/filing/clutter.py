"""The files that programs leave beside data, and that hold none."""

import re

_CLUTTER = re.compile(
    r"\..*|~\$.*|thumbs\.db|desktop\.ini|__macosx"  # Hidden files, and the locks of Excel and LibreOffice.
    r"|_success|_(committed|started)_\w+|_(common_)?metadata|.*\.crc|.*_\$folder\$",  # Spark's, Hadoop's and Dask's.
    re.IGNORECASE | re.DOTALL,
)


def is_clutter(name: str) -> bool:
    return bool(_CLUTTER.fullmatch(name)) and name not in (".", "..")
