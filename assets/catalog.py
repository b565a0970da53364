"""Every declared table, found by scanning the modules of each source and study."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from ratebureau.columns import Column
from ratebureau.exhibits.formulas import tables_read
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Assumptions, Exhibit, Input, Need, Query, Report, Table
from ratebureau.exhibits.wording import Described
from ratebureau.filing.folder import Filing


@dataclass(frozen=True)
class Group:
    """A module or package under assets/. Its exhibits are built when filing.toml has its section."""

    name: str
    title: str
    assumed: str = ""  # What its formulas call `assumed`.
    is_study: bool = False


# In printed order.
GROUPS = (
    Group("indication", "Rate indication", "indication_assumptions", is_study=True),
    Group("expenses", "Expenses", "expense_constant_assumptions", is_study=True),
    Group("experience_rating", "Experience rating", "experience_assumptions", is_study=True),
    Group("hazard_groups", "Hazard group relativities", "hazard_assumptions", is_study=True),
    Group("deductibles", "Small deductibles", "deductible_assumptions", is_study=True),
    Group("financial_calls", "Financial calls", "call_assumptions"),
    Group("expense_call", "Expense call"),
    Group("unit_statistical", "Unit statistical data"),
    Group("pool", "Pool data"),
    Group("deliveries", "Deliveries"),
    Group("reference", "Reference tables"),
    Group("reports", "Reports"),
)
GROUP_TITLES = {group.name: group.title for group in GROUPS}
STUDIES = tuple(group.name for group in GROUPS if group.is_study)


def open_filing(folder: Path, overrides: Sequence[str] = ()) -> Filing:
    return Filing.open(folder, overrides)


@cache
def declarations() -> tuple[Table, ...]:
    found: dict[int, Table] = {}
    for group in GROUPS:
        for module in _modules(f"assets.{group.name}"):
            for name, table in vars(import_module(module)).items():
                if isinstance(table, Table) and id(table) not in found:
                    named = replace(table, name=name, group=group.name)
                    if isinstance(named, Exhibit):
                        named = replace(named, assumed=named.assumed or group.assumed)
                    found[id(table)] = named
    return tuple(found.values())


@cache
def inputs() -> dict[str, Input]:
    return {table.name: table for table in declarations() if isinstance(table, Input)}


@cache
def derivations() -> dict[str, Table]:
    """A name may be in both: what is in inputs/ then stands in for the derivation."""
    return {table.name: table for table in declarations() if not isinstance(table, Input)}


@cache
def tables() -> dict[str, Table]:
    return {**inputs(), **derivations()}


def reports() -> list[Report]:
    return [table for table in declarations() if isinstance(table, Report)]


@cache
def needs(name: str) -> list[Need]:
    """What a table's derivation can't do without."""
    match derivations().get(name):
        case Exhibit() as exhibit:
            return [read for read in tables_read(exhibit) if read not in exhibit.uses]
        case Query() as query:
            return list(query.needs)
    return []


@cache
def reads(name: str) -> list[str]:
    """All that a table's derivation may read."""
    table = derivations().get(name)
    needed = [one for need in needs(name) for one in ([need] if isinstance(need, str) else need)]
    return [*dict.fromkeys([*needed, *(table.uses if isinstance(table, Exhibit | Query) else ())])]


def columns_of(table: Table) -> list[Column]:
    if isinstance(table, Exhibit):
        return [
            *table.keys,
            *(Column(line.name, line.label, line.kind, line.optional) for line in table.lines),
        ]
    return [*table.keys, *(table.columns if isinstance(table, Assumptions | Input | Query) else ())]


def describe(reader: Table, sheets: Mapping[str, Sheet], table: str, column: str) -> Described:
    """A column as `reader` refers to it. Each group numbers its own exhibits, so another group is named."""
    declared, sheet = tables()[table], sheets.get(table)
    found = next(found for found in columns_of(declared) if found.name == column)
    cited = ""
    if sheet and sheet.exhibit and (sheet.group, sheet.exhibit) != (reader.group, reader.exhibit):
        cited = sheet.exhibit if sheet.group == reader.group else f"{GROUP_TITLES[sheet.group]}, {sheet.exhibit}"
    return Described(found.label, found in declared.keys, cited)


def _modules(name: str) -> Iterator[str]:
    """A package's `ORDER` lists the modules that print first."""
    module = import_module(name)
    found = [info.name for info in iter_modules(getattr(module, "__path__", []))]
    yield name
    yield from (f"{name}.{child}" for child in dict.fromkeys([*getattr(module, "ORDER", ()), *found]))
