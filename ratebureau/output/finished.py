"""Opens a finished output for reading."""

from pathlib import Path

from ratebureau.filing.hashing import Seen
from ratebureau.filing.loading import FILE
from ratebureau.output.publishing import complete_publishing
from ratebureau.output.results import MANIFEST, OUTPUT, REUSE, Results, read_stored, stored_or_none


def open_output(path: Path) -> tuple[Path, Results]:
    """Returns the output folder of a filing, and the results that are stored there."""
    output = find_output(path)
    return output, Results.load(output)


def find_output(path: Path) -> Path:
    """Returns the folder of a finished output. `path` is a filing, or an output folder itself."""
    output = path / OUTPUT if (path / FILE).exists() else path
    complete_publishing(output)
    read_stored(output, MANIFEST)
    return output


def files_seen(output: Path) -> dict[str, Seen]:
    """Returns the hashes that the run took, so that an unchanged file is not read again."""
    stored = stored_or_none(output, REUSE) or {"files": {}}
    return {name: Seen(*seen) for name, seen in stored["files"].items()}
