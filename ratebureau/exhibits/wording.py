"""Puts a line's formula into words, for footnotes."""

import ast
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import NamedTuple

from ratebureau.exhibits.display import lower_first
from ratebureau.exhibits.formulas import ANY, OTHERWISE, SYMBOLS, cases, parse, references, table_name
from ratebureau.exhibits.tables import SAME, Exhibit, Line
from ratebureau.exhibits.vocabulary import ATOM, COMPARISON, NARROWING, PRODUCT, SIGNS, WORDS, RangeWord
from ratebureau.exhibits.writing import filled_in

SUMMARY_ROW = "in the summary row, "
_ENDS = {"min": "first", "max": "last"}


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
            case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]) if type(sign) in SYMBOLS:
                own = SIGNS[SYMBOLS[type(sign)]]
                return own.printed.format(self.text(left, own.level), self.text(right, own.level + 1)), own.level
            case ast.UnaryOp(ast.USub(), operand):
                return f"−{self.text(operand, ATOM)}", ATOM
            case ast.UnaryOp(_, ast.Call(ast.Name(id="given"), [operand])):
                return f"{self.text(operand)} is blank", COMPARISON
            case ast.UnaryOp(_, operand):
                return f"not {self.text(operand, ATOM)}", COMPARISON
            case ast.Compare(left, [ast.In()], [ast.Tuple(elts=options)]):
                return f"{self.text(left)} is {' or '.join(map(self.text, options))}", COMPARISON
            case ast.BoolOp(kind, operands):
                name = "or" if isinstance(kind, ast.Or) else "and"
                return f" {name} ".join(self.text(o, WORDS[name].level) for o in operands), WORDS[name].level
            case ast.IfExp(test, body, orelse):
                return WORDS["if"].printed.format(self.text(test), self.text(body, 1), self.text(orelse)), 0
            case ast.GeneratorExp(body, [ast.comprehension(ast.Name(id=item), source, filters)]):
                inner = replace(self, loops={**self.loops, item: table_name(self.exhibit, source)})
                where = "".join(f" where {inner.text(test)}" for test in filters)
                return f"[{inner.text(body)}{self._row(source)}{where}]", ATOM
            case ast.Call(ast.Name(id=name), arguments) if name in NARROWING:
                return filled_in(NARROWING[name], arguments, self.text, 0), ATOM
            case ast.Call(ast.Name(id=name), arguments):
                return self._call(name, arguments)
        raise SyntaxError(f"{self.exhibit.name}: {ast.unparse(node)} is not a formula")

    def _call(self, name: str, arguments: list[ast.expr]) -> tuple[str, int]:
        word = WORDS[name]
        match arguments:
            case [ast.Attribute(source, column)] if name in _ENDS and self._described(source, column).is_key:
                return f"the {_ENDS[name]} {lower_first(self._described(source, column).label)}", ATOM
            case [choice, *fallbacks] if name == "first":
                texts = [self.text(argument, 1) for argument in (choice, *filter(self._is_held, fallbacks))]
                return reduce(word.printed.format, texts), 0
            case [value, places] if name == "round":
                return word.printed.format(self.text(value, 1), unit(ast.literal_eval(places))), 0
            case [_, _, *_] if isinstance(word, RangeWord) and word.takes_a_list:
                return word.printed.format(f"[{', '.join(self.text(argument, 1) for argument in arguments)}]"), ATOM
        is_short = isinstance(word, RangeWord) and word.takes_a_list
        return filled_in(word.printed, arguments, self.text, PRODUCT), ATOM if is_short else word.level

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
