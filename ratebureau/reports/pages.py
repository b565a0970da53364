"""Renders the self-contained web pages. Every value is escaped."""

from base64 import b64encode
from collections.abc import Mapping
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from ratebureau.exhibits.terms import Cell
from ratebureau.reports.grids import Entry, GridRow


@cache
def environment(*folders: Path) -> Environment:
    """Returns the Jinja environment, which looks for a template in `folders` first."""
    own = Environment(
        loader=FileSystemLoader([*folders, Path(__file__).with_name("templates")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    own.filters["image"] = lambda svg: f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"
    own.filters["cells"] = _cells
    own.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return own


def write_page(template: str, path: Path, **values: Any) -> None:
    """Renders a template to a file."""
    path.write_text(environment().get_template(template).render(**values), encoding="utf-8")


def _cells(row: GridRow, numbers: Mapping[Cell, int]) -> Markup:
    """Writes a row's cells as HTML. A page may have 100,000 cells, and a template is slow over each."""
    labels = [f'<th scope="row">{escape(label)}</th>' for label in row.labels]
    return Markup("".join([*labels, *[_cell(entry, numbers) for entry in row.entries]]))


def _cell(entry: Entry, numbers: Mapping[Cell, int]) -> str:
    text = escape(entry.text)
    if entry.cell and entry.cell in numbers:
        text = f'<button data-figure="{numbers[entry.cell]}">{text}</button>'
    if entry.is_struck:
        text = f'<s title="Excluded">{text}</s>'
    if entry.mark:
        text += f'<sup title="{escape(entry.reason)}">{escape(entry.mark)}</sup>'
    return f'<td class="warning">{text}</td>' if entry.is_gap else f"<td>{text}</td>"
