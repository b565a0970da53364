"""Puts a line's formula into words, for footnotes and for the lineage graph."""

import ast
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from ratebureau.exhibits.binding import SYMBOLS
from ratebureau.exhibits.display import lower_first
from ratebureau.exhibits.formulas import ANY, OTHERWISE, cases, parse, table_name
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

# A table's and a column's name → the column's label, and where it is printed.
Describe = Callable[[str, str], tuple[str, str]]


def in_words(exhibit: Exhibit, line: Line, describe: Describe) -> str:
    writer = _Writer(exhibit, describe)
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
                return lower_first(self.describe(self.exhibit.name, column)[0]), ATOM
            case ast.Attribute(value=source, attr=column):
                return self._reference(source, column), ATOM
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
            case [only] if function in AGGREGATES:
                return f"{name} of {self.text(only)}", ATOM
        texts = [self.text(argument, 4 if function in PHRASES else 1) for argument in arguments]
        if function == "first":
            return " if given, else ".join(texts), 0
        if function == "round":
            return f"{texts[0]}, rounded to {unit(ast.literal_eval(arguments[1]))}", 0
        if function in PHRASES:
            return PHRASES[function].format(*texts), COMPARISON
        return f"{name}{' of ' if function in RANGES else ''}[{', '.join(texts)}]", ATOM

    def _reference(self, source: ast.expr, column: str) -> str:
        name = table_name(self.exhibit, source)
        label, printed_in = self.describe(self.loops.get(name, name), column)
        text = lower_first(label)
        if self.loops.get(name) == self.exhibit.name:
            return f"each row's {text}"
        elsewhere = printed_in and printed_in != self.exhibit.exhibit
        return f"{text}{self._row(source)}{f' ({printed_in})' if elsewhere else ''}"

    def _row(self, source: ast.expr) -> str:
        named = []
        for word in source.keywords if isinstance(source, ast.Call) else ():
            key = str(word.arg).replace("_", " ")
            if isinstance(word.value, ast.Name) and word.value.id == ANY:
                named.append(f"every {key}")
            elif isinstance(word.value, ast.Constant) and isinstance(word.value.value, str):
                named.append(self.text(word.value))
            elif (value := self.text(word.value)).startswith(key):
                named.append(value)
            else:
                named.append(f"{key} = {value}")
        return f" for {' and '.join(named)}" if named else ""


def unit(places: int) -> str:
    return f"the nearest {10**-places:,}" if places <= 0 else f"{places} places"
