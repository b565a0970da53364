"""Which way each row went at a formula's choices, by the filing's own figures."""

import ast
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace

from ratebureau.exhibits.arithmetic import is_fault
from ratebureau.exhibits.binding import Binder
from ratebureau.exhibits.shapes import Settled
from ratebureau.exhibits.terms import Value

BLANK = ast.Constant(None)
_NO_EFFECT = {ast.Add: 0, ast.Sub: 0, ast.Mult: 1, ast.Div: 1, ast.Pow: 1}
_OF_NOTHING = {"sum": ast.Constant(0), "product": ast.Constant(1), "count": ast.Constant(0)}


def is_blank(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and node.value is None


def outcomes(node: ast.expr) -> list[ast.expr]:
    """Lists the formulas that a choice may come to, in their written order. Any other formula is its own outcome."""
    match node:
        case ast.IfExp(_, body, orelse):
            return [*outcomes(body), *outcomes(orelse)]
        case ast.Call(ast.Name(id="first"), arguments):
            return [outcome for argument in arguments for outcome in outcomes(argument)]
    return [node]


class Branches(Binder):
    """Follows a formula's choices by the filing's figures, so nothing that it finds may be kept for another filing."""

    def of(self, positions: Sequence[int]) -> "Branches":
        narrowed = self.at(positions)
        assert isinstance(narrowed, Branches)
        return narrowed

    def grouped(self, nodes: Sequence[ast.expr]) -> list[tuple[ast.expr, "Branches"]]:
        """Takes a formula for each position, and pairs each distinct one with the positions that have it."""
        return [(node, self.of(positions)) for node, positions in _positions(nodes).items()]

    def figures(self, node: ast.expr) -> list[Value]:
        values = self._plan(node).figures(self.shapes.sheets).to_list() if self.rows else []
        return [None if is_fault(value) else value for value in values]

    def labels(self, node: ast.expr) -> set[Settled]:
        return set(self.shapes.settled(self._plan(node)))

    def within(self, loop: ast.comprehension) -> tuple["Branches", list[ast.expr]]:
        """Makes a position for each item that a loop keeps, and lists the loop's tests that left any item out."""
        name, rows, spans = self._matches(loop.iter)
        pairs = self.of([at for at, (start, end) in enumerate(spans) for _ in range(start, end)])
        items = [row for span in spans for row in rows[slice(*span)]]
        pairs = replace(pairs, loops={**pairs.loops, ast.unparse(loop.target): (name, items)})
        tests: list[ast.expr] = []
        for test in (part for whole in loop.ifs for part in _conjuncts(whole)):
            kept = [at for at, verdict in enumerate(pairs.figures(test)) if verdict]
            if len(kept) < len(pairs.rows):
                pairs, tests = pairs.of(kept), [*tests, test]
        return pairs, tests

    def chosen(self, node: ast.expr) -> list[ast.expr]:
        """Finds, for each position, which of the formula's `outcomes` it came to."""
        match node:
            case ast.IfExp(test, body, orelse):
                return self._each([body if verdict else orelse for verdict in self.figures(test)], Branches.chosen)
            case ast.Call(ast.Name(id="first"), [*choices, last]):
                columns = zip(*map(self.figures, choices), strict=True)
                held = ((c for c, value in zip(choices, row, strict=True) if value is not None) for row in columns)
                return self._each([next(own, last) for own in held], Branches.chosen)
        return [node] * len(self.rows)

    def taken(self, node: ast.expr) -> list[ast.expr]:
        """Rewrites the formula for each position, without the choices not taken and the terms that have no effect."""
        if outcomes(node) != [node]:
            return self._each(self.chosen(node), Branches.taken)
        match node:
            case ast.Call(ast.Name(id=word), [ast.Attribute() | ast.GeneratorExp() as part]) if self._is_empty(
                word, part
            ):
                return [_OF_NOTHING[word]] * len(self.rows)
            case ast.Call(ast.Name(id="min" | "max" | "sum" | "average"), [_, _, *_] as parts):
                columns = [zip(self.taken(part), self.figures(part), strict=True) for part in parts]
                rows = [tuple(part for part, value in row if value is not None) for row in zip(*columns, strict=True)]
                made = {row: ast.Call(node.func, [*row], []) if row[1:] else (*row, BLANK)[0] for row in set(rows)}
            case ast.BinOp(left, sign, right):
                rows = list(zip(self.taken(left), self.taken(right), strict=True))
                made = {row: _joined(row[0], sign, row[1]) for row in set(rows)}
            case ast.Call(args=[_, *_] as parts):
                rows = list(zip(*map(self.taken, parts), strict=True))
                made = {row: _called(node, row) for row in set(rows)}
            case _:
                return [node] * len(self.rows)
        return [made[row] for row in rows]

    def _is_empty(self, word: str, part: ast.expr) -> bool:
        if word not in _OF_NOTHING:
            return False
        spread = self._spread(part)
        return all(value is None for value in spread.items.figures(self.shapes.sheets).to_list())

    def _each(
        self, nodes: Sequence[ast.expr], find: Callable[["Branches", ast.expr], list[ast.expr]]
    ) -> list[ast.expr]:
        found = list(nodes)
        for node, positions in _positions(nodes).items():
            for at, own in zip(positions, find(self.of(positions), node), strict=True):
                found[at] = own
        return found


def _positions(nodes: Sequence[ast.expr]) -> dict[ast.expr, list[int]]:
    return {node: [at for at, own in enumerate(nodes) if own is node] for node in dict.fromkeys(nodes)}


def _conjuncts(test: ast.expr) -> list[ast.expr]:
    return test.values if isinstance(test, ast.BoolOp) and isinstance(test.op, ast.And) else [test]


def _called(call: ast.Call, arguments: Sequence[ast.expr]) -> ast.expr:
    if list(arguments) == call.args:
        return call
    changed = copy(call)
    changed.args = list(arguments)
    return changed


def _joined(left: ast.expr, sign: ast.operator, right: ast.expr) -> ast.expr:
    idle = _NO_EFFECT[type(sign)]
    if isinstance(right, ast.Constant) and right.value == idle:
        return left
    if isinstance(left, ast.Constant) and left.value == idle and isinstance(sign, ast.Add | ast.Mult):
        return right
    return ast.BinOp(left, sign, right)
