"""Draws the unit reports: policies that renew each year, their exposures, and corrections to those."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from pipelines.synthetic.claims import made_up_claims
from pipelines.synthetic.special_claims import with_special_claims
from pipelines.synthetic.state import (
    FEDERAL_ACT,
    NON_RATABLE,
    NON_RATABLE_RATE,
    NOW,
    PER_CAPITA,
    UNIT_YEARS,
    WAGE_CREDIT,
    WAGE_GROUP,
    WAGE_SHARE,
    State,
    rate_level,
)

_AVERAGE_RISK = 1_025  # Its modification, in thousandths. Premium then agrees with the plan's off-balance.
_FIRST_RISK = 900_000_001
_FEDERAL, _THREE_YEAR = 0.01, 0.02  # The shares with work under the longshore act, and of small policies.
_SECOND_POLICIES = 0.12  # The share that insure a risk which has another policy, most often with another carrier.


@dataclass(frozen=True)
class Units:
    """Holds some of one carrier's policies, in every year. `policy` joins the first three frames."""

    policies: pl.DataFrame
    exposures: pl.DataFrame  # Every class of a policy, at each of its corrections.
    claims: pl.DataFrame
    ultimates: pl.DataFrame  # What the claims will come to, by policy year and injury type.


def made_up_units(state: State, carrier: str, accounts: range, share: float, random: np.random.Generator) -> Units:
    """Draws a policy in each year for each account. Together they have `share` of the state's premium."""
    count, years = len(accounts), len(UNIT_YEARS)
    is_second = random.random(count) < _SECOND_POLICIES
    risk = np.where(is_second, random.integers(0, len(state.propensities), count), accounts)
    propensity = np.tile(state.propensities[risk], years)
    sizes = random.lognormal(0, 1.5, count) * random.lognormal(0, 0.1, (years, count))
    size = (sizes.T * [state.premium(year) * share for year in UNIT_YEARS] / sizes.sum(axis=1)).T.ravel()
    modification = np.clip(_AVERAGE_RISK * propensity**0.3 * random.lognormal(0, 0.05, len(size)), 550, 1_900).astype(
        int
    )
    new_years = np.array([f"{year}-01-01" for year in UNIT_YEARS], "datetime64[D]")
    policies = pl.DataFrame(
        {
            "policy": np.arange(len(size)),
            "account": np.tile(accounts, years),
            "risk_id": np.tile(risk + _FIRST_RISK, years),
            "policy_year": np.repeat(UNIT_YEARS, count),
            "policy_effective_date": (new_years[:, None] + random.integers(0, 365, count)).ravel(),
            "rate_level": np.repeat([rate_level(year) / rate_level(NOW) for year in UNIT_YEARS], count),
            "size": size,
            "propensity": propensity,
            "modification": np.where(size > 5_000, modification, 0),
            "is_federal": np.tile(random.random(count) < _FEDERAL, years),
            "is_three_year": (random.random(len(size)) < _THREE_YEAR) & (size < 5_000),
            "credit_share": np.where((size > 400_000) & np.tile(random.random(count) < 0.4, years), 0.55, 0),
        }
    ).with_columns(
        pl.col("risk_id").cast(pl.String),
        carrier=pl.lit(carrier),
        policy_expiration_date=pl.when("is_three_year").then(pl.col("policy_effective_date").dt.offset_by("3y")),
        policy_number=pl.format("WC{}{}", pl.col("policy_year") % 100, pl.col("account").cast(pl.String).str.zfill(7)),
    )
    exposures = _exposures(state, policies, accounts, random)
    ordinary = exposures.filter(pl.col("class_code") != NON_RATABLE, correction=0, coverage_act=1)
    claims, ultimates = made_up_claims(state, ordinary, share, random)
    return Units(policies, exposures, with_special_claims(claims, policies, random), ultimates)


