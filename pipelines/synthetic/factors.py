"""Made-up values of the tables that an actuary supplies."""

from typing import Any

import numpy as np

from pipelines.synthetic.state import (
    BENEFIT_CHANGES,
    CALL_YEARS,
    HAZARD_GROUPS,
    HAZARD_SEVERITY,
    INDUSTRY_GROUPS,
    MAJOR_THRESHOLDS,
    RATE_CHANGES,
    UNIT_YEARS,
)

# A header, then the rows.
Rows = list[tuple[Any, ...]]

_PREMIUM_SHARES = np.array([0.05, 0.13, 0.24, 0.14, 0.21, 0.16, 0.07])
_SERIOUS_COSTS = {"death": 540_000, "permanent_total": 1_600_000, "major": 310_000}
# Injury type → how its losses lean to the high hazard groups, and its claim and indemnity development.
_INJURIES = {
    "death": (1.4, 1.06, 1.1),
    "permanent_total": (1.1, 1.6, 1.9),
    "major": (0.5, 1.35, 1.55),
    "minor": (-0.2, 1.08, 1.15),
    "temporary_total": (-0.4, 0.97, 1.02),
    "medical_only": (-0.8, 1.01, 1.0),
}


def _at_report(first_report: float, year: int) -> float:
    return round(float(1 + (first_report - 1) * 0.6 ** (UNIT_YEARS[-1] - year)), 4)


def _by_group(average: float, power: float = 1) -> list[tuple[str, int]]:
    amounts = (round(average * severity**power) for severity in HAZARD_SEVERITY)
    return [*zip(HAZARD_GROUPS, amounts, strict=True), ("total", round(average))]


def _loss_shares(lean: float) -> list[tuple[str, float]]:
    weights = HAZARD_SEVERITY**lean
    return list(zip(HAZARD_GROUPS, np.round(weights / weights.sum(), 3).tolist(), strict=True))


def _hazard_tables() -> dict[str, Rows]:
    severity = {"death": 1.04, "permanent_total_major": 1.22, "minor": 1.06, "temporary_total": 1.05}
    return {
        "countrywide_costs": [
            ("injury_type", "hazard_group", "average_cost"),
            *((injury, *row) for injury, cost in _SERIOUS_COSTS.items() for row in _by_group(cost, 0.7)),
        ],
        "countrywide_premium": [
            ("hazard_group", "standard_premium"),
            *zip(HAZARD_GROUPS, (round(share * 4e10) for share in _PREMIUM_SHARES), strict=True),
        ],
        "countrywide_loss_distribution": [
            ("injury_type", "hazard_group", "share"),
            *((injury, *row) for injury, (lean, _, _) in _INJURIES.items() for row in _loss_shares(lean)),
        ],
        "countrywide_severities": [("hazard_group", "average_severity"), *_by_group(78_000)],
        "injury_factors": [
            ("policy_year", "injury_type", "indemnity_amendment", "medical_amendment", "claim_development",
             "indemnity_development"),
            *(
                (year, injury, *((1.002, 0.995) if year <= 2021 else (1, 1)),
                 _at_report(claims, year), _at_report(indemnity, year))
                for year in UNIT_YEARS
                for injury, (_, claims, indemnity) in _INJURIES.items()
            ),
        ],
        "medical_tail_factors": [
            ("injury_type", "factor"),
            *zip(_INJURIES, (1.02, 1.35, 1.2, 1.05, 1.02, 1.0), strict=True),
        ],
        "severity_development": [
            ("policy_year", "injury_group", "factor"),
            *((year, group, _at_report(factor, year)) for year in UNIT_YEARS for group, factor in severity.items()),
        ],
        "current_relativities": [
            ("hazard_group", "relativity"),
            *zip(HAZARD_GROUPS, np.round(0.98 / HAZARD_SEVERITY**0.95, 3).tolist(), strict=True),
        ],
    }  # fmt: skip


def supplied_tables() -> dict[str, Rows]:
    return _hazard_tables() | {
        "major_thresholds": [("policy_year", "threshold"), *MAJOR_THRESHOLDS.items()],
        "rate_levels": [("effective_date", "change"), *RATE_CHANGES.items()],
        "benefit_levels": [
            ("effective_date", "indemnity_change", "medical_change"),
            *((day, *changes) for day, changes in BENEFIT_CHANGES.items()),
        ],
        "deductible_levels": [
            ("deductible", "reimbursement_factor", "current_loss_elimination_ratio", "current_premium_credit"),
            (500, 0.95, 0.03, 0.025),
            (1_000, 0.94, 0.045, 0.035),
            (2_000, 0.92, 0.07, 0.055),
            (2_500, 0.91, 0.08, 0.06),
            (5_000, 0.88, 0.11, 0.09),
        ],
        "expected_loss_adjustments": [
            ("industry_group", "policy_year", "law_multiplier", "adjustment_factor", "development_factor",
             "trend_factor", "rate_level_factor"),
            *(
                (group, year, 1.0, 1.05, _at_report(1.45, year), round(0.985 ** (2026.9 - year), 4), 0.98)
                for group in INDUSTRY_GROUPS
                for year in UNIT_YEARS[-3:]
            ),
        ],
        "expense_premium_factors": [
            ("calendar_year", "premium_multiplier", "large_deductible_multiplier", "expense_constant_removal"),
            *((year, 1.02, 1.02, 0.994) for year in CALL_YEARS[-3:]),
        ],
        "industry_group_ratios": [
            ("industry_group", "current_ratio"),
            *zip(INDUSTRY_GROUPS, (1.081, 1.069, 1.075, 1.072, 1.078), strict=True),
        ],
    }  # fmt: skip
