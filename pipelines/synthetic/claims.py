"""Draws the unit claims. Each is drawn at its ultimate value, and its reports are worked back from that."""

from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import polars as pl

from pipelines.synthetic.state import MAJOR_THRESHOLDS, PARTS, PATTERNS, UNIT_YEARS, State, cost_levels
from ratebureau.columns import INJURY_TYPE


class Injury(NamedTuple):
    code: str
    share: float  # Of all claims.
    means: tuple[float, float]  # Ultimate indemnity and medical, in the base year.
    spread: float  # Of the logarithm of a claim's size.
    closing: tuple[float, ...]  # The share that close at each report before the last. The rest are still open then.
    tails: tuple[float, float]  # How an open claim's indemnity and medical develop after the last report.
    taken_for: str  # The code that some carry at first,
    mistaken: float  # and the share that do.


# Serious claims stay open longer, and develop further. Over all claims, held to the loss limit, these tails come to
# those of the call.
INJURIES = (
    Injury("01", 0.0012, (500_000, 50_000), 0.6, (0, 0, 0, 0), (1.14, 1.35), "09", 0.05),
    Injury("02", 0.0008, (680_000, 900_000), 0.6, (0, 0, 0, 0), (1.14, 1.35), "09", 0.4),
    Injury("09", 0.0780, (54_000, 66_000), 1.0, (0.05, 0.2, 0.25, 0.2), (1.14, 1.35), "05", 0.15),
    Injury("05", 0.1600, (8_800, 12_500), 1.1, (0.6, 0.28, 0.08, 0.03), (1.1, 1.2), "05", 0),
    Injury("06", 0.7600, (0, 1_400), 1.3, (0.94, 0.06, 0, 0), (1, 1), "06", 0),
)
PART_SPREAD = 0.3  # Of the logarithms of indemnity and of medical, about the claim's size.
MEDICAL_ONLY = 4  # Its place in INJURIES.
_PERMANENT_PARTIAL = 2
_CODES, _SHARES, _, _SPREADS, _, _, _TAKEN_FOR, _MISTAKEN = map(np.array, zip(*INJURIES, strict=True))
_TYPES = np.array(list(INJURY_TYPE.choices))
_REPORTS = len(UNIT_YEARS)
_LARGEST = 8_000_000
_LARGE_STAY_OPEN = 0.6  # The correlation between a claim's size and the time that it takes to close.

_REPORTED = PATTERNS["indemnity_claims"][1 : _REPORTS + 1]  # Report r is the call's age 12 × (r + 1).
_WHILE_OPEN = np.array([(0.70, 0.82), (0.81, 0.86), (0.87, 0.885), (0.93, 0.93), (1, 1)])
# Early reserves are too high for small claims and too low for large ones: they miss this share of the spread.
_UNFORESEEN = np.array([0.16, 0.12, 0.08, 0.04, 0])
_DROPPED, _CORRECTED = 0.005, 0.025  # Claims that close with nothing paid, and reports that are corrected.


class Drawn(NamedTuple):
    """Holds a row for each claim. An amount has two columns, indemnity and medical."""

    injury: np.ndarray  # Its place in INJURIES.
    score: np.ndarray  # Its size, in standard deviations of the logarithm from that of the middle claim.
    closes: np.ndarray  # The report at which it closes, or the last if it is still open.
    ultimate: np.ndarray
    at_last_report: np.ndarray

    def types(self, threshold: np.ndarray | int) -> np.ndarray:
        """Returns the type that each claim has at the last report and then keeps, as its place in INJURY_TYPE."""
        is_minor = (self.injury == _PERMANENT_PARTIAL) & (self.at_last_report[:, 0] < threshold)
        return np.asarray(self.injury + (is_minor | (self.injury > _PERMANENT_PARTIAL)))


