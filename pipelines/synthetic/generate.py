"""Writes a whole synthetic filing."""

import json
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

import numpy as np
import polars as pl

from pipelines.synthetic import calls
from pipelines.synthetic.countrywide import another_state, excess_tables
from pipelines.synthetic.factors import supplied_tables
from pipelines.synthetic.sizes import ClaimSizes
from pipelines.synthetic.state import State
from pipelines.synthetic.truth import planted
from pipelines.synthetic.unit_files import as_tables, as_wcstat, file_total
from pipelines.synthetic.units import Units, made_up_units
from ratebureau.filing.creating import new_folder
from ratebureau.filing.loading import FILE
from ratebureau.findings import FilingError
from ratebureau.output.figures import write_csv

WcstatShare = Literal["none", "some", "all"]
FEWEST_CLAIMS = 1_000
_ACCOUNTS_AT_A_TIME = 18_000
_LARGE_CLAIM_COLUMNS = ("carrier", "policy_year", "valuation_year", "claim_number", *calls.LOSSES)


def synthesize(folder: Path, claims: int, seed: int, wcstat: WcstatShare = "some", classes: int = 300) -> None:
    """Writes a synthetic filing with about `claims` claim records, and as many exposure records."""
    if claims < FEWEST_CLAIMS:
        raise FilingError(f"A state needs at least {FEWEST_CLAIMS:,} claim records to fill every table.")
    random = np.random.default_rng(seed)
    # Each part has its own stream, so a change to one leaves the others as they were.
    for_sizes, for_calls, for_countrywide = random.spawn(3)
    state = State.made_up(claims, classes, random)
    sizes = ClaimSizes.of(state, for_sizes)
    with new_folder(folder) as draft:
        inputs = draft / "inputs"
        shutil.copyfile(Path(__file__).with_name(FILE), draft / FILE)
        for name, (header, *rows) in (supplied_tables() | excess_tables(another_state(for_countrywide))).items():
            write_csv(inputs / f"{name}.csv", header, rows)
        state.carriers.drop("share").write_csv(inputs / "carriers.csv")
        state.class_table().write_csv(inputs / "classes.csv")
        state.credit_program().write_csv(inputs / "rate_loadings.csv")
        call, large, ultimates = calls.policy_year_calls(state, sizes, for_calls)
        for name, table in calls.with_a_pandemic(pl.DataFrame(call)).items():
            table.write_csv(inputs / f"{name}.csv")
        write_csv(inputs / "large_claims.csv", _LARGE_CLAIM_COLUMNS, (claim.values() for claim in large))
        pl.DataFrame(calls.expense_call(state, for_calls)).write_csv(inputs / "expense_call.csv")
        pl.DataFrame(calls.pool_call(state, for_calls)).write_csv(inputs / "pool_call.csv")
        truths: list[pl.DataFrame] = []
        for rank, carrier in enumerate(state.carriers["carrier"]):
            is_wcstat = wcstat == "all" or (wcstat == "some" and rank % 4 == 1)
            (_write_wcstat if is_wcstat else _write_tables)(inputs, carrier, _units(state, rank, truths, random))
        truth = planted(state, seed, ultimates, truths, sizes)
        (draft / "planted.json").write_text(json.dumps(truth, indent=2) + "\n", encoding="utf-8")


def _units(state: State, rank: int, truths: list[pl.DataFrame], random: np.random.Generator) -> Iterator[Units]:
    """Yields one carrier's unit reports, and adds their true ultimates to `truths`."""
    carrier, share = state.carriers.select("carrier", "share").row(rank)
    before, count = state.carriers["share"].to_numpy()[:rank].sum(), len(state.propensities)
    accounts = range(round(before * count), round((before + share) * count))
    for first in range(0, len(accounts), _ACCOUNTS_AT_A_TIME):
        own = accounts[first : first + _ACCOUNTS_AT_A_TIME]
        units = made_up_units(state, carrier, own, share * len(own) / len(accounts), random)
        truths.append(units.ultimates)
        yield units


def _write_tables(inputs: Path, carrier: str, reports: Iterator[Units]) -> None:
    for units in reports:
        for name, table in as_tables(units).items():
            (inputs / name).mkdir(exist_ok=True)
            with (inputs / name / f"{carrier}.csv").open("ab") as file:
                file.write(table.write_csv(include_header=not file.tell()).encode())


def _write_wcstat(inputs: Path, carrier: str, reports: Iterator[Units]) -> None:
    (inputs / "wcstat").mkdir(exist_ok=True)
    records = count = 0
    with (inputs / "wcstat" / f"{carrier}.txt").open("w", encoding="ascii", newline="") as file:
        for units in reports:
            lines, more = as_wcstat(units)
            file.write(lines.str.join("\n").item() + "\n")
            records, count = records + len(lines), count + more
        file.write(file_total(records, count) + "\n")
