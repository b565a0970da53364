"""Writes the commented filing.toml of a new filing, from the declarations of its keys."""

from collections.abc import Collection, Iterator, Mapping

import tomlkit

from assets import catalog
from ratebureau.filing.keys import Key, own_keys
from ratebureau.filing.section import Section

_TOP = """\
# A line that starts with # is a comment. To give a value, take the # away and replace the example.
# Those marked "needed" must be given. Rates are fractions: 0.072 for 7.2%. docs/settings.md has every key.
format_version = 1
"""


def template(sections: Collection[str], given: Mapping[str, object]) -> str:
    """Returns the text of a filing.toml with these sections. `given` has values for keys at the top of the file."""
    keys = own_keys(catalog.settings_model())
    lines = [
        tomlkit.dumps({key.name: given[key.name]}).strip() if given.get(key.name) else _line(key)
        for key in keys
        if key.declared.example
    ]
    for key in keys:
        if key.section and key.name in sections:
            lines += _section(key, key.section, is_optional=False)
    return _TOP + "\n".join(lines) + "\n"


def _section(key: Key, section: type[Section], is_optional: bool) -> Iterator[str]:
    keys = own_keys(section, key.dotted)
    if lines := [_line(own, is_optional) for own in keys if own.declared.example]:
        yield ""
        yield from [f"# {key.declared.about}"] * bool(key.declared.about)
        yield f"{'# ' * is_optional}[{key.dotted}]"
        yield from lines
    for own in keys:
        if own.section:
            yield from _section(own, own.section, is_optional or own.field.default is None)


def _line(key: Key, in_optional_section: bool = False) -> str:
    declared = key.declared
    need = f"needed, unless [{declared.fed_by}] gives it. " if declared.fed_by else "needed. " * key.is_needed
    comment = f"{need * (not in_optional_section)}{declared.label}. {declared.about}".strip()
    return f"# {key.name} = {declared.example}  # {comment}"
