"""Makes up the tables that an actuary supplies."""

from typing import Any

import numpy as np

from pipelines.synthetic.state import (
    BENEFIT_CHANGES,
    CALL_YEARS,
    HAZARD_GROUPS,
    HAZARD_SEVERITY,
    INDUSTRY_GROUPS,
    MAJOR_THRESHOLDS,
    PANDEMIC,
    RATE_CHANGES,
)

# A header, then the rows.
Rows = list[tuple[Any, ...]]

_PREMIUM_SHARES = np.array([0.05, 0.13, 0.24, 0.14, 0.21, 0.16, 0.07])
_SERIOUS_COSTS = {"death": 540_000, "permanent_total": 1_600_000, "major": 310_000}
# How each injury type's losses lean to the high hazard groups.
_LEANS = {
    "death": 1.4,
    "permanent_total": 1.1,
    "major": 0.5,
    "minor": -0.2,
    "temporary_total": -0.4,
    "medical_only": -0.8,
}


def _by_group(average: float, power: float = 1) -> list[tuple[str, int]]:
    amounts = (round(average * severity**power) for severity in HAZARD_SEVERITY)
    return [*zip(HAZARD_GROUPS, amounts, strict=True), ("total", round(average))]


def _loss_shares(lean: float) -> list[tuple[str, float]]:
    weights = HAZARD_SEVERITY**lean
    return list(zip(HAZARD_GROUPS, np.round(weights / weights.sum(), 3).tolist(), strict=True))


def _hazard_tables() -> dict[str, Rows]:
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
            *((injury, *row) for injury, lean in _LEANS.items() for row in _loss_shares(lean)),
        ],
        "countrywide_severities": [("hazard_group", "average_severity"), *_by_group(70_000, 0.4)],
        "current_relativities": [
            ("hazard_group", "relativity"),
            *zip(HAZARD_GROUPS, np.round(1.02 / HAZARD_SEVERITY**0.37, 3).tolist(), strict=True),
        ],
    }  # fmt: skip


def _benefit_tables() -> dict[str, Rows]:
    bands = zip(
        (0, 300, 600, 900, 1_200, 1_500, 1_900, 2_500),
        (40, 150, 230, 215, 150, 115, 65, 35),
        (215, 470, 755, 1_045, 1_340, 1_680, 2_150, 3_200),
        strict=True,
    )
    return {
        "wage_distribution": [
            ("lower_bound", "workers", "wages"),
            *((bound, workers, workers * wage) for bound, workers, wage in bands),
        ],
        "benefit_formulas": [
            ("effective_date", "injury_type", "rate", "minimum", "maximum", "average_wage"),
            ("2021-07-01", "all", 0.667, 280, 1_120, ""),
            ("2021-07-01", "death", 0.6, 280, 1_120, ""),
            ("2027-07-01", "all", 0.667, 300, 1_200, 1_260),
            ("2027-07-01", "death", 0.667, 300, 1_200, 1_260),
        ],
        "fee_schedule_changes": [
            ("effective_date", "service", "share", "change"),
            ("2027-07-01", "Physicians", 0.42, 0.02),
            ("2027-07-01", "Hospitals", 0.38, -0.025),
            ("2027-07-01", "Drugs and other", 0.2, 0),
        ],
    }  # fmt: skip


def supplied_tables() -> dict[str, Rows]:
    return _hazard_tables() | _benefit_tables() | {
        "major_thresholds": [("policy_year", "threshold"), *MAJOR_THRESHOLDS.items()],
        "catastrophes": [
            ("catastrophe_number", "treatment", "from", "to", "reason"),
            (PANDEMIC, "exclude", "2019-12-01", "2023-06-30", "A pandemic is not expected to recur."),
        ],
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
        "expense_premium_factors": [
            ("calendar_year", "premium_multiplier", "large_deductible_multiplier", "expense_constant_removal"),
            *((year, 1.02, 1.02, 0.994) for year in CALL_YEARS[-3:]),
        ],
        "industry_group_ratios": [
            ("industry_group", "current_ratio"),
            *zip(INDUSTRY_GROUPS, (1.036, 1.054, 1.030, 1.027, 1.033), strict=True),
        ],
    }  # fmt: skip
