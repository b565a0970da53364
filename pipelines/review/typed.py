"""Reads values as they are typed in a field, and shows them there to the last digit."""

import re
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from pipelines.review.documents import as_toml, from_toml
from ratebureau.columns import AMOUNT, Kind
from ratebureau.filing.describing import every_digit
from ratebureau.filing.keys import Key
from ratebureau.findings import FilingError

_NUMBER = re.compile(r"[-+]?(\d{1,15}(\.\d{0,20})?|\.\d{1,20})", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_LONGEST = 2_000


def words(text: str) -> str:
    """Puts typed text on one line, and refuses it if it is too long or can't be printed."""
    if len(text) > _LONGEST:
        raise FilingError(f"That has {len(text):,} characters, and the limit is {_LONGEST:,}.")
    if re.search(r"[\x00-\x1f\x7f\ud800-\udfff]", line := " ".join(text.split())):
        raise FilingError("That has a character that can't be printed. Type it again.")
    return line


def parsed(kind: Kind, text: str) -> Any:
    """Reads a typed value, or returns None for a blank. The filing's own checks say whether it is possible."""
    if not (text := words(text)):
        return None
    if kind.numeric:
        return _number(kind, text)
    if kind.type == "flag":
        return {"true": True, "false": False}.get(text, text)
    if kind.type == "date":
        try:
            return date.fromisoformat(text)
        except ValueError:
            raise FilingError(f"{text} is not a date. Write it as in 2026-12-01.") from None
    return text


def _number(kind: Kind, text: str) -> int | float:
    digits = text.replace("−", "-").replace("_", "").removesuffix("%").strip()
    if kind.style in ("dollars", "grouped"):
        digits = digits.removeprefix("$")
        digits = digits.replace(",", "") if _GROUPED.fullmatch(digits) else digits
    if not _NUMBER.fullmatch(digits):
        example = "5" if kind.type == "integer" else "2.5% or 0.025" if kind.style == "percent" else "1.025"
        raise FilingError(f"{text} is not a number. Write it as in {example}.")
    number = Decimal(digits).scaleb(-2 * text.endswith("%"))
    is_whole = number == number.to_integral()
    if kind.type == "integer" and not is_whole:
        raise FilingError(f"{text} is not a whole number.")
    return int(number) if is_whole and (kind.type == "integer" or kind.style == "dollars") else float(number)


def shown(kind: Kind | None, value: Any) -> str:
    """Returns a value as its field shows it, with no digit lost."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | dict):
        return _listed(value)
    if not isinstance(value, int | float):
        return str(value)
    return every_digit(kind, value)


def _listed(value: list[Any] | dict[str, Any]) -> str:
    def one(item: Any) -> str:
        if isinstance(item, dict):
            return f"{{ {_listed(item)} }}"
        return as_toml(int(item) if isinstance(item, float) and item.is_integer() else item)

    if isinstance(value, list):
        return ", ".join(map(one, value))
    return ", ".join(f"{name} = {one(item)}" for name, item in value.items())


def value_for(key: Key, text: str) -> Any:
    """Reads what was typed for a key. A list is typed as `2020, 2021`, and a table as `2021 = 0, 2024 = 2`."""
    if key.kind:
        return parsed(key.kind, text)
    is_list = isinstance(key.field.default, list) or str(key.field.annotation).startswith("list")
    if not (text := words(text)):
        return None
    if not is_list:
        with suppress(FilingError):
            return _number(AMOUNT, text)
    with suppress(ValueError):
        return from_toml(text if text[0] in "[{" else f"[{text}]" if is_list else f"{{{text}}}")
    return [item.strip() for item in text.split(",")] if is_list else text
