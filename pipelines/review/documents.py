"""Handles filing.toml as plain values. Nothing here changes a document: each function returns another."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from assets import catalog
from ratebureau.filing import describing
from ratebureau.filing.keys import Key, own_keys
from ratebureau.filing.loading import FILE, as_overrides, validated
from ratebureau.filing.section import Section
from ratebureau.filing.settings import Settings
from ratebureau.findings import FilingError

Document = Mapping[str, Any]

REVIEW, ACCEPTED, REASONS = "review", "quality.accepted", "reasons"
# These say what the filing is and how its files are read, and are no one's selection.
_NOT_FOR_THE_PAGE = ("format_version", "synthetic", "filed", "prior_filing", "awaiting", "reading", "sign_off")


@cache
def keys() -> dict[str, Key]:
    """Returns the keys that the page may change, in their declared order."""
    own = describing.keys_of(catalog.settings_model())
    return {dotted: key for dotted, key in own.items() if dotted.partition(".")[0] not in _NOT_FOR_THE_PAGE}


def key_named(dotted: str) -> Key:
    """Returns a key's declaration, or refuses one that the page may not change."""
    if dotted not in keys():
        raise FilingError(f"{dotted} is not a key of {FILE} that this page can change.")
    return keys()[dotted]


def label_of(dotted: str) -> str:
    """Returns a key's label, with those of its sections."""
    return describing.label_of(catalog.settings_model(), dotted)


def with_labels(text: str) -> str:
    """Puts its label in place of each dotted key that a message names."""
    return re.sub(
        r"\b[a-z_]+(?:\.[a-z_]+)+\b", lambda key: f"“{label_of(key[0])}”" if key[0] in keys() else key[0], text
    )


def value_at(document: Document, dotted: str) -> Any:
    """Returns the value at a dotted key, or None."""
    value: Any = document
    for part in dotted.split("."):
        value = value.get(part) if isinstance(value, Mapping) else None
    return value


def with_value(document: Document, dotted: str, value: Any) -> dict[str, Any]:
    """Returns the document with one key set. None takes the key out."""
    name, _, rest = dotted.partition(".")
    if rest:
        if value is None and name not in document:
            return dict(document)
        value = with_value(document.get(name, {}), rest, value)
    return {own: inner for own, inner in {**document, name: value}.items() if inner is not None}


def differences(a: Document, b: Document, section: type[Section] | None = None, home: str = "") -> Iterator[str]:
    """Yields the dotted keys where B differs from A. A default that is spelled out is no difference."""
    for key in own_keys(section or catalog.settings_model(), home):
        old, new = a.get(key.name), b.get(key.name)
        if key.section and (new is not None or key.field.default is not None):
            yield from differences(old or {}, new or {}, key.section, key.dotted)
        elif (key.field.default if old is None else old) != (key.field.default if new is None else new):
            yield key.dotted


def settings_of(document: Document) -> Settings:
    """Validates a document, as a run would."""
    return validated(catalog.settings_model(), dict(document), ())


def as_toml(value: Any) -> str:
    """Writes one value as TOML."""
    return as_overrides({"": value})[0].removeprefix("=")


def from_toml(text: str) -> Any:
    """Reads one value from TOML."""
    (value,) = tomllib.loads(f"value = {text}").values()
    return value
