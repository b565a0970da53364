"""Compares a filing's figures with those in its published.csv, at the digits that were printed."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from ratebureau.columns import VERBATIM, Column
from ratebureau.exhibits.sheet import Sheet
from ratebureau.filing.folder import Filing
from ratebureau.findings import CheckResult, FilingError, Finding
from ratebureau.output.figures import figures
from ratebureau.output.results import Results, Tie
from ratebureau.printing import to_places
from ratebureau.reading.numbers import readings
from ratebureau.reading.reader import listed, read_batches
from ratebureau.reading.source import ROW, Source
from ratebureau.reports.provenance import tie_out_summary

TIE_OUT = "tie_out"
_COLUMNS = [Column(name, name, VERBATIM, optional=name == "row") for name in ("table", "row", "column", "value")]


def tie_out(filing: Filing, path: Path, sheets: Mapping[str, Sheet]) -> tuple[list[Tie], list[Finding]]:
    """Compares each published figure with the filing's, and warns of each that differs or can't be read."""
    source = Source.of(filing, path, TIE_OUT, _COLUMNS)
    rows, faults = [], []
    try:
        for batch in read_batches(source, keys=()):
            rows += batch.sound.to_dicts()
            faults += [found for found in listed(batch.findings) if found.severity == "error"]
    except FilingError as error:
        faults += error.findings
    findings = [replace(fault, severity="warning") for fault in faults]
    named = {row["table"].casefold() for row in rows}
    cited = {name: sheet for name, sheet in sheets.items() if name in named}
    ours = {tuple(map(str.casefold, figure[:3])): figure[3] for figure in figures(cited)}
    mark = "," if any(list(readings(row["value"])) == [","] for row in rows) else "."
    ties = []
    for row in rows:
        names = (row["table"], (row["row"] or "").removeprefix("'"), row["column"])
        printed, value = _printed(row["value"], mark), ours.get(tuple(map(str.casefold, names)))
        shown = None if value is None or printed is None else to_places(value, -int(printed.as_tuple().exponent))
        ties.append(
            Tie(
                *names,
                row["value"],
                "" if shown is None else f"{shown:f}",
                shown is not None and shown == printed,
            )
        )
        if not ties[-1].agrees:
            said = (
                "is not a number"
                if printed is None
                else "is not in this filing"
                if shown is None
                else f"comes to {shown:f}"
            )
            message = f"{' '.join(filter(None, names))} {said}."
            place = {"row": row[ROW], "column": "value", "value": row["value"]}
            findings.append(source.finding("warning", "differs from the published figure", message, **place))
    return ties, [replace(found, table=TIE_OUT) for found in findings]


def tie_out_check(results: Results) -> CheckResult:
    has_faults = any(group.firsts[0].table == TIE_OUT for group in results.findings)
    return CheckResult(TIE_OUT, bool(results.ties) and not has_faults, tie_out_summary(results))


def _printed(text: str, mark: str) -> Decimal | None:
    """Reads a published figure as a decimal with exactly the places that were printed."""
    if (value := readings(text).get(mark)) is None:
        return None
    digits, _, power = text.lower().partition("e")
    places = sum(map(str.isdigit, digits.partition(mark)[2])) + 2 * text.count("%")
    return to_places(value, min(12, places - int(power.strip("%) ") or 0)))
