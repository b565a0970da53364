"""Puts a line's formula into words, for footnotes."""

import ast
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ratebureau.exhibits.binding import SYMBOLS
from ratebureau.exhibits.display import lower_first
from ratebureau.exhibits.formulas import ANY, OTHERWISE, cases, parse, references, table_name
from ratebureau.exhibits.tables import SAME, Exhibit, Line
from ratebureau.exhibits.terms import AGGREGATES

SIGNS = {"*": "×", "-": "−", "<>": "≠", "<=": "≤", ">=": "≥"}
SUMMARY_ROW = "in the summary row, "
PRECEDENCE = {"or": 1, "and": 2, "+": 4, "-": 4, "*": 5, "/": 5, "^": 6}
COMPARISON, ATOM = 3, 9
PHRASES = {
    "given": "{} is given",
    "new_year": "1 January of {}",
    "year_later": "a year after {}",
    "years_between": "years from {} to {}",
}
RANGES = {"min": "least", "max": "greatest"}
ENDS = {"min": "first", "max": "last"}


class Described(NamedTuple):
    label: str
    is_key: bool
    cited: str = ""  # The exhibit that prints it, if that is another.


Describe = Callable[[str, str], Described]  # From a table's name and a column's.


def in_words(exhibit: Exhibit, line: Line, describe: Describe, held: Container[str]) -> str:
    """`held` names the filing's tables. A fallback on any other goes unsaid."""
    writer = _Writer(exhibit, describe, held)
    sentences: list[str] = []
    for condition, formula in cases(line).items():
        text = writer.text(parse(formula))
        if condition != OTHERWISE:
            text = f"where {writer.text(parse(condition))}: {text}"
        elif sentences:
            text = f"otherwise {text}"
        sentences.append(text)
    if line.total and line.total not in (SAME, f"sum({line.name})"):
        total = writer.text(parse(line.total))
        sentences.append(f"{SUMMARY_ROW}{total}" if sentences else total)
    return "; ".join(sentences)


