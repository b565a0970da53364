"""Defines the made-up state: its carriers, classes, risks, premium, and planted trends and patterns."""

from dataclasses import dataclass
from datetime import date
from functools import cache

import numpy as np
import polars as pl

from pipelines.synthetic.names import class_name

STATE_CODE = 99
UNIT_YEARS = (2019, 2020, 2021, 2022, 2023)
MAJOR_THRESHOLDS = dict(zip(UNIT_YEARS, range(89_000, 102_000, 3_000), strict=True))
CALL_YEARS = range(2014, 2026)
HAZARD_GROUPS = tuple("ABCDEFG")
INDUSTRY_GROUPS = ("manufacturing", "contracting", "office", "services", "other")
HAZARD_SEVERITY = np.array([0.62, 0.76, 0.87, 1.0, 1.16, 1.38, 1.7])  # Against the average.
TRENDS = {"frequency": -0.045, "indemnity": 0.02, "medical": 0.04}
RATE_CHANGES = {date(year, 12, 1): change for year, change in zip(
    range(2014, 2026), (0.04, 0.025, -0.02, -0.035, 0.01, -0.045, -0.03, 0.015, -0.025, -0.02, -0.03, -0.015),
    strict=True,
)}  # fmt: skip
BENEFIT_CHANGES = {date(2018, 7, 1): (0.03, 0.0), date(2021, 7, 1): (0.015, -0.04)}

PANDEMIC, PANDEMIC_START, PANDEMIC_YEARS = 12, date(2020, 3, 1), (2019, 2020, 2021)
FEDERAL_ACT = 2
PER_CAPITA, INDIVIDUAL, NON_RATABLE = "0908", "9985", "0771"  # The element goes with the second class.
NON_RATABLE_RATE = 0.6
# A program for employers that pay high wages: its industry group, the share of them that get its credit, and that.
WAGE_GROUP, WAGE_SHARE, WAGE_CREDIT = "contracting", 0.3, 0.12

LOSS_LIMIT = 1_000_000
# The share of ultimate at 12, 24, 36, … months. filing.toml's tails are 1 over the last of each.
PATTERNS = {
    "standard_premium": (0.55, 0.99, 1, 1, 1, 1, 1, 1, 1, 1),
    "paid_indemnity": (0.08, 0.3, 0.52, 0.67, 0.77, 0.83, 0.87, 0.9, 0.915, 1 / 1.08),
    "paid_medical": (0.15, 0.47, 0.63, 0.72, 0.77, 0.8, 0.825, 0.845, 0.86, 1 / 1.15),
    "incurred_indemnity": (0.27, 0.68, 0.83, 0.9, 0.935, 0.955, 0.965, 0.972, 0.977, 1 / 1.02),
    "incurred_medical": (0.36, 0.75, 0.83, 0.87, 0.895, 0.912, 0.926, 0.937, 0.946, 1 / 1.05),
    "indemnity_claims": (0.45, 0.95, 0.99, 1, 1, 1, 1, 1, 1, 1),
}

PARTS = ("indemnity", "medical")
NOW = 2100  # A year whose levels of rates and benefits are today's.
_BASE_YEAR, _CLAIMS_PER_DOLLAR = 2024, 8.6e-6  # Indemnity claims, on premium at today's rates.
# Of each unit year, for each record that is asked for.
_PREMIUM_PER_RECORD, _POLICIES_PER_RECORD = 4_350, 0.094
_MOST_CARRIERS, _FEWEST_CARRIERS, _RECORDS_PER_CARRIER = 36, 6, 300


