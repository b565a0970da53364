"""Every study and every declared table, found by scanning the folders under assets/."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from typing import Any

from pydantic import create_model

import assets
from ratebureau.exhibits.formulas import tables_read
from ratebureau.exhibits.tables import Exhibit, Input, Need, Query, Report, Table, options
from ratebureau.filing.folder import Filing
from ratebureau.filing.section import assumption
from ratebureau.filing.settings import Settings
from ratebureau.output.results import Results
from ratebureau.study import Plot, Study


def _studies() -> Iterator[Study]:
    for folder in iter_modules(assets.__path__):
        if folder.ispkg and (study := getattr(import_module(f"assets.{folder.name}"), "STUDY", None)):
            yield replace(study, name=folder.name)


GROUPS = tuple(sorted(_studies(), key=lambda study: study.position))
GROUP_TITLES = {group.name: group.title for group in GROUPS}
STUDIES = tuple(group.name for group in GROUPS if not group.is_source)
OFFERED = tuple(group.name for group in GROUPS if group.starts_from or not (group.is_source or group.written_by))


@cache
def settings_model() -> type[Settings]:
    """Makes the model of filing.toml, with a section for each study that has one."""
    sections: dict[str, Any] = {
        group.name: (group.section | None, assumption(group.title, default=None, cause=group.cause))
        for group in GROUPS
        if group.section
    }
    return create_model("Settings", __base__=Settings, **sections)


def open_filing(folder: Path, overrides: Sequence[str] = ()) -> Filing:
    return Filing.open(settings_model(), folder, overrides)


@cache
def _variables() -> list[tuple[Study, str, Table | Plot]]:
    """Finds each declared table and chart, with its study and name. It belongs to the first module that has it."""
    found: dict[int, tuple[Study, str, Table | Plot]] = {}
    for group in GROUPS:
        package = import_module(f"assets.{group.name}")
        for module in dict.fromkeys([*group.modules, *(info.name for info in iter_modules(package.__path__))]):
            for name, value in vars(import_module(f"assets.{group.name}.{module}")).items():
                if isinstance(value, Table | Plot):
                    found.setdefault(id(value), (group, name, value))
    return list(found.values())


@cache
def declarations() -> tuple[Table, ...]:
    return tuple(_named(table, name, group) for group, name, table in _variables() if isinstance(table, Table))


def _named(table: Table, name: str, group: Study) -> Table:
    named = replace(table, name=name, group=group.name)
    return replace(named, assumed=named.assumed or group.assumed) if isinstance(named, Exhibit) else named


def plots() -> list[Plot]:
    return [plot for _, _, plot in _variables() if isinstance(plot, Plot)]


@cache
def inputs() -> dict[str, Input]:
    return {table.name: table for table in declarations() if isinstance(table, Input)}


@cache
def derivations() -> dict[str, Table]:
    """Returns the tables that the product can work out. An input of the same name stands in for one."""
    return {table.name: table for table in declarations() if not isinstance(table, Input)}


@cache
def tables() -> dict[str, Table]:
    return {**inputs(), **derivations()}


def reports() -> list[Report[Results]]:
    return [table for table in declarations() if isinstance(table, Report)]


@cache
def needs(name: str) -> list[Need]:
    """Lists what a table's derivation can't do without."""
    match derivations().get(name):
        case Exhibit() as exhibit:
            return [read for read in tables_read(exhibit) if read not in exhibit.uses]
        case Query() as query:
            return list(query.needs)
    return []


@cache
def reads(name: str) -> list[str]:
    """Lists all the tables that a derivation may read."""
    table = derivations().get(name)
    needed = [one for need in needs(name) for one in options(need)]
    return [*dict.fromkeys([*needed, *(table.uses if isinstance(table, Exhibit | Query) else ())])]


@cache
def figures_read(name: str) -> list[str]:
    """Lists the tables that an exhibit's figures come from, without those that only its rules look at."""
    table = derivations()[name]
    return tables_read(table, by_rules=False) if isinstance(table, Exhibit) else reads(name)


@cache
def all_read(name: str) -> frozenset[str]:
    """Finds every table that a derivation may read, however far back."""
    return frozenset(reads(name)).union(*map(all_read, reads(name)))
