"""Settles what a file's dollars are counted in, from filing.toml and from what the file says of itself."""

import re
from collections.abc import Iterator, Mapping
from math import log10

import polars as pl

from ratebureau.findings import Finding, Severity, suggest
from ratebureau.reading.headers import UNITS
from ratebureau.reading.numbers import is_fraction
from ratebureau.reading.parts import Part
from ratebureau.reading.source import Source, in_words
from ratebureau.reading.units import stated_scale, unit_scale

ANOTHER_SCALE = "another scale"
_PERCENT = re.compile("%|percent|pct", re.IGNORECASE)


def dollar_columns(source: Source) -> list[str]:
    """Lists the columns that hold dollars, which are the only ones that a scale applies to."""
    return [column.name for column in source.columns if column.kind.style == "dollars"]


def powers_of(part: Part) -> tuple[dict[str, int], list[Finding]]:
    """Returns the power of ten of each scaled column, from filing.toml or else its heading, with notes that say so."""
    source, given = part.source, part.source.reading.scale
    dollars = dollar_columns(source)
    scales = given if isinstance(given, dict) else dict.fromkeys(dollars, given) if given else {}
    for name in sorted(scales.keys() - set(dollars)):
        message = f"The file's scale in filing.toml names {name}, which is not one of its columns of dollars."
        raise source.refusal("fault in filing.toml", message, suggest(name, dollars))
    powers = {name: round(log10(scale)) for name, scale in scales.items()}
    for column in source.columns:
        if column.kind.numeric and column.name not in powers and (said := unit_scale(part.header.unit(column.name))):
            if column.name in dollars and said[0] is not None:
                powers[column.name] = said[0]
            elif column.name in dollars or column.kind.additive:
                advice = _advice(source, None) if column.name in dollars else "Deliver whole counts."
                message = f"The column's unit is given as '{said[1]}', a scale that can't be applied to it."
                raise source.refusal(ANOTHER_SCALE, message, advice, row=part.header.row, column=column.name)
    powers = {name: power for name, power in powers.items() if power}
    findings = []
    for power in sorted(set(powers.values())):
        names = in_words([name for name, own in powers.items() if own == power], 12)
        message = f"As {'filing.toml' if given else 'the header'} says, {names} were multiplied by {_scale(power)}."
        findings.append(source.finding("note", "scale applied", message))
    return powers, findings


def stated_elsewhere(
    part: Part, powers: Mapping[str, int], text: str, where: str, row: int | None
) -> Iterator[Finding]:
    """Yields a finding if a title or a note gives a scale. Only filing.toml can say which columns it means."""
    source, said = part.source, stated_scale(text)
    if said and dollar_columns(source) and source.reading.scale is None and said[0] not in powers.values():
        severity: Severity = "error" if row or where.startswith("The sheet's") else "warning"
        message = f"{where} gives amounts in '{said[1]}', not in dollars."
        yield source.finding(severity, ANOTHER_SCALE, message, _advice(source, said[0]), row=row, value=text[:80])


def stated_in_cells(part: Part, powers: Mapping[str, int], frame: pl.DataFrame, row: int) -> Iterator[Finding]:
    """Yields a finding if a column of units gives a scale, or if a column headed % has numbers with no %."""
    source = part.source
    for unit in frame[UNITS].cast(pl.String).drop_nulls().unique().sort().head(50) if UNITS in frame else ():
        if said := unit_scale(unit):
            yield from stated_elsewhere(part, powers, f"({said[1]})", "A column of units", row)
    for column in source.columns:
        if is_fraction(column.kind) and column.name in frame and _PERCENT.search(part.header.unit(column.name)):
            cells = frame[column.name].cast(pl.String)
            # A workbook stores 5% as 0.05.
            bare = cells.str.replace(",", ".").cast(pl.Float64, strict=False).abs() > (0 if part.delimiter else 1)
            if bare.any():
                message = "The heading says percent, but a number with no % is read as a fraction: 0.5 is 50%."
                advice = "If these are percentages, write them with a % sign."
                yield source.finding("warning", ANOTHER_SCALE, message, advice, row=part.header.row, column=column.name)


def _scale(power: int) -> str:
    return f"{10.0**power:f}".rstrip("0").rstrip(".")


def _advice(source: Source, power: int | None) -> str:
    scale = "1000" if power is None else _scale(power)
    return (
        f"{source.how_to_set(f'scale = {scale}' + ' or 1000000' * (power is None))} If only some columns are meant, "
        f"name them: scale = {{ {dollar_columns(source)[-1]} = {scale} }}. If all are in dollars after all, scale = 1."
    )