@dataclass(frozen=True)
class _Writer:
    exhibit: Exhibit
    describe: Describe
    held: Container[str]
    loops: Mapping[str, str] = field(default_factory=dict)

    def text(self, node: ast.expr, within: int = 0) -> str:
        text, precedence = self._phrase(node)
        return f"[{text}]" if precedence < within else text

    def _phrase(self, node: ast.expr) -> tuple[str, int]:
        match node:
            case ast.Constant(value=value):
                return "blank" if value is None else str(value).replace("_", " "), ATOM
            case ast.Name(id=column):
                line = next((line for line in self.exhibit.lines if line.name == column), None)
                if line and line.number and line.printed:
                    return f"({line.number})", ATOM
                return lower_first(self.describe(self.exhibit.name, column).label), ATOM
            case ast.Attribute(value=source, attr=column):
                return self._reference(source, column), ATOM
            case ast.BinOp(ast.Constant(value=str(word)), ast.Add(), right):
                return f"{word.strip('_')} {self.text(right)}", ATOM
            case ast.BinOp(left, sign, right):
                symbol = SYMBOLS[type(sign)]
                level = PRECEDENCE[symbol]
                return (
                    f"{self.text(left, level)} {SIGNS.get(symbol, symbol)} {self.text(right, level + 1)}",
                    level,
                )
            case ast.UnaryOp(ast.USub(), operand):
                return f"−{self.text(operand, ATOM)}", ATOM
            case ast.UnaryOp(_, ast.Call(ast.Name(id="given"), [operand])):
                return f"{self.text(operand)} is blank", COMPARISON
            case ast.UnaryOp(_, operand):
                return f"not {self.text(operand, ATOM)}", COMPARISON
            case ast.Compare(left, [ast.In()], [ast.Tuple(elts=options)]):
                return f"{self.text(left)} is {' or '.join(map(self.text, options))}", COMPARISON
            case ast.Compare(left, [sign], [right]):
                symbol = SYMBOLS[type(sign)]
                return f"{self.text(left, 4)} {SIGNS.get(symbol, symbol)} {self.text(right, 4)}", COMPARISON
            case ast.BoolOp(kind, operands):
                word = "or" if isinstance(kind, ast.Or) else "and"
                return f" {word} ".join(self.text(o, PRECEDENCE[word]) for o in operands), PRECEDENCE[word]
            case ast.IfExp(test, body, orelse):
                return f"{self.text(body, 1)} if {self.text(test)}, else {self.text(orelse)}", 0
            case ast.Call(ast.Name(id=function), arguments):
                return self._call(function, arguments)
        raise SyntaxError(f"{self.exhibit.name}: {ast.unparse(node)} is not a formula")

    def _call(self, function: str, arguments: list[ast.expr]) -> tuple[str, int]:
        name = RANGES.get(function, function)
        match arguments:
            case [ast.GeneratorExp(body, [ast.comprehension(ast.Name(id=item), source, filters)])]:
                inner = replace(self, loops={**self.loops, item: table_name(self.exhibit, source)})
                where = "".join(f" where {inner.text(test)}" for test in filters)
                return f"{name} of [{inner.text(body)}{self._row(source)}{where}]", ATOM
            case [ast.Attribute(source, column)] if function in ENDS and self._described(source, column).is_key:
                return f"the {ENDS[function]} {lower_first(self._described(source, column).label)}", ATOM
            case [only] if function in AGGREGATES:
                return f"{name} of {self.text(only)}", ATOM
            case [choice, *fallbacks] if function == "first":
                arguments = [choice, *filter(self._is_held, fallbacks)]
        texts = [self.text(argument, 5 if function in PHRASES else 1) for argument in arguments]
        if function == "first":
            return " if given, else ".join(texts), 0
        if function == "round":
            return f"{texts[0]}, rounded to {unit(ast.literal_eval(arguments[1]))}", 0
        if function in PHRASES:
            return PHRASES[function].format(*texts), COMPARISON
        return f"{name}{' of ' if function in RANGES else ''}[{', '.join(texts)}]", ATOM

    def _is_held(self, node: ast.expr) -> bool:
        read = (self.loops.get(table, table) for table, _ in references(self.exhibit, ast.unparse(node)))
        return all(table == self.exhibit.name or table in self.held for table in read)

    def _described(self, source: ast.expr, column: str) -> Described:
        name = table_name(self.exhibit, source)
        return self.describe(self.loops.get(name, name), column)

    def _reference(self, source: ast.expr, column: str) -> str:
        label, is_key, cited = self._described(source, column)
        text, looped = lower_first(label), self.loops.get(table_name(self.exhibit, source))
        if looped == self.exhibit.name or (looped and any(key.label == label for key in self.exhibit.keys)):
            return f"each row's {text}"
        return f"{text}{self._row(source)}{f' ({cited})' if cited and not is_key else ''}"

    def _row(self, source: ast.expr) -> str:
        words = source.keywords if isinstance(source, ast.Call) else []
        named = dict.fromkeys(self._key(str(word.arg), word.value) for word in words)
        return f" for {' and '.join(named)}" if named else ""

    def _key(self, name: str, node: ast.expr) -> str:
        key = name.replace("_", " ")
        if isinstance(node, ast.Name) and node.id == ANY:
            return f"every {key}"
        value = self.text(node)
        match node:
            case ast.Name(id=word) if word == name:
                return f"the same {value}"
            case ast.BinOp(ast.Name(id=word) as own, sign, ast.Constant(value=1)) if word == name:
                return f"the {'next' if isinstance(sign, ast.Add) else 'previous'} {self.text(own)}"
            case ast.Constant(value=str()) | ast.Call(ast.Name(id="min" | "max"), [ast.Attribute()]):
                return value
        return value if value.startswith(key) else f"{key} = {value}"


def unit(places: int) -> str:
    return f"the nearest {10**-places:,}" if places <= 0 else f"{places} places"
