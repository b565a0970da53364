"""Finds the queries and examples, which a wheel carries inside the package and a checkout at its top."""

from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE.parent if (_PACKAGE.parent / "workspace.yaml").is_file() else _PACKAGE / "data"

SQL = _ROOT / "sql"
EXAMPLES = _ROOT / "examples"
TEMPLATES = _PACKAGE / "templates"


@cache
def query(name: str) -> str:
    """Reads the text of sql/<name>.sql."""
    return (SQL / f"{name}.sql").read_text(encoding="utf-8")
