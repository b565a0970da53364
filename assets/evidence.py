"""Exhibits that derive what the actuary may also supply, and those that show the two side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from ratebureau.exhibits.tables import Exhibit, Line, Rule

_SUPPLIED_WINS = "The supplied value is used. Leave it out to use the derived one."


@dataclass(frozen=True, kw_only=True, eq=False)
class Derivation(Exhibit):
    needs_one_of: Sequence[str] = ()  # Without any of these tables, all its figures would be blank.


@dataclass(frozen=True, kw_only=True, eq=False)
class Evidence(Derivation):
    """Declares an exhibit that no figure of the filing need rest on. It is built whenever its sources can be had."""

    beside: str = ""  # If given, it is built only where this table is supplied.
    optional: bool = True


def side_by_side(derived: Derivation, name: str, lines: Sequence[Line], *rules: Rule) -> Evidence:
    """Declares the derivation of the table `name` with `lines` that read the supplied one. It can only warn."""
    declared: dict[str, Any] = {
        **vars(derived),
        "title": f"{derived.title}, derived and supplied",
        "description": f"The supplied table is used. Beside it is what the records give. {derived.description}",
        "lines": [*derived.lines, *lines],
        "rules": rules,
        "optional": True,
    }
    return Evidence(**declared, beside=name)


def far_apart(condition: str, label: str, on: Literal["rows", "totals"] = "rows") -> Rule:
    """Makes the rule that warns when a supplied value is far from the derived one."""
    return Rule(
        condition, f"The supplied {label} is far from the derived one", _SUPPLIED_WINS, "warning", on, once=True
    )