def draw_claims(
    injury: np.ndarray, scale: np.ndarray, random: np.random.Generator, injuries: Sequence[Injury] = INJURIES
) -> Drawn:
    """Draws a claim for each place in `injury`, with its means multiplied by `scale`."""
    _, _, means, spreads, closing, tails, _, _ = map(np.array, zip(*injuries, strict=True))
    count = len(injury)
    score, spread = random.standard_normal(count), spreads[injury]
    size = np.exp(spread * score - spread**2 / 2)[:, None]
    ultimate = (means[injury] * scale * size * _about_one(PART_SPREAD, (count, 2), random)).clip(max=_LARGEST)
    slowness = _LARGE_STAY_OPEN * score + np.sqrt(1 - _LARGE_STAY_OPEN**2) * random.standard_normal(count)
    closed_by = np.vectorize(NormalDist().inv_cdf)(closing.cumsum(axis=1).clip(1e-15, 1 - 1e-15))
    closes = 1 + (slowness[:, None] > closed_by[injury]).sum(axis=1)
    return Drawn(injury, score, closes, ultimate, ultimate / np.where((closes == _REPORTS)[:, None], tails[injury], 1))


def _about_one(spread: float, size: int | tuple[int, int], random: np.random.Generator) -> np.ndarray:
    return np.asarray(np.exp(spread * random.standard_normal(size) - spread**2 / 2))


def made_up_claims(
    state: State, lines: pl.DataFrame, share: float, random: np.random.Generator
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Returns the records of these exposures' claims, and the claims' true ultimates."""
    year = lines["policy_year"].to_numpy() - UNIT_YEARS[0]
    chance = (lines["manual_premium"] * lines["propensity"] * lines["relativity"] / lines["severity"]).to_numpy()
    expected = np.array([state.indemnity_claims(year) * share for year in UNIT_YEARS]) / _SHARES[:MEDICAL_ONLY].sum()
    line = np.repeat(np.arange(lines.height), random.poisson(chance * (expected / np.bincount(year, chance))[year]))
    of, year, count = (
        lines.select("policy", "class_code", "policy_effective_date", "severity")[line],
        year[line],
        len(line),
    )
    injury = random.choice(len(INJURIES), count, p=_SHARES)
    scale = np.array([cost_levels(year) for year in UNIT_YEARS])[year] * of["severity"].to_numpy()[:, None]
    drawn = draw_claims(injury, scale, random)
    is_paid = random.random(count) >= _DROPPED
    claims = of.select(
        "policy",
        "class_code",
        claim_number=pl.format("C{}", pl.int_range(count).cast(pl.String).str.zfill(7)),
        accident_date=of["policy_effective_date"].to_numpy() + random.integers(0, 365, count),
    )
    claim, reports = _reports(drawn, is_paid, _REPORTS - year, random)
    records = claims[claim].hstack(reports).sort("policy", "report", "correction", "claim_number")
    types = drawn.types(np.array(list(MAJOR_THRESHOLDS.values()))[year])
    cell, cells = (year * len(_TYPES) + types)[is_paid], len(UNIT_YEARS) * len(_TYPES)
    truth = {
        "policy_year": np.repeat(UNIT_YEARS, len(_TYPES)),
        "injury_type": np.tile(_TYPES, len(UNIT_YEARS)),
        "claim_count": np.bincount(cell, minlength=cells),
        **{part: np.bincount(cell, drawn.ultimate[is_paid, n], cells).astype(float) for n, part in enumerate(PARTS)},
    }
    return records, pl.DataFrame(truth)


def _reports(
    drawn: Drawn, is_paid: np.ndarray, due: np.ndarray, random: np.random.Generator
) -> tuple[np.ndarray, pl.DataFrame]:
    """Returns each record's claim, and the records. A claim is reported from when it is known until it closes."""
    injury, count = drawn.injury, len(drawn.injury)
    opens = 1 + np.searchsorted(_REPORTED, random.random(count))
    closes = np.maximum(drawn.closes, opens + ~is_paid)
    known = np.minimum(closes, 1 + (random.random(count) < _MISTAKEN[injury]) * random.geometric(0.6, count))
    reports = np.arange(1, _REPORTS + 1)
    claim, at = np.nonzero((reports >= opens[:, None]) & (reports <= np.minimum(closes, due)[:, None]))
    spread, missed = _SPREADS[injury[claim]], _UNFORESEEN[at]
    toward_the_mean = np.exp(-missed * spread * drawn.score[claim] + spread**2 * missed * (1 - missed / 2))
    reserve = _WHILE_OPEN[at] * (toward_the_mean * _about_one(0.2, count, random)[claim])[:, None]
    amounts = drawn.at_last_report[claim] * np.where((at + 1 < closes[claim])[:, None], reserve, is_paid[claim, None])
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
