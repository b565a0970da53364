"""Holds the two filings of a comparison, and names the cause of each difference between them."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from assets import catalog
from assets.trials import declared
from assets.unchanged import is_same
from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.exhibits.tables import Input
from ratebureau.filing.keys import own_keys
from ratebureau.filing.section import Section
from ratebureau.filing.settings import Settings

EXPERIENCE = "Experience"
PERIOD = "Newer experience period"
# The unit data reach the indication only through its expenses, which say so, and its excess losses.
_OTHERWISE = "Excess losses"

Mixed = TypeVar("Mixed", bound=Section)


@dataclass(frozen=True)
class Side:
    """One of the two filings that are compared."""

    settings: Settings
    sheets: Sheets  # Each comes after all that it reads.
    built: Collection[str] = ()  # Its tables from records.
    files: Mapping[str, str] = field(default_factory=dict)  # One hash for each name under inputs/.

    @property
    def summaries(self) -> dict[str, Sheet]:
        """Returns the tables that were supplied, or summed from records."""
        return {name: sheet for name, sheet in self.sheets.items() if sheet.origin in ("supplied", "summed")}


def differences(a: Section, b: Section, home: str = "", cause: str = _OTHERWISE) -> Iterator[tuple[str, str]]:
    """Yields each dotted key that differs, and its cause. A section that only one side has is one difference."""
    for key in own_keys(type(a), home):
        old, new, own = getattr(a, key.attribute), getattr(b, key.attribute), key.declared.cause or cause
        if isinstance(old, Section) and isinstance(new, Section):
            yield from differences(old, new, key.dotted, own)
        elif old != new:
            yield key.dotted, own


def mixed(a: Mixed, b: Mixed, keys: Collection[str], home: str = "") -> Mixed:
    """Returns A's settings, with B's values for these keys."""
    update: dict[str, object] = {}
    for key in own_keys(type(a), home):
        old, new = getattr(a, key.attribute), getattr(b, key.attribute)
        if key.dotted in keys:
            update[key.attribute] = new
        elif isinstance(old, Section) and isinstance(new, Section):
            update[key.attribute] = mixed(old, new, keys, key.dotted)
    return a.model_copy(update=update)


def moved_summaries(a: Side, b: Side, keys: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Yields each supplied or summed table that differs, and its cause."""
    before, after = a.summaries, b.summaries
    for name in before | after:
        if not is_same(before.get(name), after.get(name)):
            yield name, _setting_behind(name, a, b, keys) or _own_cause(name)


def _own_cause(name: str) -> str:
    table = catalog.inputs().get(name) or catalog.tables()[name]
    group = next(group for group in catalog.GROUPS if group.name == table.group)
    return (table.cause if isinstance(table, Input) else "") or group.cause or _OTHERWISE


def _setting_behind(name: str, a: Side, b: Side, keys: Mapping[str, str]) -> str:
    """Returns the cause of the setting, such as the loss limit, that moved a sum of unchanged records."""
    if any(name not in side.sheets or isinstance(declared(side.sheets[name]), Input) for side in (a, b)):
        return ""
    reads = catalog.all_read(name)
    sources = {getattr(catalog.tables()[read], "source", read) for read in reads}
    if any(a.files.get(source) != b.files.get(source) for source in sources):
        return ""
    sheets = [side.sheets[read] for side in (a, b) for read in reads if read in side.sheets]
    read = [key for sheet in sheets for column in sheet.setting_keys.values() for key in column]
    return next((cause for key, cause in keys.items() if any(f"{own}.".startswith(f"{key}.") for own in read)), "")
