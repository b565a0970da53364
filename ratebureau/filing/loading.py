"""Reads filing.toml, applies a what-if, and words any fault for the person who typed it."""

import json
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ratebureau.filing.keys import all_keys
from ratebureau.filing.settings import Settings
from ratebureau.findings import FilingError, Finding, suggest

FILE = "filing.toml"
_ADVICE = {
    "float_type": "Write a plain number without quotes, and a rate as a fraction: 0.072 for 7.2%.",
    "int_type": "Write a whole number without quotes.",
    "date_type": "Write a date without quotes, as in 2010-12-01.",
    "bool_type": "Write true or false without quotes.",
    "string_type": "Put text in double quotes.",
    "less_than": "A rate is a fraction: 0.072 for 7.2%.",
    "less_than_equal": "A rate is a fraction: 0.072 for 7.2%.",
}


def load_settings(model: type[Settings], folder: Path, overrides: Sequence[str] = ()) -> Settings:
    """Reads and checks a folder's filing.toml, with any KEY=VALUE overrides."""
    return validated(model, read_document(folder), overrides)


def revised(settings: Settings, overrides: Sequence[str]) -> Settings:
    """Returns a copy of the settings with some keys changed."""
    return validated(type(settings), settings.model_dump(by_alias=True, exclude_none=True), overrides)


def from_stored(model: type[Settings], stored: Mapping[str, object]) -> Settings:
    """Reads the settings that a manifest records. Keys that came after its release take their defaults."""
    return model.model_validate_json(json.dumps(stored))


def as_overrides(changes: Mapping[str, object]) -> list[str]:
    """Writes changes as the KEY=VALUE texts that --set takes. A value of None takes its key out."""
    return [f"{key}={_as_toml(value)}" for key, value in changes.items()]


def _as_toml(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_as_toml(str(key))} = {_as_toml(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_as_toml, value))}]"
    return json.dumps(value, ensure_ascii=False) if value is None or isinstance(value, str | bool) else str(value)


def validated(model: type[Settings], document: dict[str, Any], overrides: Sequence[str]) -> Settings:
    """Applies overrides to a parsed filing.toml and checks it. Its faults are raised, all together."""
    changed = [_apply(document, override) for override in overrides]
    if isinstance(version := document.get("format_version"), int) and version > 1:
        raise FilingError(_fault(f"format_version is {version}, and this release reads 1.", "Upgrade ratebureau."))
    try:
        return model.model_validate(document)
    except ValidationError as error:
        faults = {
            _dotted(problem["loc"]): _placed(_describe(model, problem), problem, changed)
            for problem in reversed(error.errors())
        }
        raise FilingError(*reversed(faults.values())) from None


def read_text(folder: Path, name: str = FILE) -> str:
    """Reads filing.toml, or another file that people type, as UTF-8 with LF line ends."""
    try:
        text = (folder / name).read_text(encoding="utf-8-sig")
    except (FileNotFoundError, NotADirectoryError):
        raise FilingError(
            f"{folder} is not a filing: it has no {FILE}. Name the folder that holds {FILE}, "
            "or start one with `ratebureau new`."
        ) from None
    except UnicodeDecodeError as error:
        raise _not_utf8(name, error.object[: error.start].count(b"\n") + 1) from None
    if "\0" in text:  # UTF-16 can pass for UTF-8, but with a zero byte beside each letter.
        raise _not_utf8(name, text.partition("\0")[0].count("\n") + 1)
    # A pasted value may bring a no-break space.
    return text.replace("\xa0", " ")


def _not_utf8(name: str, line: int) -> FilingError:
    advice = "Save it as UTF-8. In Notepad, that is under File, Save as, Encoding."
    return FilingError(
        Finding("error", "unreadable file", "It is not a text file in UTF-8.", advice, file=name, row=line)
    )


def read_document(folder: Path) -> dict[str, Any]:
    """Parses a folder's filing.toml, without checking its keys."""
    try:
        return tomllib.loads(read_text(folder))
    except tomllib.TOMLDecodeError as error:
        advice = "Numbers take no $, % or commas (155_000 and 0.072), and text goes in double quotes."
        raise FilingError(_fault(f"{error}.", advice)) from None


def _apply(document: dict[str, Any], override: str) -> str:
    """Applies one KEY=VALUE to the document, and returns the dotted key that it changed."""
    key, equals, text = (part.strip() for part in override.partition("="))
    if not equals or not key:
        raise FilingError(f"--set {override}: write KEY=VALUE, as in indication.trend.medical.selected=0.06.")
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        value = text
    *path, last = key.replace("[", ".").replace("]", "").split(".")
    holder: Any = document
    try:
        for part in path:
            holder = holder[int(part)] if isinstance(holder, list) else holder.setdefault(part, {})
        place = int(last) if isinstance(holder, list) else last
        holder[place] = value
        if text == "null":
            del holder[place]
    except (ValueError, IndexError, TypeError, AttributeError):
        raise FilingError(
            f"--set {override}: {FILE} has no place for {key}. "
            "Items of a list count from 0, as in indication.reforms.0.medical."
        ) from None
    return ".".join([*path, last])


def _placed(fault: Finding, problem: Mapping[str, Any], changed: Sequence[str]) -> Finding:
    """Lays a fault to the what-if, and not to the file, if the what-if gave the value."""
    at, is_unknown = f"{_dotted(problem['loc'])}.", problem["type"] == "extra_forbidden"
    if any(at.startswith(f"{key}.") or (is_unknown and key.startswith(at)) for key in changed):
        return replace(fault, message=f"In the what-if, {fault.message}", file="")
    return fault


def _describe(model: type[Settings], problem: Mapping[str, Any]) -> Finding:
    """Words one of Pydantic's errors as a finding."""
    where, kind = problem["loc"], problem["type"]
    key = _dotted(where)
    if kind == "extra_forbidden":
        return _fault(f"{key} is not a known key.", _nearest_key(model, where))
    if kind == "missing":
        return _fault(f"{key} is missing.", "Add it; docs/settings.md says what each key means.")
    if kind == "value_error":
        return _fault(f"{key + ': ' if key else ''}{problem['ctx']['error']}.")
    wanted = "should be a section" if kind == "model_type" else problem["msg"].removeprefix("Input ")
    return _fault(f"{key} is {problem['input']!r}: {wanted[0].lower()}{wanted[1:]}.", _ADVICE.get(kind, ""))


def _nearest_key(model: type[Settings], where: Sequence[str | int]) -> str:
    """Suggests the section where an unknown key belongs, or else the key that was probably meant."""
    section = ".".join(part for part in where[:-1] if isinstance(part, str))
    name, keys = str(where[-1]), list(all_keys(model))
    homes = [f"[{key.home}]" if key.home else "the top of the file" for key in keys if key.name == name]
    if homes:
        return f"It belongs under {' or '.join(homes)}."
    # An entry of a table of sections stands under a name of the user's own.
    home = section if any(key.home == section for key in keys) else ".".join(map(str, where[:-2]))
    return suggest(name, (key.name for key in keys if key.home == home))


def _dotted(where: Sequence[str | int]) -> str:
    # Pydantic adds the name of each branch of a union to the path.
    branches = ("str", "int", "float", "constrained-", "dict[", "list[", "[key]")
    return ".".join(str(part) for part in where if part not in branches[:3] and not str(part).startswith(branches[3:]))


def _fault(message: str, advice: str = "") -> Finding:
    return Finding("error", "fault in filing.toml", message, advice, file=FILE)
