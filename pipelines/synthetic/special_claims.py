"""Gives made-up claims the codes that real ones have, and adds the claims that a state's studies must leave out."""

import numpy as np
import polars as pl

from pipelines.synthetic.state import FEDERAL_ACT, PANDEMIC, PANDEMIC_START, PANDEMIC_YEARS

_CLAIM = ("policy", "claim_number")
_NON_COMPENSABLE, _FRAUDULENT, _SHARED, _INFECTED = 0.005, 0.001, 0.02, 0.05  # Shares of the claims.


def with_special_claims(records: pl.DataFrame, policies: pl.DataFrame, random: np.random.Generator) -> pl.DataFrame:
    """Returns the records with their codes. The added claims are copies of ordinary ones, and are not in the truth."""
    terms = policies.select("policy", "policy_year", "is_federal", "is_three_year", "policy_expiration_date")
    claims = (
        records.group_by(_CLAIM, maintain_order=True)
        .agg(pl.col("accident_date").first(), first_report=pl.col("report").min())
        .join(terms, on="policy", maintain_order="left")
    )
    chance, accident = pl.col("chance"), pl.col("accident_date")
    is_shared = (chance.first().over("policy") > 1 - _SHARED) & (pl.len().over("policy") > 1)
    is_shared &= pl.int_range(pl.len()).over("policy") < 2
    is_late = pl.col("is_three_year") & (pl.col("first_report") > 1)
    coded = claims.with_columns(chance=random.random(claims.height)).with_columns(
        accident_date=pl.when(is_shared).then(accident.first().over("policy"))
        .when(is_late).then(accident + pl.duration(days=365))
        .otherwise(accident),
        catastrophe_number=is_shared.cast(pl.Int64),
        coverage_act=pl.lit(1, pl.Int64),
        settlement_code=(chance < _NON_COMPENSABLE).cast(pl.Int64) * 5,
        fraud_code=chance.is_between(0.5, 0.5 + _FRAUDULENT).cast(pl.Int64) * 2,
    )  # fmt: skip
    ordinary = records.drop("accident_date").join(coded, on=_CLAIM, maintain_order="left")
    is_infected = chance.is_between(0.2, 0.2 + _INFECTED) & pl.col("policy_year").is_in(PANDEMIC_YEARS)
    infected = _copies(ordinary.filter(is_infected, accident >= PANDEMIC_START), "P", catastrophe_number=PANDEMIC)
    federal = _copies(ordinary.filter("is_federal", chance < 0.3), "F", catastrophe_number=0, coverage_act=FEDERAL_ACT)
    every = pl.concat([ordinary, infected, federal], how="vertical_relaxed")
    return every.drop("first_report", "chance", "policy_year", "is_federal", "is_three_year").sort(
        "policy", "report", "correction", "claim_number"
    )


def _copies(records: pl.DataFrame, letter: str, **codes: int) -> pl.DataFrame:
    return records.with_columns(claim_number=letter + pl.col("claim_number").str.slice(1), **codes)
