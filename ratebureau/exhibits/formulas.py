"""Parses a line's formula, and finds the columns that it reads."""

import ast
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

from ratebureau.exhibits.tables import FOUND, SAME, Exhibit, Line, Table

ANY = "ANY"
THIS = "this"
OTHERWISE = "otherwise"
SYMBOLS: dict[type[ast.AST], str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Pow: "^",
    ast.Eq: "=",
    ast.NotEq: "<>",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
}


class Reference(NamedTuple):
    table: str
    column: str


@cache
def parse(formula: str) -> ast.expr:
    return ast.parse(f"({formula})", mode="eval").body


def cases(line: Line) -> Mapping[str, str]:
    """Returns a line's formulas, each under the condition on which it applies."""
    if line.formula == FOUND:
        return {}
    return {OTHERWISE: line.formula} if isinstance(line.formula, str) else line.formula


def table_name(owner: Table, node: ast.expr) -> str:
    """Returns the name of the table in `table` or `table(key=value)`, with any alias resolved."""
    name = node.func if isinstance(node, ast.Call) else node
    assert isinstance(name, ast.Name), f"{owner.name}: {ast.unparse(node)} names no table"
    names = {THIS: owner.name, **({"assumed": owner.assumed, **owner.aliases} if isinstance(owner, Exhibit) else {})}
    return names.get(name.id, name.id)


def references(owner: Table, formula: str) -> list[Reference]:
    """Lists the columns that a formula reads."""
    return [] if formula in (OTHERWISE, SAME) else list(dict.fromkeys(_references(owner, parse(formula), {})))


def line_references(owner: Table, line: Line) -> list[Reference]:
    texts = [*cases(line), *cases(line).values(), *filter(None, [line.total])]
    return list(dict.fromkeys(found for text in texts for found in references(owner, text)))


@cache
def tables_read(exhibit: Exhibit, by_rules: bool = True) -> list[str]:
    """Lists the other tables that an exhibit reads for its rows, its lines and, by default, its rules."""
    names = [*(exhibit.rows.tables if exhibit.rows else ()), *columns_read(exhibit, by_rules)]
    return [name for name in dict.fromkeys(names) if name != exhibit.name]


@cache
def columns_read(exhibit: Exhibit, by_rules: bool = True) -> dict[str, set[str]]:
    """Lists the columns that an exhibit's formulas name, by table."""
    found = [reference for line in exhibit.lines for reference in line_references(exhibit, line)]
    tests = (text for rule in exhibit.rules if by_rules for text in (rule.condition, *rule.quotes))
    found += [reference for text in tests for reference in references(exhibit, text)]
    return {table: {column for own, column in found if own == table} for table, _ in found}


def _references(owner: Table, node: ast.AST, loops: Mapping[str, str]) -> Iterator[Reference]:
    inside: list[ast.AST]
    match node:
        case ast.Name(id=name):
            inside = []
            if name != ANY:
                yield Reference(owner.name, name)
        case ast.Attribute(value=row, attr=column):
            name = table_name(owner, row)
            yield Reference(loops.get(name, name), column)
            inside = [*row.keywords] if isinstance(row, ast.Call) else []
        case ast.GeneratorExp(elt=body, generators=[ast.comprehension(ast.Name(id=name), source, filters)]):
            loops = {**loops, name: table_name(owner, source)}
            inside = [body, *filters, *(source.keywords if isinstance(source, ast.Call) else ())]
        case ast.Call(args=arguments):
            inside = [*arguments]
        case _:
            inside = list(ast.iter_child_nodes(node))
    for child in inside:
        yield from _references(owner, child, loops)
