"""Reads one risk's records back from a finished output, or says why it has no modification."""

from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from ratebureau.bundled import query
from ratebureau.findings import FilingError
from ratebureau.output.results import DATABASE, Results
from ratebureau.storage.database import read_only

Record = dict[str, Any]
_MOST_LISTED = 10


@dataclass(frozen=True)
class RatedRisk:
    rating: Record  # Its row of risk_ratings.
    payroll: list[Record]
    claims: list[Record]


def period_of(results: Results) -> str:
    years = results.sheets["mod_period"].column("policy_year")
    return f"policy years {years[0]} to {years[-1]}"


def find_risk(output: Path, results: Results, typed: str) -> RatedRisk:
    if "mod_plan" not in results.sheets:
        raise FilingError("This filing rates no risks. Add [experience_mods] to its filing.toml, and run it.")
    with closing(read_only(output / DATABASE)) as db:
        if not db.sql("from duckdb_tables() where table_name = 'coded_claims'").fetchall():
            db.execute(query("experience_mods/worksheet/no_coded_claims"))
        db.execute(query("experience_mods/formula"))
        risk = typed if _ask(db, "risk", typed) else _meant(db, results, typed)
        if not (ratings := _ask(db, "rating", risk)):
            raise FilingError(_why_not_rated(db, results, risk))
        return RatedRisk(ratings[0], _ask(db, "payroll", risk), _ask(db, "claims", risk))


def _ask(db: DuckDBPyConnection, name: str, risk: str) -> list[Record]:
    # A command line may hold bytes that are no text at all.
    found = db.execute(query(f"experience_mods/worksheet/{name}"), {"risk": risk.encode(errors="replace").decode()})
    names = [column[0] for column in found.description]
    return [dict(zip(names, row, strict=True)) for row in found.fetchall()]


def _meant(db: DuckDBPyConnection, results: Results, typed: str) -> str:
    risks = [str(found["risk"]) for found in _ask(db, "meant", typed)]
    if len(risks) == 1:
        return risks[0]
    if risks:
        listed = ", ".join(risks[:_MOST_LISTED]) + ", …" * (len(risks) > _MOST_LISTED)
        raise FilingError(f"'{typed}' could be any of {len(risks):,} risks: {listed}. Name one of them.")
    near = " or ".join(found["risk"] for found in _ask(db, "nearest", typed))
    advice = f"Did you mean {near}? " * bool(near)
    raise FilingError(
        f"No risk or policy called '{typed}' has exposures in {period_of(results)}. {advice}"
        "Give a risk_id, or a carrier and policy number as CARRIER/POLICY. "
        f"The table experience_mods in {DATABASE} lists the rated risks."
    )


def _why_not_rated(db: DuckDBPyConnection, results: Results, risk: str) -> str:
    premium = _ask(db, "risk", risk)[0]["manual_premium"]
    point = results.sheets["mod_plan"].value("eligibility_premium")
    has = f"its manual premium in rated classes, over {period_of(results)}, is ${premium:,.2f}"
    if float(premium) < point:
        return f"Risk {risk} is not eligible, so it is not rated: {has}, below the eligibility point of ${point:,.2f}."
    return (
        f"Risk {risk} is not rated: {has}, which is eligible, but its expected losses are 0. "
        "Check its payroll, and its classes' expected loss rates."
    )