@dataclass(frozen=True)
class State:
    records: int
    carriers: pl.DataFrame  # With each one's `share` of the market.
    # With each one's `share` of the exposure records, its `severity`, and its true losses against its rate.
    classes: pl.DataFrame
    propensities: np.ndarray  # Each risk's lasting claim frequency, against that of its classes.

    @classmethod
    def made_up(cls, claim_records: int, class_count: int, random: np.random.Generator) -> "State":
        rank = np.arange(min(_MOST_CARRIERS, max(_FEWEST_CARRIERS, claim_records // _RECORDS_PER_CARRIER)))
        size = 1 / (rank + 3)
        carriers = pl.DataFrame(
            {
                "carrier": [f"{90_010 + 10 * number}" for number in rank],
                "stock_agency": rank % 3 != 2,
                "schedule_y": rank % 4 != 3,
                "share": size / size.sum(),
            }
        )
        hazard = random.choice(len(HAZARD_GROUPS), class_count, p=[0.07, 0.15, 0.25, 0.15, 0.19, 0.13, 0.06])
        share = random.gamma(1.5, size=class_count)
        share /= share.sum()
        relativity = random.lognormal(0, 0.2, class_count)
        relativity /= relativity @ share
        codes = [
            PER_CAPITA,
            *np.sort(random.choice(np.r_[5:60, 1000:9000], class_count - 2, replace=False)),
            INDIVIDUAL,
        ]
        classes = pl.DataFrame(
            {
                "class_code": [str(code).zfill(4) for code in codes],
                "industry_group": [INDUSTRY_GROUPS[number % len(INDUSTRY_GROUPS)] for number in range(class_count)],
                "hazard_group": [HAZARD_GROUPS[group] for group in hazard],
                "experience_rated": random.random(class_count) > 0.05,
                "rate": np.round(0.1 + 2.6 * HAZARD_SEVERITY[hazard] ** 2 * random.lognormal(0, 0.5, class_count), 2),
                "share": share,
                # It averages 1 over the claims.
                "severity": HAZARD_SEVERITY[hazard] * (share * relativity / HAZARD_SEVERITY[hazard]).sum(),
                "relativity": relativity,
            }
        ).with_columns(
            kind=pl.when(class_code=INDIVIDUAL).then(pl.lit("individual")).otherwise(pl.lit("rated")),
            exposure_basis=pl.when(class_code=PER_CAPITA).then(pl.lit("per_capita")).otherwise(pl.lit("payroll")),
            rate=pl.when(class_code=PER_CAPITA).then(126.0).otherwise("rate"),
        )
        risks = round(claim_records * _POLICIES_PER_RECORD)
        return cls(claim_records, carriers, classes, random.gamma(4, 1 / 4, risks))

    def class_table(self) -> pl.DataFrame:
        """Returns the table `classes`, which also has the non-ratable element."""
        names = [class_name(group, n // len(INDUSTRY_GROUPS)) for n, group in enumerate(self.classes["industry_group"])]
        names[0], names[-1] = "Household workers, part-time", "Risks that are rated one by one"
        classes = self.classes.drop("share", "severity", "relativity").with_columns(name=pl.Series(names))
        element = classes[1].with_columns(
            class_code=pl.lit(NON_RATABLE),
            experience_rated=False,
            rate=NON_RATABLE_RATE,
            kind=pl.lit("non_ratable"),
            name=pl.format("Catastrophe element of class {}", "class_code"),
        )
        return pl.concat([classes, element]).sort("class_code")

    def credit_program(self) -> pl.DataFrame:
        """Returns the table `rate_loadings`."""
        codes = self.class_table().filter(industry_group=WAGE_GROUP, kind="rated")
        return codes.select(
            program=pl.lit("Construction wages"), class_code="class_code", share=WAGE_SHARE, credit=WAGE_CREDIT
        )

    def premium(self, year: int) -> float:
        """Returns all carriers' standard premium in a policy year, at the rates of the time."""
        growth = 1.03 ** (year - UNIT_YEARS[2]) * rate_level(year) / rate_level(UNIT_YEARS[2])
        return self.records * _PREMIUM_PER_RECORD * growth

    def indemnity_claims(self, year: int) -> float:
        """Returns the number of indemnity claims that all carriers expect in a policy year."""
        current_premium = self.premium(year) * rate_level(NOW) / rate_level(year)
        return current_premium * _CLAIMS_PER_DOLLAR * (1 + TRENDS["frequency"]) ** (year - _BASE_YEAR)


def cost_levels(year: int) -> np.ndarray:
    """Returns a year's indemnity and medical cost per claim, relative to the base year's at today's benefits."""
    return np.array(
        [
            (1 + TRENDS[part]) ** (year - _BASE_YEAR) * benefit_level(year, n) / benefit_level(NOW, n)
            for n, part in enumerate(PARTS)
        ]
    )


# Levels are averaged over a grid of policies and accidents, and owe nothing to the parallelogram formulas.
_GRID = (np.arange(240) + 0.5) / 240


def _level(times: np.ndarray, changes: dict[date, float]) -> float:
    steps = [np.where(times >= day.year + (day.month - 1) / 12, 1 + change, 1) for day, change in changes.items()]
    return float(np.prod(steps, axis=0).mean())


@cache
def rate_level(year: int) -> float:
    return _level(year + _GRID, RATE_CHANGES)


@cache
def benefit_level(year: int, part: int) -> float:
    return _level(year + _GRID[:, None] + _GRID, {day: both[part] for day, both in BENEFIT_CHANGES.items()})
