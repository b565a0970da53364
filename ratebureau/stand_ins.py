"""A place with a plain name, for a library that takes a path for a URL and stumbles on a ? in it."""

import os
from hashlib import sha256
from pathlib import Path


def stand_in(path: Path) -> Path:
    """In the user's cache, and the same each time, so that what a killed run left there is found again."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return cache / "ratebureau" / sha256(bytes(path)).hexdigest()[:16]
