"""Names the keys of filing.toml, and their values, in the words that a reader sees."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cache
from typing import Any

from ratebureau.columns import AMOUNT, Kind
from ratebureau.filing.keys import Key, all_keys, own_keys
from ratebureau.filing.section import Section
from ratebureau.printing import lower_first, show


@cache
def keys_of(model: type[Section]) -> dict[str, Key]:
    """Returns every key of a model by its dotted name, without those inside the entries of a list."""
    every = {key.dotted: key for key in all_keys(model)}
    lists = tuple(f"{dotted}." for dotted, key in every.items() if key.entries)
    return {dotted: key for dotted, key in every.items() if not dotted.startswith(lists)}


def label_of(model: type[Section], dotted: str) -> str:
    """Returns a key's label after those of its sections. The study's is left out where there are others."""
    parts = dotted.split(".")
    labels = [keys_of(model)[".".join(parts[:end])].declared.label for end in range(1, len(parts) + 1)]
    return ": ".join(labels[1:] if len(labels) > 2 else labels)


def every_digit(kind: Kind | None, value: float) -> str:
    """Writes a number in its kind's style, with no digit lost."""
    kind = kind or AMOUNT
    power = 2 * (kind.style == "percent")
    number = Decimal(repr(value)).scaleb(power).normalize()
    places = max(kind.decimals - power, -int(number.as_tuple().exponent), 0)
    return f"{number:{',' * (kind.style in ('dollars', 'grouped'))}.{places}f}{'%' * bool(power)}"


def described(key: Key, value: Any) -> str:
    """Writes a key's value for reading. An entry of a list gives each of its values after its label."""
    inner = {own.name: own for own in own_keys(section)} if (section := key.entries or key.section) else {}
    if isinstance(value, list):
        return ("; " if inner else ", ").join(described(key, item) if inner else str(item) for item in value)
    if isinstance(value, Mapping):
        return ", ".join(
            f"{lower_first(inner[name].declared.label)} {described(inner[name], own)}"
            if name in inner
            else f"{name.replace('_', ' ')}: {described(key, own)}"
            for name, own in value.items()
        )
    if isinstance(value, int | float) and not isinstance(value, bool):
        return every_digit(key.kind, value)
    if value is None:
        return ""
    return show(key.kind, value) if key.kind and isinstance(value, bool | str) else str(value)
