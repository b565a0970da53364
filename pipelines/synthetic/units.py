"""Made-up unit reports: policies, their exposures and claims, and corrections to both."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from pipelines.synthetic.state import CLAIMS_PER_RECORD, POLICIES_PER_RECORD, UNIT_YEARS, State

# Injury code, share of claims, mean indemnity, mean medical, and the spread of their logarithms.
_INJURIES = (
    ("01", 0.0012, 480_000, 45_000, 0.6),
    ("02", 0.0008, 650_000, 800_000, 0.6),
    ("09", 0.0780, 52_000, 58_000, 1.0),
    ("05", 0.1600, 8_500, 11_000, 1.1),
    ("06", 0.7600, 0, 1_350, 1.3),
)


@dataclass(frozen=True)
class Units:
    """Some of one carrier's policies of one year. `policy` joins the three frames."""

    policies: pl.DataFrame
    exposures: pl.DataFrame  # Every class of a policy, at each of its corrections.
    claims: pl.DataFrame


def made_up_units(
    state: State, carrier: str, year: int, share: float, first_policy: int, random: np.random.Generator
) -> Units:
    count = max(1, round(state.claims_a_year * share * POLICIES_PER_RECORD / CLAIMS_PER_RECORD))
    size = random.lognormal(0, 1.5, count)
    size *= state.premium(year) * share / size.sum()
    modification = np.where(size > 5_000, np.clip(random.normal(950, 150, count), 550, 1_900).astype(int), 0)
    policies = pl.DataFrame(
        {
            "policy": np.arange(count),
            "policy_effective_date": np.datetime64(date(year, 1, 1)) + random.integers(0, 365, count),
            "modification": modification,
            "credit_share": np.where((size > 400_000) & (random.random(count) < 0.4), 0.55, 0),
        }
    ).with_columns(
        carrier=pl.lit(carrier),
        policy_number=f"WC{year % 100}" + (pl.col("policy") + first_policy).cast(pl.String).str.zfill(7),
    )
    exposures = _exposures(state, policies, size, random)
    return Units(policies, exposures, _claims(state, policies, exposures, year, share, random))


def _exposures(state: State, policies: pl.DataFrame, size: np.ndarray, random: np.random.Generator) -> pl.DataFrame:
    policy = np.repeat(np.arange(policies.height), 1 + random.poisson(1.05, policies.height))
    chosen = random.choice(state.classes.height, len(policy), p=state.classes["share"].to_numpy())
    lines = (
        state.classes.select("class_code", "rate", "severity")[chosen]
        .with_columns(policy=policy, part=random.gamma(1, size=len(policy)) + 0.05, size=size[policy])
        .unique(["policy", "class_code"], keep="first", maintain_order=True)
        .join(policies.select("policy", "modification", "credit_share"), on="policy", maintain_order="left")
        .with_columns(thousandths=pl.col("modification").replace(0, 1000), correction=pl.lit(0, pl.Int64))
    )
    premium = pl.col("size") * pl.col("part") / pl.col("part").sum().over("policy") * 1000 / pl.col("thousandths")
    lines = lines.with_columns(payroll=(premium / pl.col("rate") * 100).clip(5_000, 4e9).cast(pl.Int64))
    # An audit changes the payroll of a policy's first class.
    audited = np.flatnonzero(random.random(policies.height) < 0.04)
    is_first = pl.col("policy").is_first_distinct()
    corrected = lines.filter(pl.col("policy").is_in(audited)).with_columns(
        correction=pl.lit(1, pl.Int64),
        payroll=pl.when(is_first).then(pl.col("payroll") * 11 // 10).otherwise("payroll"),
    )
    unit = ("policy", "correction")
    weight = pl.col("manual_premium") * pl.col("thousandths")
    total = (weight.sum().over(unit) + 500) // 1000
    share = (weight.cast(pl.Int128) * total * 2 + weight.sum().over(unit)) // (weight.sum().over(unit) * 2)
    is_largest = pl.struct(unit).is_first_distinct()
    return (
        pl.concat([lines, corrected])
        .with_columns(manual_premium=(pl.col("payroll") * pl.col("rate") / 100).round().cast(pl.Int64))
        .sort(*unit, -pl.col("manual_premium"), "class_code")
        .with_columns(total=total, share=share.cast(pl.Int64))
        .with_columns(
            standard_premium=pl.col("share") + is_largest * (pl.col("total") - pl.col("share").sum().over(unit)),
            large_deductible_credit=is_largest * (pl.col("total") * pl.col("credit_share")).cast(pl.Int64),
        )
    )


def _claims(
    state: State,
    policies: pl.DataFrame,
    exposures: pl.DataFrame,
    year: int,
    share: float,
    random: np.random.Generator,
) -> pl.DataFrame:
    lines = exposures.filter(correction=0)
    chance = (lines["standard_premium"] / lines["severity"]).to_numpy()
    count = random.poisson(state.claims_a_year * share)
    of = lines[np.sort(random.choice(lines.height, count, p=chance / chance.sum()))]
    codes, shares, *means, spread = (np.array(column) for column in zip(*_INJURIES, strict=True))
    injury = random.choice(len(codes), count, p=shares)
    size = random.lognormal(-(spread[injury] ** 2) / 2, spread[injury]) * of["severity"].to_numpy() * 0.8
    first = of.select("policy", "class_code").with_columns(
        claim_number=pl.format("C{}", pl.int_range(count).cast(pl.String).str.zfill(7)),
        injury_code=pl.Series(codes[injury], dtype=pl.String),
        accident_date=policies["policy_effective_date"].to_numpy()[of["policy"]] + random.integers(0, 365, count),
        report=pl.lit(1, pl.Int64),
        correction=pl.lit(0, pl.Int64),
        incurred_indemnity=(size * means[0][injury] * random.lognormal(0, 0.3, count)).astype(np.int64),
        incurred_medical=(size * means[1][injury] * random.lognormal(0, 0.3, count)).astype(np.int64) + 20,
    )
    records = [first, _restated(first, 0.03, random).with_columns(correction=pl.lit(1, pl.Int64))]
    still_open = pl.concat(records).unique("claim_number", keep="last", maintain_order=True)
    for report in range(2, UNIT_YEARS[-1] - year + 2):
        still_open = _restated(still_open, np.where(still_open["injury_code"] == "06", 0.1, 0.75), random)
        records.append(still_open.with_columns(report=pl.lit(report, pl.Int64), correction=pl.lit(0, pl.Int64)))
    return pl.concat(records).sort("policy", "report", "correction", "claim_number")


def _restated(claims: pl.DataFrame, chance: float | np.ndarray, random: np.random.Generator) -> pl.DataFrame:
    chosen = claims.filter(random.random(claims.height) < chance)
    change = random.lognormal(0.1, 0.3, chosen.height) * (random.random(chosen.height) > 0.01)
    return chosen.with_columns((pl.col("^incurred_.*$") * pl.lit(pl.Series(change))).cast(pl.Int64))
