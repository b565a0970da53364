"""Binds a formula to some rows of its table, joining on keys a column at a time.

Whatever turns on keys and labels alone is settled here. The rest stays a live formula.
"""

import ast
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise
from typing import TypeVar

from ratebureau.columns import RESERVED
from ratebureau.exhibits.formulas import ANY, SYMBOLS, parse, table_name
from ratebureau.exhibits.plans import Apply, Known, Merge, Plan, Read, Reduce, Span, Spread
from ratebureau.exhibits.shapes import Settled, Shapes
from ratebureau.exhibits.sheet import Key
from ratebureau.exhibits.tables import Table
from ratebureau.exhibits.terms import Missing
from ratebureau.exhibits.vocabulary import WORDS, Part, RangeWord

Case = TypeVar("Case", bound=Hashable)


@dataclass(frozen=True)
class Binder:
    """Turns formulas into plans for some rows of one table. Each of those rows is a position in the plan."""

    table: Table
    shapes: Shapes
    rows: Sequence[int]  # The table's own row at each position.
    loops: Mapping[str, tuple[str, Sequence[int]]] = field(default_factory=dict)  # And each loop's table and row.

    def bind(self, formula: str) -> Plan:
        """Makes the plan of a formula."""
        return self._plan(parse(formula))

    def holds(self, condition: str) -> list[bool]:
        """Tells, for each position, whether a condition on keys and labels holds."""
        return [bool(verdict) for verdict in self._labels(parse(condition))]

    def at(self, positions: Sequence[int]) -> "Binder":
        """Narrows the binder to some of its positions."""
        loops = {name: (table, [rows[at] for at in positions]) for name, (table, rows) in self.loops.items()}
        return replace(self, rows=[self.rows[at] for at in positions], loops=loops)

    def _plan(self, node: ast.expr) -> Plan:
        match node:
            case ast.Constant(value=None | bool() | int() | float() | str() as value):
                return Known([value] * len(self.rows))
            case ast.UnaryOp(ast.USub(), ast.Constant(value=int(number) | float(number))):
                return Known([-number] * len(self.rows))
            case ast.Name(id=column):
                return Read(self.table.name, column, self.rows)
            case ast.Attribute(value=ast.Name(id=name), attr=column) if name in self.loops:
                return Read(self.loops[name][0], column, self.loops[name][1])
            case ast.Attribute(value=source, attr=column):
                return self._look_up(source, column)
            case ast.BinOp(left, sign, right):
                return Apply(SYMBOLS[type(sign)], [self._plan(left), self._plan(right)])
            case ast.Compare(left, [ast.In()], [ast.Tuple(elts=options)]):
                among = [ast.literal_eval(option) for option in options]
                return Known([label in among for label in self._labels(left)])
            case ast.Compare() | ast.UnaryOp(ast.Not()) | ast.Call(ast.Name(id="given")):
                return self._test(node)
            case ast.BoolOp(kind, operands):
                return self._connect(operands, decisive=isinstance(kind, ast.Or))
            case ast.IfExp(test, body, orelse):
                return self._choice([test], body, orelse)
            case ast.Call(ast.Name(id="first"), arguments):
                return self._first(arguments)
            case ast.Call(ast.Name(id=name), arguments) if name in WORDS:
                word = WORDS[name]
                if isinstance(word, RangeWord) and not (word.takes_a_list and len(arguments) > 1):
                    return self._reduce(name, word, arguments)
                return Apply(name, [self._plan(argument) for argument in arguments])
        raise SyntaxError(f"{self.table.name}: {ast.unparse(node)} is not a formula")

    def _by_case(self, cases: Sequence[Case], bind: Callable[[Case, "Binder"], Plan]) -> Plan:
        """Binds each group of positions that share a case by itself, and merges the plans."""
        positions: dict[Case, list[int]] = {}
        for at, case in enumerate(cases):
            positions.setdefault(case, []).append(at)
        if len(positions) < 2:
            return bind(cases[0], self) if cases else Known([])
        return Merge([(own, bind(case, self.at(own))) for case, own in positions.items()])

    def _labels(self, node: ast.expr) -> Sequence[Settled]:
        found = self.shapes.settled(self._plan(node))
        assert ... not in found, f"{self.table.name}: {ast.unparse(node)} depends on figures"
        return found

    def _verdicts(self, plan: Plan) -> list[bool | None]:
        return [None if label is ... else bool(label) for label in self.shapes.settled(plan)]

    def _test(self, node: ast.expr) -> Plan:
        plan = self._open_test(node)
        verdicts = self._verdicts(plan)
        if plan.word == "given":
            verdicts = [
                not lacks and verdict for lacks, verdict in zip(_lacks(plan.arguments[0]), verdicts, strict=True)
            ]
        if None not in verdicts:
            return Known(verdicts)
        if not any(verdict is not None for verdict in verdicts):
            return plan
        return self._by_case(verdicts, lambda v, own: own._open_test(node) if v is None else Known([v] * len(own.rows)))

    def _open_test(self, node: ast.expr) -> Apply:
        match node:
            case ast.Compare(left, [sign], [right]):
                return Apply(SYMBOLS[type(sign)], [self._plan(left), self._plan(right)])
            case ast.UnaryOp(operand=operand):
                return Apply("not", [self._plan(operand)])
            case ast.Call(args=[operand]):
                return Apply("given", [self._plan(operand)])
        raise SyntaxError(f"{self.table.name}: {ast.unparse(node)} is not a test")

    def _connect(self, operands: Sequence[ast.expr], decisive: bool) -> Plan:
        """Binds `and` or `or`. An operand is bound only where those before it leave the answer open."""
        live: dict[int, tuple[int, ...]] = dict.fromkeys(range(len(self.rows)), ())
        for number, operand in enumerate(operands):
            verdicts = zip(live.items(), self._verdicts(self.at(list(live))._plan(operand)), strict=True)
            live = {at: (*own, number) if v is None else own for (at, own), v in verdicts if v is not decisive}

        def bind(numbers: tuple[int, ...] | None, own: Binder) -> Plan:
            if not numbers:
                return Known([decisive == (numbers is None)] * len(own.rows))
            tests = [own._plan(operands[number]) for number in numbers]
            return Apply("or" if decisive else "and", tests) if len(tests) > 1 else tests[0]

        return self._by_case([live.get(at) for at in range(len(self.rows))], bind)

    def _choice(self, tests: Sequence[ast.expr], body: ast.expr, orelse: ast.expr) -> Plan:
        def bind(verdict: bool | None, own: Binder) -> Plan:
            if verdict is None:
                return Apply("if", [own._all_of(tests), own._plan(body), own._plan(orelse)])
            return own._plan(body if verdict else orelse)

        return self._by_case(self._verdicts(self._all_of(tests)), bind)

    def _all_of(self, tests: Sequence[ast.expr]) -> Plan:
        return self._plan(tests[0]) if len(tests) == 1 else self._connect(tests, decisive=False)

    def _first(self, arguments: Sequence[ast.expr]) -> Plan:
        *choices, last = arguments

        def bind(lacks: tuple[bool, ...], own: Binder) -> Plan:
            held = [own._plan(choice) for choice, is_lacking in zip(choices, lacks, strict=True) if not is_lacking]
            return Apply("first", [*held, own._plan(last)]) if held else own._plan(last)

        return self._by_case(list(zip(*(_lacks(self._plan(choice)) for choice in choices), strict=True)), bind)

    def _reduce(self, name: str, word: RangeWord, arguments: Sequence[ast.expr]) -> Plan:
        if name == "rank":
            (node,) = arguments
            own = Read(self.table.name, _column_of(node).attr, self.rows)
            return Reduce(name, [self._spread(node), self._spread(node, "earlier")], [own])
        ranges = [self._spread(node, word.part) for node in arguments[: word.ranges]]
        if name == "count" and ... not in (counts := self.shapes.settled(Reduce(name, ranges))):
            return Known([count for count in counts if count is not ...])  # A spreadsheet's COUNT would skip labels.
        empty = [at for at, (start, end) in enumerate(ranges[0].spans) if start == end]
        if word.ranges > 1 or not empty:
            return Reduce(name, ranges, [self._plan(node) for node in arguments[word.ranges :]])
        # A spreadsheet has no empty range.
        filled = {at: span for at, span in enumerate(ranges[0].spans) if span[0] < span[1]}
        nothing = Known([word.when_empty] * len(empty))
        rest = Reduce(name, [Spread(ranges[0].items, list(filled.values()))])
        return Merge([(empty, nothing), (list(filled), rest)]) if filled else nothing

    def _spread(self, node: ast.expr, part: Part | None = None) -> Spread:
        """Binds a range, such as a whole column or its latest rows."""
        match node:
            case ast.Name(id=column):
                return self._spread(ast.Attribute(ast.Name(self.table.name), column), part)
            case ast.Attribute(value=source, attr=column):
                name, rows, spans = self._matches(source)
                return Spread(Read(name, column, rows), self._narrowed(source, rows, spans, part) if part else spans)
            case ast.Call(ast.Name(id="earlier" | "later" as word), [inner]):
                return self._spread(inner, "earlier" if word == "earlier" else "later")
            case ast.Call(ast.Name(id="latest"), [inner, count]):
                whole, counts = self._spread(inner), self._labels(count)
                each = zip(whole.spans, counts, strict=True)
                spans = [(max(a, b - n) if isinstance(n, int) else a, b) for (a, b), n in each]
                if part:
                    parts = zip(spans, self._spread(inner, part).spans, strict=True)
                    spans = [(max(a, c), max(a, c, min(b, d))) for (a, b), (c, d) in parts]
                return Spread(whole.items, spans)
            case ast.GeneratorExp(body, [ast.comprehension(ast.Name(id=item), source, filters)]) if not part:
                return self._generated(body, item, source, filters)
        raise SyntaxError(f"{self.table.name}: {ast.unparse(node)} is not a range")

    def _generated(self, body: ast.expr, item: str, source: ast.expr, filters: Sequence[ast.expr]) -> Spread:
        """Binds a loop over rows.

        A row that fails a test of keys is dropped, and one that fails a test of figures is blank.
        """
        name, rows, spans = self._matches(source)
        owners = [at for at, (start, end) in enumerate(spans) for _ in range(start, end)]
        pairs = self.at(owners)
        pairs = replace(pairs, loops={**pairs.loops, item: (name, [r for span in spans for r in rows[slice(*span)]])})
        if filters:
            kept = [at for at, verdict in enumerate(self._verdicts(pairs._all_of(filters))) if verdict is not False]
            pairs, owners = pairs.at(kept), [owners[at] for at in kept]
        items = pairs._choice(filters, body, ast.Constant(None)) if filters else pairs._plan(body)
        return Spread(items, list(pairwise(bisect_left(owners, at) for at in range(len(self.rows) + 1))))

    def _wanted(self, source: ast.expr, names: Sequence[str]) -> list[Sequence[Settled] | None]:
        """Lists, for each key, the values that the formula names, or else this row's own. None stands for any value."""
        named = {word.arg: word.value for word in (source.keywords if isinstance(source, ast.Call) else ())}
        own = [key.name for key in self.table.keys]
        nodes = (named.get(name, ast.Name(name if name in own else ANY)) for name in names)
        return [None if isinstance(node, ast.Name) and node.id == ANY else self._labels(node) for node in nodes]

    def _look_up(self, source: ast.expr, column: str) -> Read:
        name = table_name(self.table, source)
        if (sheet := self.shapes.sheet(name)) is None:
            return Read(name, column, [None] * len(self.rows))
        keys = [values for values in self._wanted(source, sheet.key_names) if values is not None]
        assert len(keys) == len(sheet.keys), f"{self.table.name}: {ast.unparse(source)} needs each of its keys"
        wanted: list[Key] = list(zip(*keys, strict=True)) if keys else [()] * len(self.rows)
        return Read(name, column, list(map(sheet.index.get, wanted)), sheet.key_names, wanted)

    def _matches(self, source: ast.expr) -> tuple[str, list[int], list[Span]]:
        """Finds the rows that share each position's keys. A total or average row matches every value of its key."""
        name = table_name(self.table, source)
        if (sheet := self.shapes.sheet(name)) is None:
            return name, [], [(0, 0)] * len(self.rows)
        named = [word.arg for word in source.keywords] if isinstance(source, ast.Call) else []
        columns = [
            [...] * len(self.rows)
            if values is None
            else values
            if key in named
            else [... if v in RESERVED else v for v in values]
            for key, values in zip(sheet.key_names, self._wanted(source, sheet.key_names), strict=True)
        ]
        patterns = list(zip(*columns, strict=True)) if columns else [()] * len(self.rows)
        found = {pattern: sheet.matching(pattern) for pattern in dict.fromkeys(patterns)}
        spans = dict(zip(found, pairwise(accumulate(map(len, found.values()), initial=0)), strict=True))
        return name, [row for rows in found.values() for row in rows], [spans[pattern] for pattern in patterns]

    def _narrowed(self, source: ast.expr, rows: Sequence[int], spans: Sequence[Span], part: Part) -> list[Span]:
        """Keeps the earlier or later rows of each range.

        They are in the order of the one key that the range leaves free, as in `table(age=ANY)`.
        """
        words = source.keywords if isinstance(source, ast.Call) else []
        (key,) = (str(word.arg) for word in words if isinstance(word.value, ast.Name) and word.value.id == ANY)
        if not rows:
            return list(spans)
        held = self.shapes.sheets[table_name(self.table, source)]
        values, own = [held.value(key, row) for row in rows], self.shapes.sheets[self.table.name]
        find = bisect_left if part == "earlier" else bisect_right
        cuts = (find(values, own.value(key, row), *span) for row, span in zip(self.rows, spans, strict=True))
        return [(cut, b) if part == "later" else (a, cut) for cut, (a, b) in zip(cuts, spans, strict=True)]


def _lacks(plan: Plan) -> list[bool]:
    """Tells, for each position, whether a plan refers to a row that isn't there."""
    if isinstance(plan, Read):
        return [row is None for row in plan.rows]
    return [isinstance(term, Missing) for term in plan.terms()]


def _column_of(node: ast.expr) -> ast.Attribute:
    while isinstance(node, ast.Call):
        node = node.args[0]
    assert isinstance(node, ast.Attribute), f"{ast.unparse(node)} is not a column"
    return node
