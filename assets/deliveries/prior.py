"""Reads what the checks need of the prior filing: from its output, or else from its inputs."""

import tomllib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from assets.expense_call.summaries import EXPENSE_CALL
from assets.financial_calls.policy_year_call import CALL
from assets.pool.experience import POOL_CALL
from assets.records.landing import Extract
from checks.deliveries.cells import CLAIMS, EXPOSURES, EXTRACTS, Prior, Sent
from ratebureau.filing.folder import Filing, input_files
from ratebureau.filing.hashing import sha256_of, stamp
from ratebureau.filing.loading import FILE, read_text
from ratebureau.findings import FilingError
from ratebureau.output.results import MANIFEST, OUTPUT, TRACE, stored_or_none
from ratebureau.reading.reader import read_batches
from ratebureau.reading.source import Source

_DAYS_IN_A_CYCLE = 300
_DATED = ((CALL, "valuation_year"), (EXPENSE_CALL, "calendar_year"), (POOL_CALL, "valuation_date"))


def prior_folder(filing: Filing) -> Path | None:
    return (filing.folder / given).resolve() if (given := filing.settings.prior_filing) else None


def prior_version(filing: Filing) -> str:
    """It changes when the prior filing is run."""
    if folder := prior_folder(filing):
        for path in (folder / OUTPUT / MANIFEST, folder / FILE):
            with suppress(OSError):
                return stamp(path)
    return ""


def is_a_year_on(filing: Filing) -> bool:
    """Whether the filing was rolled forward from its prior filing, and is not another version of it."""
    folder = prior_folder(filing)
    if folder is None:
        return False
    if effective := _settings(folder).get("effective_date"):
        with suppress(ValueError):
            return (filing.settings.effective_date - date.fromisoformat(str(effective))).days >= _DAYS_IN_A_CYCLE
    return bool(filing.settings.awaiting)  # The prior filing is gone, but rolling forward wrote this list.


def read_prior(filing: Filing, codes: Mapping[str, str]) -> Prior:
    if (folder := prior_folder(filing)) is None:
        return Prior()
    facts = (stored_or_none(folder / OUTPUT, TRACE) or {}).get("facts", {})
    sent = {name: Sent.of(name, facts[f"{name}_profile"], codes) for name in EXTRACTS if f"{name}_profile" in facts}
    if not is_a_year_on(filing):
        return Prior(sent)
    then = Filing(folder, filing.settings)  # Its files are read as this year's are.
    unknown = [(extract, column) for extract, column in _DATED if extract.name in filing.inputs.keys() - sent.keys()]
    newest = {extract.name: found for extract, column in unknown if (found := _newest(then, extract, column))}
    same = frozenset(name for name in EXTRACTS if _has_same_files(filing, folder, name))
    return Prior(sent, True, same, newest, _settings(folder).get("unit_statistical", {}).get("latest_policy_year"))


def _settings(folder: Path) -> dict[str, Any]:
    if manifest := stored_or_none(folder / OUTPUT, MANIFEST):
        return dict(manifest["assumptions"])
    with suppress(FilingError, OSError, tomllib.TOMLDecodeError):
        return tomllib.loads(read_text(folder))
    return {}


def _has_same_files(filing: Filing, folder: Path, name: str) -> bool:
    """By content, whatever they are called now. Sizes come first, as hashing a large extract is slow."""
    sources = (name, "wcstat") if name in (EXPOSURES, CLAIMS) else (name,)
    with suppress(OSError):
        now, then = (
            [path for s in sources for path in files.get(s, ())] for files in (filing.inputs, input_files(folder))
        )
        return bool(now) and _sizes(now) == _sizes(then) and sorted(map(sha256_of, now)) == sorted(map(sha256_of, then))
    return False


def _sizes(paths: Iterable[Path]) -> list[int]:
    return sorted(path.stat().st_size for path in paths)


def _newest(filing: Filing, extract: Extract, column: str) -> int | None:
    with suppress(FilingError, OSError):
        sources = (
            Source.of(filing, path, extract.name, extract.columns) for path in filing.inputs.get(extract.name, ())
        )
        found: list[Any] = [batch.sound[column].max() for source in sources for batch in read_batches(source)]
        newest = max(filter(None, found), default=None)
        return newest.toordinal() if isinstance(newest, date) else newest
    return None
