"""Shows one measure's triangle as a heat map, with its averages, its selections and its tail."""

from collections.abc import Iterator, Mapping
from statistics import median

from pipelines.review.changes import TAIL
from pipelines.review.desk import Desk
from pipelines.review.documents import value_at
from pipelines.review.selections import EXCLUDED, SELECTED, rows_of
from pipelines.review.typed import shown
from pipelines.review.views.forms import field
from pipelines.review.views.parts import Query, Shown, chosen, pictures, texts, value_in
from ratebureau.columns import FACTOR, MEASURE
from ratebureau.exhibits.sheet import Key
from ratebureau.printing import show

NEEDS = "development_factors"
_SHADES = 3  # On each side of the median.
_LEAST_SPREAD = 0.01  # Or the last digit of an old age would glow like a real swing.


def view(desk: Desk, query: Query) -> Shown:
    sheets, factors = desk.state.sheets, desk.state.sheets[NEEDS]
    measures = {measure: show(MEASURE, measure) for measure in factors.distinct("measure")}
    measure = chosen(query, "measure", measures, "paid_indemnity")
    *ages, last = [age for own, age in factors.rows if own == measure]
    selected, before = (texts(own.sheets.get(NEEDS), "selected", measure) for own in (desk.state, desk.saved))
    typed, to_ultimate = rows_of(desk.state.tables.get(SELECTED)), texts(factors, "to_ultimate", measure)
    return {
        "measures": measures,
        "measure": measure,
        "ages": ages,
        "last": last,
        "years": _triangle(desk, measure, ages),
        "averages": list(_averages(desk, measure, ages)),
        "selected": [
            {
                "age": age,
                "text": selected[measure, age],
                "saved": before.get((measure, age), "none"),
                "is_typed": value_in(factors, "basis", measure, age) == "selected",
                "reason": typed.get((measure, age), {}).get("reason") or "",
            }
            for age in ages
        ],
        "tail_text": selected[measure, last],
        "to_ultimate": [to_ultimate[measure, age] for age in (*ages, last)],
        "settings": [field(desk, f"financial_calls.{name}") for name in ("average", "latest", "exclude_high_low")],
        "tail": _tail(desk, measure) if "selected_tails" in sheets else None,
    }


def _triangle(desk: Desk, measure: str, ages: list[int]) -> dict[int, list[Shown | None]]:
    if (sheet := desk.state.sheets.get("link_ratios")) is None:
        return {}
    ratios, out = texts(sheet, "ratio", measure), rows_of(desk.state.tables.get(EXCLUDED))
    heat = _heat({keys: ratio for keys in ratios if (ratio := value_in(sheet, "ratio", *keys)) is not None})

    def cell(keys: Key) -> Shown:
        return {
            "age": keys[-1],
            "text": ratios[keys] or "n/a",
            "heat": heat.get(keys, 0),
            "is_out": keys in out,
            "reason": out.get(keys, {}).get("reason") or "",
            "is_changed": (EXCLUDED, keys) in desk.state.proposal.rows,
        }

    years = dict.fromkeys(year for _, year, _ in ratios)
    return {year: [cell(keys) if (keys := (measure, year, age)) in ratios else None for age in ages] for year in years}


def _heat(ratios: Mapping[Key, float]) -> dict[Key, int]:
    """Grades each ratio by its distance from the median of its age, as a share of the farthest."""
    by_age: dict[int, dict[Key, float]] = {}
    for keys, ratio in ratios.items():
        by_age.setdefault(keys[-1], {})[keys] = ratio
    heat: dict[Key, int] = {}
    for own in by_age.values():
        middle = median(own.values())
        spread = max(_LEAST_SPREAD, *(abs(ratio - middle) for ratio in own.values()))
        heat |= {keys: round(_SHADES * (ratio - middle) / spread) for keys, ratio in own.items()}
    return heat


def _averages(desk: Desk, measure: str, ages: list[int]) -> Iterator[Shown]:
    factors, averages = desk.state.sheets[NEEDS], desk.state.sheets.get("link_ratio_averages")
    lines = [(averages, line.name, line.label) for line in averages.columns if line.printed] if averages else []
    for sheet, name, label in [*lines, (factors, "average", "Default average")]:
        own = texts(sheet, name, measure)
        cells = [
            {"age": age, "text": own.get((measure, age)), "is_chosen": value_in(factors, "basis", measure, age) == name}
            for age in ages
        ]
        if given := [cell["age"] for cell in cells if cell["text"]]:
            yield {"name": "" if sheet is factors else name, "label": label, "cells": cells, "ages": given}


def _tail(desk: Desk, measure: str) -> Shown:
    sheets, fit = desk.state.sheets, f"{TAIL}_fits.{measure}"
    tails, curves = sheets["selected_tails"], sheets.get("tail_fits")
    basis, fitted = value_in(tails, "basis", measure), texts(curves, "r_squared", measure)
    evidence = [
        {
            "name": "bridge" if name == "implied" else name,
            "label": tails.headings[name].label,
            "text": text,
            "r_squared": fitted.get((measure, name), ""),
            "is_curve": (measure, name) in fitted or name == "implied",
            "is_chosen": basis == ("bridge" if name == "implied" else name),
        }
        for name in ("exponential", "inverse_power", "implied", "prior")
        if (text := texts(tails, name, measure).get((measure,)))
    ]
    kind, _, part = measure.partition("_")
    charts = pictures(sheets, "tail_fits", int(kind == "incurred")) if fitted else []
    has_fit = value_at(desk.state.document, fit) is not None
    return {
        "evidence": evidence,
        "is_none": basis == "none",
        "typed": shown(FACTOR, value_at(desk.state.document, f"{TAIL}.{measure}")),
        "saved": texts(desk.saved.sheets.get("selected_tails"), "tail", measure).get((measure,), ""),
        "settings": [field(desk, f"{fit}.{name}") for name in ("from_age", "years") if has_fit and basis != "bridge"],
        "reasoned": field(desk, f"{fit}.curve" if has_fit and basis != "selected" else f"{TAIL}.{measure}"),
        "charts": [chart for chart in charts if chart.caption.lower().startswith(part)],
    }
