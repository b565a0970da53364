"""Resolves a formula, for one row, to the cells that it reads."""

import ast
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ratebureau.columns import RESERVED
from ratebureau.exhibits.formulas import ANY, parse, table_name
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Table
from ratebureau.exhibits.terms import AGGREGATES, CELL, MISSING, Term, operation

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
COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_ON_KEYS: dict[str, Callable[..., Any]] = {
    **COMPARISONS,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "sum": lambda *values: sum(values),
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
    "count": lambda *values: sum(value is not None for value in values),
    "given": lambda value: value is not None,
}


class _DependsOnFigures(Exception):
    """The term's value can't be told from keys and labels alone."""


@dataclass(frozen=True)
class Binder:
    """Whatever turns on keys and labels alone is settled here; the rest stays a live formula."""

    table: Table
    sheets: Mapping[str, Sheet]  # Includes the table's own.
    row: int
    loops: Mapping[str, tuple[str, int]] = field(default_factory=dict)

    def bind(self, formula: str) -> Term:
        return self._term(parse(formula))

    def holds(self, condition: str) -> bool:
        return bool(self._settled(self.bind(condition)))

    def _term(self, node: ast.expr) -> Term:
        match node:
            case ast.Constant(value=value):
                return value
            case ast.Name(id=column):
                return (CELL, self.table.name, self.row, column)
            case ast.Attribute(value=ast.Name(id=name), attr=column) if name in self.loops:
                return (CELL, *self.loops[name], column)
            case ast.Attribute(value=source, attr=column):
                return self._look_up(source, column)
            case ast.BinOp(left, sign, right):
                return (SYMBOLS[type(sign)], self._term(left), self._term(right))
            case ast.UnaryOp(ast.USub(), ast.Constant(value=int(number) | float(number))):
                return -number
            case ast.UnaryOp(ast.Not(), operand):
                test = self._test(operand)
                return not test if isinstance(test, bool) else ("not", test)
            case ast.Compare(left, [ast.In()], [ast.Tuple(elts=options)]):
                return self._settled(self._term(left)) in [self._term(option) for option in options]
            case ast.Compare(left, [sign], [right]):
                return self._simplified((SYMBOLS[type(sign)], self._term(left), self._term(right)))
            case ast.BoolOp(kind, operands):
                return self._connect(operands, decisive=isinstance(kind, ast.Or))
            case ast.IfExp(condition, body, orelse):
                test = self._test(condition)
                if isinstance(test, bool):
                    return self._term(body if test else orelse)
                return ("if", test, self._term(body), self._term(orelse))
            case ast.Call(ast.Name(id=function), arguments):
                return self._call(function, arguments)
        raise SyntaxError(f"{self.table.name}: {ast.unparse(node)} is not a formula")

    def _call(self, function: str, arguments: list[ast.expr]) -> Term:
        if function in AGGREGATES and len(arguments) == 1:
            items = self._range(arguments[0])
            return (function, *items) if items else {"sum": 0, "count": 0, "product": 1}.get(function)
        terms = [self._term(argument) for argument in arguments]
        if function == "given":
            return False if operation(terms[0]) == MISSING else self._simplified(("given", *terms))
        if function == "first":
            *choices, last = terms
            choices = [choice for choice in choices if operation(choice) != MISSING]
            return ("first", *choices, last) if choices else last
        return (function, *terms)

    def _range(self, node: ast.expr) -> list[Term]:
        match node:
            case ast.Name(id=column):
                own = ast.Name(self.table.name)
                return [(CELL, table, row, column) for table, row in self._matches(own)]
            case ast.Attribute(value=source, attr=column):
                return [(CELL, table, row, column) for table, row in self._matches(source)]
            case ast.GeneratorExp(body, [ast.comprehension(ast.Name(id=name), source, filters)]):
                inner = (replace(self, loops={**self.loops, name: at}) for at in self._matches(source))
                return [b._term(body) for b in inner if all(b._settled(b._term(f)) for f in filters)]
        raise SyntaxError(f"{self.table.name}: {ast.unparse(node)} is not a range")

    def _named_keys(self, source: ast.expr) -> dict[str, Any]:
        keywords = source.keywords if isinstance(source, ast.Call) else []
        return {
            str(word.arg): ...
            if isinstance(word.value, ast.Name) and word.value.id == ANY
            else self._settled(self._term(word.value))
            for word in keywords
        }

    def _look_up(self, source: ast.expr, column: str) -> Term:
        """The row with this row's keys, but for those that the formula names."""
        name = table_name(self.table, source)
        if (sheet := self.sheets.get(name)) is None:
            return (MISSING, name, {})
        known = self.sheets[self.table.name].keyed(self.row) | self._named_keys(source)
        wanted = {key: known[key] for key in sheet.key_names}
        row = sheet.index.get(tuple(wanted.values()))
        return (MISSING, name, wanted) if row is None else (CELL, name, row, column)

    def _matches(self, source: ast.expr) -> list[tuple[str, int]]:
        """The rows that share this row's keys. Its `total` or `average` ranges over the whole key."""
        name = table_name(self.table, source)
        if (sheet := self.sheets.get(name)) is None:
            return []
        own = self.sheets[self.table.name].keyed(self.row)
        known = {key: value for key, value in own.items() if value not in RESERVED} | self._named_keys(source)
        wanted = [known.get(key, ...) for key in sheet.key_names]
        return [
            (name, row)
            for row, key in enumerate(sheet.rows)
            if all(has not in RESERVED if want is ... else has == want for has, want in zip(key, wanted))  # noqa: B905
        ]

    def _connect(self, operands: list[ast.expr], decisive: bool) -> Term:
        open_tests = []
        for operand in operands:
            test = self._test(operand)
            if test is decisive:
                return decisive
            if not isinstance(test, bool):
                open_tests.append(test)
        if len(open_tests) > 1:
            return ("or" if decisive else "and", *open_tests)
        return open_tests[0] if open_tests else not decisive

    def _test(self, node: ast.expr) -> Term:
        return self._simplified(self._term(node))

    def _simplified(self, test: Term) -> Term:
        try:
            return bool(self._settled(test))
        except _DependsOnFigures:
            return test

    def _settled(self, term: Term) -> Any:
        kind = operation(term)
        if kind is None:
            return term
        if kind == CELL:
            _, name, row, column = term
            sheet = self.sheets[name]
            held = sheet.headings[column].kind
            is_label = held.fixed or not (held.numeric or held.type == "date")
            being_computed = name == self.table.name and sheet.origin == "computed"
            if column in sheet.key_names or (is_label and not being_computed):
                return sheet.value(column, row)
        elif kind in _ON_KEYS:
            return _ON_KEYS[kind](*map(self._settled, term[1:]))
        raise _DependsOnFigures(f"{self.table.name}: {term}")
