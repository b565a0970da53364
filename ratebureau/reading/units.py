"""Reads what a title, a heading or a row of units says that amounts are counted in."""

import re
from collections.abc import Sequence

_S = "['’]?s"
# By power of ten. "$1 million" and "limited to $500,000" are amounts, and say nothing of the unit.
_WORDS = {3: "thousand", 6: "million", 9: "billion", 2: "hundred"}
_SCALES: dict[int | None, str] = {
    power: rf"(?<!\d ){word}s\b|(?:\bin|\$|\busd|\(|^) ?{word}(?![a-z]| (?!dollars|usd|us\b)[a-z])"
    for power, word in _WORDS.items()
}
_SCALES[6] += rf"|(?:\$|\busd) ?(?:mm|mn|mil)\b|\(mm\)|\bmusd\b|(?<![\d,.])0{{3}},0{{3}}(?:{_S})?(?!\d|,\d)"
_SCALES[3] += (
    rf"|(?:\$|\busd) ?k\b|\bk ?\$|\(k\)|\b[kt]usd\b|(?<![\d,.])(?<!\d[ '’])1,?000{_S}\b"
    rf"|(?:\b(?:x|in|units of)|×|÷) ?\$?1,?000\b(?![,.]\d| (?!dollars)[a-z])"
    rf"|(?<![\d,.])(?<!\d[ '’])(?:(?<=[$('’])|(?<=\$ )|(?<=usd )|(?<=usd)|(?<=in )|(?=000(?:{_S}| omitted)))"
    rf"000(?:{_S})?\b(?![,.]\d)"
)
_SCALES[-2] = r"(?<!and )(?<!\d )\bcents\b|\bpennies\b|(?<!\d)¢"
_SCALES[None] = r"(?:\$|\busd) ?m\b|\(m\)"  # Thousands to some insurers, and millions to others.
_PATTERNS = {power: re.compile(pattern) for power, pattern in sorted(_SCALES.items(), key=lambda pair: pair[0] != 6)}

_SCALE_WORD = rf"(?:thousand|million|billion|hundred)s?|cents|(?:x ?)?(?:1,?)?000(?:,000)?(?:{_S})?|[kt]usd|k|mm?|mn"
_UNIT_WORD = rf"(?:{_SCALE_WORD}|in|of|omitted|whole|us|usd|dollars?|percent|pct)(?![a-z\d])"
_GAP = r"[\s_,()\[\]$%'’¢]"
_SUFFIX = re.compile(rf"(?:{_GAP}+{_UNIT_WORD}){{1,5}}{_GAP}*$", re.IGNORECASE)
_OTHER_UNIT = r"(?:counts?|number|no\.|#|claims|policies|years?|months|date|code|ratio|factor|text|[ymd/-]{4,10})"
_UNIT = re.compile(rf"(?:{_GAP}|{_UNIT_WORD}|{_OTHER_UNIT})+", re.IGNORECASE)
_LONGEST_HEADING = 200


def stated_scale(text: str) -> tuple[int | None, str] | None:
    """Finds the scale that a text states, as a power of ten and the words for it. The power of "$M" is None."""
    text = " ".join(text.lower().replace("_", " ").split())
    for power, pattern in _PATTERNS.items():
        if (said := pattern.search(text)) and not text[: said.start()].endswith(("not in ", "not ", "per ")):
            return power, "$" * text[: said.start()].endswith("$") + said[0].strip("( ")
    return None


def split_heading(heading: str) -> tuple[str, str]:
    """Splits a heading such as "Paid medical ($000)" into its name and its unit."""
    unit = _SUFFIX.search(heading) if len(heading) < _LONGEST_HEADING else None
    return (heading[: unit.start()], unit[0]) if unit else (heading, "")


def unit_scale(unit: str) -> tuple[int | None, str] | None:
    """Finds the scale in a text that is known to be a unit, where a bare "000" or "k" counts too."""
    return stated_scale(unit) or stated_scale(f"({re.sub(r'^1,?(?=000$)', '', unit.strip(' _'))})")


def is_units_row(cells: Sequence[str]) -> bool:
    """Tells whether a row under the header gives the columns' units, or their numbers."""
    given = [cell for cell in cells if cell]
    if set(given) == {"-"}:
        return len(given) < len(cells)
    if given[:2] == ["(1)", "(2)"]:
        return all(re.match(r"\(\d+\)", cell) for cell in given)
    units = [
        cell for cell in given if len(cell) < 40 and _UNIT.fullmatch(cell) and not re.fullmatch(r"[1,0]+|-+", cell)
    ]
    others = [cell for cell in given if cell not in units and cell != "000"]
    return len(units) > len(others) and not any(re.search(r"\d", cell) for cell in others)
