"""Puts a formula into a bureau's words, as it applied to some rows of this filing."""

import ast
from dataclasses import dataclass
from functools import cache
from typing import cast

from ratebureau.exhibits.branches import Branches, is_blank, outcomes
from ratebureau.exhibits.formulas import ANY, SYMBOLS, table_name
from ratebureau.exhibits.sheet import Heading, Sheet
from ratebureau.exhibits.vocabulary import ATOM, COMPARISON, NARROWING, PRODUCT, SIGNS, SUM, WORDS, RangeWord
from ratebureau.exhibits.writing import Phrase, filled_in
from ratebureau.printing import lower_first, show

_GUARD = 6  # Rounding to so many places only clears away binary's noise.
_ENDS = {"min": ("first", "lesser"), "max": ("last", "greater")}
_COMPARED = {"=": "of", "<>": "other than", "<": "below", "<=": "up to", ">": "above", ">=": "at or above"}


@cache
def unit(places: int) -> str:
    return f"the nearest {10**-places:,}" if places <= 0 else f"{places} places"


def listed(texts: list[str], link: str = "and") -> str:
    return f" {link} ".join(filter(None, (", ".join(texts[:-1]), *texts[-1:])))


@dataclass(frozen=True)
class Wording:
    """Words a formula whose choices are already made, as `Branches.taken` gives it."""

    rows: Branches

    def text(self, node: ast.expr, within: int = 0) -> str:
        text, precedence = self._phrase(node)
        return f"[{text}]" if precedence < within else text

    @property
    def _own(self) -> Sheet:
        return self.rows.shapes.sheets[self.rows.table.name]

    def _phrase(self, node: ast.expr) -> Phrase:
        if outcomes(node) != [node]:
            return self._ways(node)
        match node:
            case ast.Constant(value=int(number) | float(number)):
                return f"{number:,}", ATOM
            case ast.Constant(value=value):
                return "none" if value is None else str(value).replace("_", " "), ATOM
            case ast.Name(id=column):
                return self._line(self._own.headings[column]), ATOM
            case ast.Attribute(value=source, attr=column):
                return self._reference(source, column)
            case ast.BinOp(ast.Constant(value=str(word)), ast.Add(), right):
                return f"{word.strip('_')} {self.text(right)}", ATOM
            case ast.BinOp(
                ast.Call(ast.Name(id="round"), [ast.BinOp(value, ast.Div(), step), ast.Constant(value=0)]),
                ast.Mult(),
                again,
            ) if ast.dump(step) == ast.dump(again):
                return f"{self.text(value, 1)}, to the nearest {self.text(step, ATOM)}", 0
            case ast.BinOp(ast.Attribute(one, column), ast.Add(), ast.Attribute(other, same)) if (
                column == same and self._sheet(one) is self._sheet(other) and self._row(one) and self._row(other)
            ):
                return f"{self._reference(one, column)[0]} plus {self._row(other).removeprefix(' for ')}", SUM
            case ast.BinOp(left, sign, right):
                own = SIGNS[SYMBOLS[type(sign)]]
                return own.printed.format(self.text(left, own.level), self.text(right, own.level + 1)), own.level
            case ast.UnaryOp(ast.USub(), operand):
                return f"−{self.text(operand, ATOM)}", ATOM
            case ast.Compare() | ast.BoolOp() | ast.UnaryOp() | ast.Call(ast.Name(id="given" | "agree")):
                return f"has {self._having(node)}", COMPARISON
            case ast.GeneratorExp(body, [loop]):
                return self._loop(body, loop)
            case ast.Call(ast.Name(id="latest"), [inner, count]):
                counts = self.rows.labels(count)
                if counts == {None}:
                    return self._phrase(inner)
                many = str(*counts) if len(counts) == 1 else self.text(count)
                return NARROWING["latest"].format(self.text(inner), many), ATOM
            case ast.Call(ast.Name(id=name), arguments) if name in NARROWING:
                return filled_in(NARROWING[name], arguments, self.text, 0), ATOM
            case ast.Call(ast.Name(id=name), arguments):
                return self._call(name, arguments)
        raise SyntaxError(f"{self._own.name}: {ast.unparse(node)} is not a formula")

    def _call(self, name: str, arguments: list[ast.expr]) -> Phrase:
        word = WORDS[name]
        match arguments:
            case [ast.Attribute(source, column)] if name in _ENDS and (sheet := self._sheet(source)):
                if column in sheet.key_names:
                    return f"the {_ENDS[name][0]} {lower_first(sheet.headings[column].label)}", ATOM
            case [ast.Call(ast.Name(id="max"), [value, least]), most] if name == "min":
                return f"{self.text(value, 1)}, held between {self.text(least, 1)} and {self.text(most, 1)}", 0
            case [value, ast.Constant(value=int(decimals))] if name == "round" and decimals >= _GUARD:
                return self._phrase(value)
            case [value, places] if name == "round":
                return word.printed.format(self.text(value, 1), unit(int(cast(float, self.rows.figures(places)[0])))), 0
            case [_, _, *more] if isinstance(word, RangeWord) and word.takes_a_list:
                texts = listed([self.text(argument, PRODUCT) for argument in arguments])
                form = f"{_ENDS[name][1]} of {{0}}" if name in _ENDS and not more else word.printed
                return f"the {form.format(texts)}", COMPARISON
        return filled_in(word.printed, arguments, self.text, PRODUCT), word.level

    def _ways(self, node: ast.expr) -> Phrase:
        """Words each way that the items of a range went at a choice."""
        taken = self.rows.grouped(self.rows.taken(node))
        ways = dict(Wording(rows)._phrase(way) for way, rows in taken if not is_blank(way))
        return next(iter(ways.items())) if len(ways) == 1 else (listed(list(ways), "or") or "none", 0)

    def _loop(self, body: ast.expr, loop: ast.comprehension) -> Phrase:
        items, tests = self.rows.within(loop)
        text, level = Wording(items)._ways(body)
        text = f"[{text}]" if level < ATOM else text
        having = listed([Wording(items)._having(test) for test in tests])
        rows = f"{self._row(loop.iter)}{f' with {having}' if having else ''}"
        return f"{text}{rows}", ATOM

    def _having(self, test: ast.expr) -> str:
        """Words the test that the rows of a range have passed."""
        match test:
            case ast.Compare(left, [ast.In()], [ast.Tuple(elts=options)]):
                return f"{self.text(left)} of {listed(list(map(self.text, options)), 'or')}"
            case ast.Compare(left, [sign], [right]):
                return f"{self.text(left)} {_COMPARED[SYMBOLS[type(sign)]]} {self.text(right)}"
            case ast.BoolOp(kind, operands):
                return listed(list(map(self._having, operands)), "or" if isinstance(kind, ast.Or) else "and")
            case ast.UnaryOp(ast.Not(), operand):
                return f"no {self._having(operand)}"
            case ast.Call(ast.Name(id="given"), [operand]):
                return self.text(operand)
        return self.text(test)

    def _sheet(self, source: ast.expr) -> Sheet | None:
        name = table_name(self.rows.table, source)
        return self.rows.shapes.sheets.get(self.rows.loops[name][0] if name in self.rows.loops else name)

    def _line(self, line: Heading) -> str:
        return f"({line.number})" if line.number and line.printed else lower_first(line.label)

    def _reference(self, source: ast.expr, column: str) -> Phrase:
        if (sheet := self._sheet(source)) is None:
            return "none", ATOM
        line, row = sheet.headings[column], self._row(source)
        if sheet is self._own:
            text = self._line(line)
        elif not (sheet.exhibit and line.printed) or column in sheet.key_names:
            text = lower_first(line.label)
        elif line.number:
            text = f"{sheet.exhibit}, {'column' if sheet.keys and not sheet.across else 'line'} ({line.number})"
        else:
            text = f"{lower_first(line.label)} ({sheet.exhibit})"
        return f"{text}{row}", ATOM

    def _row(self, source: ast.expr) -> str:
        words = source.keywords if isinstance(source, ast.Call) else []
        headings = sheet.headings if (sheet := self._sheet(source)) else {}
        named = [self._key(headings[str(word.arg)], word.value) for word in words if word.arg in headings]
        return f" for {listed(kept)}" if (kept := [*filter(None, dict.fromkeys(named))]) else ""

    def _key(self, key: Heading, node: ast.expr) -> str:
        label = key_word(key)
        match node:
            case ast.Name(id=word) if word == ANY or word in self._own.key_names:
                return ""
            case ast.Attribute(ast.Name(id=item), word) if word == key.name and item in self.rows.loops:
                return ""
            case ast.BinOp(ast.Name(id=word), ast.Add() | ast.Sub() as sign, ast.Constant()) if word == key.name:
                return f"the {'next' if isinstance(sign, ast.Add) else 'previous'} {label}"
        found = self.rows.labels(node)
        if len(found) == 1 and found.isdisjoint((None, ...)):
            is_own = any(found == {self._own.value(own, row) for row in self.rows.rows} for own in self._own.key_names)
            return "" if is_own else name_key(key, *found)
        text, _ = self._ways(node)
        if isinstance(node, ast.Attribute | ast.Name) and label.split()[0] in text:
            return f"its {text}"
        return f"{label} {text}" if key.kind.numeric and label not in text else text


def key_word(key: Heading) -> str:
    return lower_first(key.label).removesuffix(" in months")


def name_key(key: Heading, value: object) -> str:
    """Names one value of a key, such as "medical", "2008" or "hazard group IV"."""
    text = show(key.kind, value)
    if text != value and isinstance(value, str) and key.kind.type != "date":
        return "the " * (value in ("total", "average")) + lower_first(text)
    return text if key.name.endswith("year") or key.kind.type == "date" else f"{key_word(key)} {text}"
