"""Writes the reference tables of the manual from the declarations. Run it after changing one."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from assets import catalog
from ratebureau.exhibits.tables import Input, Records, Table
from ratebureau.exhibits.vocabulary import NARROWING, SIGNS, WORDS
from ratebureau.filing.keys import Key, own_keys
from ratebureau.filing.section import NextYear, Section

DOCS = Path(__file__).parent
_BETWEEN_MARKS = re.compile(r"(?s)(<!-- generated: (\w+) -->\n).*?(<!-- end -->)")


def settings() -> Iterator[str]:
    yield from _sections("Top of the file", catalog.settings_model(), "")


def _sections(title: str, section: type[Section], home: str, about: str = "") -> Iterator[str]:
    keys = own_keys(section, home)
    if values := [key for key in keys if not key.section]:
        yield from (f"## {title}", "", *[about, ""] * bool(about))
        yield from ("| key | meaning | left out | next year |", "|---|---|---|---|")
        yield from (_row(key, key.name) for key in values)
        yield from (
            _row(own, f"{key.name}[].{own.name}") for key in values if key.entries for own in own_keys(key.entries)
        )
        yield ""
    inner: dict[type[Section], list[Key]] = {}
    for key in keys:
        if key.section:
            inner.setdefault(key.section, []).append(key)
    for model, (first, *twins) in inner.items():
        rule = first.declared.next_year
        said = f"{first.declared.about} " + f"Next year it {rule.value}." * (rule is not NextYear.KEEP)
        yield from _sections(
            ", ".join(f"`[{key.dotted}]`" for key in (first, *twins)), model, first.dotted, said.strip()
        )


def _row(key: Key, name: str) -> str:
    declared, default = key.declared, key.field.default
    if key.is_needed:
        left_out = "needed"
    elif declared.fed_by:
        left_out = f"from `[{declared.fed_by}]`"
    else:
        left_out = "" if default in (None, "", [], {}) else f"`{json.dumps(default)}`"
    choices = (
        " One of " + ", ".join(f'`"{one}"`' for one in key.kind.choices) + "." if key.kind and key.kind.choices else ""
    )
    next_year = "" if declared.next_year is NextYear.KEEP else declared.next_year.value
    next_year = f"takes this year's `{declared.current_of}`" if declared.current_of else next_year
    return f"| `{name}` | {f'{declared.label}. {declared.about}'.strip()}{choices} | {left_out} | {next_year} |"


def tables() -> Iterator[str]:
    for group in catalog.GROUPS:
        if own := [table for table in catalog.inputs().values() if table.group == group.name]:
            yield from (
                f"### {group.title}",
                "",
                "| name | columns | holds | left out | next year |",
                "|---|---|---|---|---|",
            )
            for table in own:
                left_out = "derived" if table.name in catalog.derivations() else "optional" * table.optional
                yield f"| `{table.name}` | {_columns(table)} | {table.description} | {left_out} | {_next_year(table)} |"
            yield ""


def _next_year(table: Input) -> str:
    notes = {"takes this year's results": table.current, "gains rows": table.gains, "awaits a row": table.awaits}
    return ", ".join(["carried" if table.carried else "awaited", *(note for note, has in notes.items() if has)])


def extracts() -> Iterator[str]:
    yield from ("| name | columns | holds |", "|---|---|---|")
    for table in catalog.derivations().values():
        if isinstance(table, Records) and table.source not in ("", "wcstat"):
            yield f"| `{table.source}` | {_columns(table)} | {table.description} |"


def _columns(table: Table) -> str:
    columns = (column for column in table.all_columns if not column.name.startswith("source_"))
    return ", ".join(f"[`{column.name}`]" if column.optional else f"`{column.name}`" for column in columns)


def words() -> Iterator[str]:
    yield from ("| word | prints as |", "|---|---|")
    printed = {name: word.printed for name, word in WORDS.items() if name not in (*SIGNS, "if", "and", "or", "not")}
    for name, form in (printed | NARROWING).items():
        names = "abcdef"[: len(set(re.findall(r"\{\d\}", form)))]
        yield f"| `{name}({', '.join(names)})` | {form.format(*(f'*{one}*' for one in names))} |"


def refreshed(text: str) -> str:
    parts = {part.__name__: part for part in (settings, tables, extracts, words)}
    return _BETWEEN_MARKS.sub(lambda found: found[1] + "\n".join(parts[found[2]]()).rstrip() + "\n" + found[3], text)


if __name__ == "__main__":
    for page in DOCS.glob("*.md"):
        page.write_text(refreshed(page.read_text(encoding="utf-8")), encoding="utf-8")