def _exposures(state: State, policies: pl.DataFrame, accounts: range, random: np.random.Generator) -> pl.DataFrame:
    account = np.repeat(accounts, 1 + random.poisson(1.05, len(accounts)))
    chosen = random.choice(state.classes.height, len(account), p=state.classes["share"].to_numpy())
    classes = (
        state.classes.select("class_code", "rate", "severity", "relativity", "industry_group")[chosen]
        .with_columns(account=account, part=random.gamma(1, size=len(account)) + 0.05)
        .unique(["account", "class_code"], keep="first", maintain_order=True)
        .with_columns(pl.col("part") / pl.col("part").sum().over("account"))
    )
    lines = (
        policies.drop("carrier", "policy_number", "risk_id", "policy_expiration_date")
        .join(classes, on="account", maintain_order="left_right")
        .with_columns(
            rate=(pl.col("rate") * pl.col("rate_level")).round(2),
            thousandths=pl.col("modification").replace(0, 1000),
            correction=pl.lit(0, pl.Int64),
        )
    )
    premium = pl.col("size") * pl.col("part") * 1000 / pl.col("thousandths")
    is_per_capita = pl.col("class_code") == PER_CAPITA
    units = premium / pl.col("rate")
    payroll = pl.when(is_per_capita).then(units.round().clip(1)).otherwise((units * 100).clip(5_000, 4e9))
    lines = lines.with_columns(payroll=payroll.cast(pl.Int64), coverage_act=pl.lit(1, pl.Int64))
    lines = _with_other_lines(state, lines).drop("account", "rate_level", "size", "part")
    per_unit = pl.when(is_per_capita).then(1).otherwise(100)
    # An audit changes the payroll of a policy's first class.
    audited = np.flatnonzero(random.random(policies.height) < 0.04)
    is_first = pl.col("policy").is_first_distinct()
    corrected = lines.filter(pl.col("policy").is_in(audited)).with_columns(
        correction=pl.lit(1, pl.Int64),
        payroll=pl.when(is_first).then(pl.col("payroll") * 11 // 10).otherwise("payroll"),
    )
    unit = ("policy", "correction")
    weight = pl.col("manual_premium") * pl.col("thousandths")
    has_credit = (pl.col("industry_group") == WAGE_GROUP) & (pl.col("policy") % 10 < 10 * WAGE_SHARE)
    total = ((weight - (has_credit * weight * WAGE_CREDIT).cast(pl.Int64)).sum().over(unit) + 500) // 1000
    share = (weight.cast(pl.Int128) * total * 2 + weight.sum().over(unit)) // (weight.sum().over(unit) * 2)
    is_largest = pl.struct(unit).is_first_distinct()
    return (
        pl.concat([lines, corrected])
        .with_columns(manual_premium=(pl.col("payroll") * pl.col("rate") / per_unit).round().cast(pl.Int64))
        .sort(*unit, -weight, "class_code", "coverage_act")
        .with_columns(total=total, share=share.cast(pl.Int64))
        .with_columns(
            standard_premium=pl.col("share") + is_largest * (pl.col("total") - pl.col("share").sum().over(unit)),
            large_deductible_credit=is_largest * (pl.col("total") * pl.col("credit_share")).cast(pl.Int64),
        )
    )


def _with_other_lines(state: State, lines: pl.DataFrame) -> pl.DataFrame:
    """Adds a non-ratable element to one class, and work under a federal act to some policies' first class."""
    elements = lines.filter(class_code=state.classes["class_code"][1]).with_columns(
        class_code=pl.lit(NON_RATABLE),
        rate=(NON_RATABLE_RATE * pl.col("rate_level")).round(2),
        modification=0,
        thousandths=1000,
    )
    is_first = pl.col("policy").is_first_distinct() & (pl.col("class_code") != PER_CAPITA)
    federal = lines.filter("is_federal", is_first).with_columns(pl.col("payroll") // 4, coverage_act=FEDERAL_ACT)
    return pl.concat([lines, elements, federal], how="vertical_relaxed")
