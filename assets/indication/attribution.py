"""Why the rate indication moved from one output to another."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations
from math import comb
from statistics import fmean
from typing import Any

from assets.indication.inputs import MEASURES
from ratebureau.exhibits.display import as_change, to_places
from ratebureau.exhibits.sheet import Sheets

CAUSES = (
    "Experience",
    "Frequency trend",
    "Severity trend",
    "Reforms",
    "Excess losses",
    "Expenses",
    "Benefits",
)
ROUNDING = "Rounding"


@dataclass(frozen=True)
class Attribution:
    before: float  # The indicated change in residual market rates, as a factor.
    after: float
    parts: dict[str, Decimal]  # They add up to the difference exactly.
    method = (
        "Each part is a Shapley value: the average, over every order in which the seven causes could change "
        "from A to B, of what that cause adds to the unrounded indication. Experience years are paired "
        "latest first. Rounding is what the exhibits' own rounding, and that of the parts, leaves over."
    )

    def lines(self) -> Iterator[tuple[str, str, bool]]:
        """Each line's label and text, and whether it is a total."""
        yield "Indicated change in residual market rates, A", as_change(self.before), True
        for cause, part in self.parts.items():
            yield cause, f"{part * 100:+.2f}%", False
        yield "Indicated change in residual market rates, B", as_change(self.after), True


def attribute(before: Sheets, after: Sheets) -> Attribution | None:
    if any("rate_level_changes" not in sheets for sheets in (before, after)):
        return None
    # LAE counts as an expense where both sides show how much of their loss ratios it is.
    lae_apart = all(sheets["loss_ratios"].origin == "computed" for sheets in (before, after))
    old, new = _causes(before, lae_apart), _causes(after, lae_apart)

    def indication(changed: tuple[str, ...]) -> float:
        return _indication({cause: (new if cause in changed else old)[cause] for cause in CAUSES}, old, new)

    parts = {}
    for cause in CAUSES:
        others = [other for other in CAUSES if other != cause]
        share = sum(
            (indication((*changed, cause)) - indication(changed)) / comb(len(others), size) / len(CAUSES)
            for size in range(len(CAUSES))
            for changed in combinations(others, size)
        )
        parts[cause] = to_places(share, 4)
    start, end = (sheets["rate_level_changes"].value("residual_indicated") for sheets in (before, after))
    return Attribution(start, end, parts | {ROUNDING: to_places(end - start, 4) - sum(parts.values())})


def _causes(sheets: Sheets, lae_apart: bool) -> dict[str, Any]:
    def read(table: str, column: str, *key: Any) -> float:
        return float(sheets[table].value(column, sheets[table].index[key]))

    def experience(measure: str, year: int) -> float:
        if not lae_apart:
            return read("trended_loss_ratios", "loss_ratio", measure, year)
        losses = read("call_loss_ratios", "ultimate", measure, year) * read(
            "call_loss_ratios", "on_level", measure, year
        )
        return losses / read("call_premium", "premium", year)

    years = sorted(sheets["trended_loss_ratios"].distinct("policy_year"), reverse=True)
    cells = [(measure, age, year) for measure in MEASURES for age, year in enumerate(years)]
    lae = read("call_provisions", "lae_ratio") if lae_apart else 0
    values = (
        {(m, age): experience(m, year) for m, age, year in cells},
        {(m, age): read("trended_loss_ratios", "frequency_trend", m, year) for m, age, year in cells},
        {(m, age): read("trended_loss_ratios", "severity_trend", m, year) for m, age, year in cells},
        {measure: read("projected_loss_ratios", "reform_factor", measure) for measure in MEASURES},
        1 / (1 - read("projected_loss_ratios", "excess_loss_factor", "total")),
        (1 + lae) / read("rate_level_changes", "permissible_loss_and_lae_ratio"),
        read("rate_level_changes", "benefit_change"),
    )
    return dict(zip(CAUSES, values, strict=True))


def _indication(chosen: Mapping[str, Any], old: Mapping[str, Any], new: Mapping[str, Any]) -> float:
    """The indication with no rounding. A year that only one side has takes that side's trend."""
    experience, _, _, reforms, excess, expenses, benefits = chosen.values()
    frequency, severity = (old[cause] | new[cause] | chosen[cause] for cause in CAUSES[1:3])
    trended = {key: ratio * frequency[key] * severity[key] for key, ratio in experience.items()}
    losses = sum(reforms[m] * fmean(ratio for (of, _), ratio in trended.items() if of == m) for m in MEASURES)
    return float(losses * excess * expenses * benefits)
