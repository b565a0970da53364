"""Made-up claims. Each is drawn at its ultimate value, and its reports are worked back from that."""

from typing import NamedTuple

import numpy as np
import polars as pl

from pipelines.synthetic.calls import PATTERNS
from pipelines.synthetic.state import MAJOR_THRESHOLDS, PARTS, UNIT_YEARS, State, cost_levels
from ratebureau.columns import INJURY_TYPE


class Injury(NamedTuple):
    code: str
    share: float  # Of all claims.
    means: tuple[int, int]  # Ultimate indemnity and medical, in the base year.
    spread: float  # Of the logarithm of a claim's size.
    closing: tuple[float, ...]  # The share that reach their last value at each report.
    taken_for: str  # The code that some carry at first,
    mistaken: float  # and the share that do.


INJURIES = (
    Injury("01", 0.0012, (500_000, 50_000), 0.6, (0, 0, 0, 0, 1), "09", 0.05),
    Injury("02", 0.0008, (680_000, 900_000), 0.6, (0, 0, 0, 0, 1), "09", 0.4),
    Injury("09", 0.0780, (54_000, 66_000), 1.0, (0.05, 0.2, 0.25, 0.2, 0.3), "05", 0.15),
    Injury("05", 0.1600, (8_800, 12_500), 1.1, (0.6, 0.28, 0.08, 0.03, 0.01), "05", 0),
    Injury("06", 0.7600, (0, 1_400), 1.3, (0.94, 0.06, 0, 0, 0), "06", 0),
)
PART_SPREAD = 0.3  # Of the logarithms of indemnity and of medical, about the claim's size.
_CODES, _SHARES, _MEANS, _SPREADS, _CLOSING, _TAKEN_FOR, _MISTAKEN = map(np.array, zip(*INJURIES, strict=True))
_TYPES = np.array(list(INJURY_TYPE.choices))
_PERMANENT_PARTIAL, _MEDICAL_ONLY = 2, 4
_REPORTS = len(UNIT_YEARS)
_LARGEST = 8_000_000

# Report r is the call's age 12 × (r + 1). These patterns follow the call's, and end with its tail.
_REPORTED = PATTERNS["indemnity_claims"][1 : _REPORTS + 1]
_AT_THE_LAST_REPORT = np.array([PATTERNS[f"incurred_{part}"][_REPORTS] for part in PARTS])
_WHILE_OPEN = np.array([(0.70, 0.82), (0.81, 0.86), (0.87, 0.885), (0.93, 0.93), (1, 1)])
_DROPPED, _CORRECTED = 0.005, 0.025  # Claims that close with nothing paid, and reports that are corrected.


