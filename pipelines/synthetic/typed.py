"""Types in a synthetic state's factors, and keeps only the five studies that bare scripts can be compared with."""

from datetime import date
from pathlib import Path

from pipelines.synthetic.factors import Rows
from pipelines.synthetic.state import INDUSTRY_GROUPS, UNIT_YEARS
from ratebureau.filing.editing import Editor
from ratebureau.filing.loading import FILE, read_text
from ratebureau.output.figures import write_csv

_YEARS = UNIT_YEARS[-3:]
_LATER_STUDIES = ("excess_losses", "class_rates", "experience_mods", "rating_values", "benefits", "profit")
_KEYS = {
    "hazard_groups.indemnity_trend": 0.02,
    "hazard_groups.medical_trend": 0.04,
    "experience_rating.average_serious_claim": 520_000,
    "expenses.expense_constant.net_premium_level": 0.94,
    "expenses.expense_constant.gross_premium_level": 0.94,
    "expenses.loading.profit": 0.025,
    "indication.benefit_change": 1.004,
    "indication.benefit_change_date": date(2027, 7, 1),
    "indication.excess_loss_factor": 0.05,
    "indication.indemnity_share_of_excess": 0.45,
}
# From first report: the development of claims and of indemnity. Then medical's, beyond that of the claims.
_INJURIES = {
    "death": (1.1, 1.6, 1.3),
    "permanent_total": (1.6, 2.2, 1.3),
    "major": (1.7, 2.0, 1.1),
    "minor": (1.15, 1.3, 1.15),
    "temporary_total": (0.98, 0.95, 1.0),
    "medical_only": (1.05, 1.0, 1.0),
}
_SEVERITIES = {"death": 1.4, "permanent_total_major": 1.15, "minor": 1.15, "temporary_total": 1.0}


def _at_report(first_report: float, year: int) -> float:
    return round(float(1 + (first_report - 1) * 0.5 ** (_YEARS[-1] - year)), 4)


def _tables() -> dict[str, Rows]:
    return {
        "injury_factors": [
            ("policy_year", "injury_type", "indemnity_amendment", "medical_amendment", "claim_development",
             "indemnity_development"),
            *(
                (year, injury, *((1.002, 0.995) if year == _YEARS[0] else (1, 1)),
                 _at_report(claims, year), _at_report(indemnity, year))
                for year in _YEARS
                for injury, (claims, indemnity, _) in _INJURIES.items()
            ),
        ],
        "medical_tail_factors": [("injury_type", "factor"), *((injury, own[2]) for injury, own in _INJURIES.items())],
        "severity_development": [
            ("policy_year", "injury_group", "factor"),
            *((year, group, _at_report(factor, year)) for year in _YEARS for group, factor in _SEVERITIES.items()),
        ],
        "expected_loss_adjustments": [
            ("industry_group", "policy_year", "law_multiplier", "adjustment_factor", "development_factor",
             "trend_factor", "rate_level_factor"),
            *(
                (group, year, 1.0, 1.0, _at_report(1.45, year), round(0.985 ** (2026.9 - year), 4), 0.98)
                for group in INDUSTRY_GROUPS
                for year in _YEARS
            ),
        ],
    }  # fmt: skip


def leave_out(folder: Path, *sections: str) -> None:
    editor = Editor(read_text(folder))
    for section in sections:
        editor.remove(section)
    (folder / FILE).write_text(editor.text(), encoding="utf-8")


def type_the_factors(folder: Path) -> None:
    leave_out(folder, *_LATER_STUDIES)
    editor = Editor(read_text(folder))
    for key, value in _KEYS.items():
        editor.set(key, value)
    (folder / FILE).write_text(editor.text(), encoding="utf-8")
    for name, (header, *rows) in _tables().items():
        write_csv(folder / "inputs" / f"{name}.csv", header, rows)
