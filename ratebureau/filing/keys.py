"""The keys of filing.toml, as their declarations describe them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property
from types import NoneType, UnionType
from typing import Annotated, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from ratebureau import columns
from ratebureau.columns import Column, Kind
from ratebureau.filing.section import Assumption, Section

_KINDS: dict[object, Kind] = {
    bool: columns.FLAG,
    date: columns.DATE,
    str: columns.TEXT,
    int: columns.WHOLE,
    float: columns.NUMBER,
}


@dataclass(frozen=True)
class Key:
    home: str  # The dotted key of its section, which is empty at the top of the file.
    attribute: str
    field: FieldInfo

    @cached_property
    def name(self) -> str:
        return self.field.alias or self.attribute

    @cached_property
    def dotted(self) -> str:
        return f"{self.home}.{self.name}".lstrip(".")

    @cached_property
    def declared(self) -> Assumption:
        own = (note for note in self.field.metadata if isinstance(note, Assumption))
        return next(own, Assumption(self.name.replace("_", " ").capitalize()))

    @cached_property
    def is_needed(self) -> bool:
        return self.field.is_required()

    @cached_property
    def section(self) -> type[Section] | None:
        """Returns the section that the key is, if it is one.

        A list or a table of sections is a value: see `entries`.
        """
        return next((option for option, _ in self._options if _is_section(option)), None)  # type: ignore[return-value]

    @cached_property
    def entries(self) -> type[Section] | None:
        """Returns the kind of section that the key holds a list or a table of, if it holds one."""
        inner = (part for option, _ in self._options for part in get_args(option))
        return next(filter(_is_section, inner), None)

    @cached_property
    def kind(self) -> Kind | None:
        """Returns how the key prints, if it is always a single value."""
        if len(self._options) > 1:
            return None
        ((option, notes),) = self._options
        if get_origin(option) is Literal:
            choices = get_args(option)
            plain = columns.LABEL.only(*choices) if isinstance(choices[0], str) else columns.SETTING
        elif (found := _KINDS.get(option)) is None:
            return None
        else:
            plain = found
        return self.declared.kind or next((note for note in notes if isinstance(note, Kind)), plain)

    @cached_property
    def column(self) -> Column:
        assert self.kind, f"{self.dotted} is not a single value"
        return Column(self.attribute, self.declared.label, self.kind, optional=self.field.default is None)

    @cached_property
    def _options(self) -> list[tuple[object, list[object]]]:
        """Lists each type that the key may have, with what is noted on that type."""
        whole = self.field.annotation
        options = get_args(whole) if get_origin(whole) in (Union, UnionType) else [whole]
        noted = (get_args(option) if get_origin(option) is Annotated else [option] for option in options)
        return [(option, [*self.field.metadata, *notes]) for option, *notes in noted if option is not NoneType]


def _is_section(option: object) -> bool:
    return isinstance(option, type) and get_origin(option) is None and issubclass(option, Section)


@cache
def own_keys(section: type[Section], home: str = "") -> list[Key]:
    return [Key(home, attribute, field) for attribute, field in section.model_fields.items()]


def all_keys(section: type[Section], home: str = "") -> Iterator[Key]:
    """Yields a section's keys, with those of its inner sections and of its lists' entries."""
    for key in own_keys(section, home):
        yield key
        if inner := key.section or key.entries:
            yield from all_keys(inner, key.dotted)


def values_of(section: Section, home: str = "") -> Iterator[tuple[Key, object]]:
    """Yields each key of the sections that a filing has, with its value."""
    for key in own_keys(type(section), home):
        yield key, (value := getattr(section, key.attribute))
        if isinstance(value, Section):
            yield from values_of(value, key.dotted)


def single_values(section: type[Section]) -> list[Key]:
    return [key for key in own_keys(section) if key.kind]