def ultimate_amounts(injury: np.ndarray, scale: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Each claim's indemnity and medical. `injury` is its place in INJURIES."""
    size = _about_one(_SPREADS[injury], len(injury), random)[:, None]
    amounts: np.ndarray = _MEANS[injury] * scale * size * _about_one(PART_SPREAD, (len(injury), 2), random)
    return amounts.clip(max=_LARGEST)


def last_reported(injury: np.ndarray, ultimate: np.ndarray) -> np.ndarray:
    return np.where((injury == _MEDICAL_ONLY)[:, None], ultimate, ultimate * _AT_THE_LAST_REPORT)


def injury_types(injury: np.ndarray, ultimate: np.ndarray, threshold: np.ndarray | int) -> np.ndarray:
    """A claim keeps the type that it has at the last report. Each is given as its place in INJURY_TYPE."""
    is_minor = (injury == _PERMANENT_PARTIAL) & (last_reported(injury, ultimate)[:, 0] < threshold)
    return np.asarray(injury + (is_minor | (injury > _PERMANENT_PARTIAL)))


def _about_one(spread: np.ndarray | float, size: int | tuple[int, int], random: np.random.Generator) -> np.ndarray:
    return np.asarray(np.exp(spread * random.standard_normal(size) - spread**2 / 2))


def made_up_claims(
    state: State, lines: pl.DataFrame, share: float, random: np.random.Generator
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The records of these exposures' claims, and the claims' true ultimates."""
    year = lines["policy_year"].to_numpy() - UNIT_YEARS[0]
    chance = (lines["manual_premium"] * lines["propensity"] * lines["relativity"] / lines["severity"]).to_numpy()
    expected = np.array([state.indemnity_claims(year) * share for year in UNIT_YEARS]) / _SHARES[:_MEDICAL_ONLY].sum()
    line = np.repeat(np.arange(lines.height), random.poisson(chance * (expected / np.bincount(year, chance))[year]))
    of, year, count = (
        lines.select("policy", "class_code", "policy_effective_date", "severity")[line],
        year[line],
        len(line),
    )
    injury = random.choice(len(INJURIES), count, p=_SHARES)
    scale = np.array([cost_levels(year) for year in UNIT_YEARS])[year] * of["severity"].to_numpy()[:, None]
    ultimate = ultimate_amounts(injury, scale, random)
    is_paid = random.random(count) >= _DROPPED
    claims = of.select(
        "policy",
        "class_code",
        claim_number=pl.format("C{}", pl.int_range(count).cast(pl.String).str.zfill(7)),
        accident_date=of["policy_effective_date"].to_numpy() + random.integers(0, 365, count),
    )
    claim, reports = _reports(injury, last_reported(injury, ultimate), is_paid, _REPORTS - year, random)
    records = claims[claim].hstack(reports).sort("policy", "report", "correction", "claim_number")
    types = injury_types(injury, ultimate, np.array(list(MAJOR_THRESHOLDS.values()))[year])
    cell, cells = (year * len(_TYPES) + types)[is_paid], len(UNIT_YEARS) * len(_TYPES)
    truth = {
        "policy_year": np.repeat(UNIT_YEARS, len(_TYPES)),
        "injury_type": np.tile(_TYPES, len(UNIT_YEARS)),
        "claim_count": np.bincount(cell, minlength=cells),
        **{part: np.bincount(cell, ultimate[is_paid, n], cells).astype(float) for n, part in enumerate(PARTS)},
    }
    return records, pl.DataFrame(truth)


def _reports(
    injury: np.ndarray, last: np.ndarray, is_paid: np.ndarray, due: np.ndarray, random: np.random.Generator
) -> tuple[np.ndarray, pl.DataFrame]:
    """Each record, and whose it is. A claim is reported from when it is known until it closes."""
    count = len(injury)
    opens = 1 + np.searchsorted(_REPORTED, random.random(count))
    closes = 1 + (random.random(count)[:, None] > _CLOSING.cumsum(axis=1)[injury, :-1]).sum(axis=1)
    closes = np.maximum(closes, opens + ~is_paid)
    known = np.minimum(closes, 1 + (random.random(count) < _MISTAKEN[injury]) * random.geometric(0.6, count))
    reports = np.arange(1, _REPORTS + 1)
    claim, at = np.nonzero((reports >= opens[:, None]) & (reports <= np.minimum(closes, due)[:, None]))
    reserve = _WHILE_OPEN[at] * _about_one(0.2, count, random)[claim, None]
    amounts = last[claim] * np.where((at + 1 < closes[claim])[:, None], reserve, is_paid[claim, None])
    code = injury[claim] + len(INJURIES) * (at + 1 < known[claim])
    # A corrected report was first sent with other amounts.
    correction = (random.random(len(claim)) < _CORRECTED).astype(np.int64)
    wrong = np.flatnonzero(correction)
    record = np.r_[np.arange(len(claim)), wrong]
    dollars = np.ceil(np.r_[amounts, amounts[wrong] * _about_one(0.2, (len(wrong), 1), random)]).astype(np.int64)
    columns = {
        "injury_code": pl.Series([*_CODES.tolist(), *_TAKEN_FOR.tolist()]).gather(code[record]),
        "report": at[record] + 1,
        "correction": np.r_[correction, np.zeros_like(wrong)],
        **{f"incurred_{part}": dollars[:, n] for n, part in enumerate(PARTS)},
    }
    return claim[record], pl.DataFrame(columns)
