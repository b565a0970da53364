"""Declares which of a filing's figures may rest on too few risks, claims or carriers to be published."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from assets.reports.disclosures import TALLIES
from ratebureau.exhibits.tables import Written
from ratebureau.exhibits.terms import Cell
from ratebureau.output.results import Results
from ratebureau.reports.public_copy import public_copy
from ratebureau.reports.withholding import Experience, withheld_cells
from ratebureau.storage.store import Store

Writer = Callable[[Results, Path], Written]


def _bands(table: str, key: str, count: str, *ratios_by: str) -> Experience:
    return Experience(tables=[table], part=[key], count=count, ratios_by=[key, *ratios_by])


def _calls(table: str, *keys: str, count: str = "") -> Experience:
    """Declares a sum over carriers. Its years have the same carriers, so adding years together hides none of them."""
    query = "" if count else f"contributors/{table}"
    return Experience(tables=[table], part=keys, count=count, query=query, query_reads=table, totals=())


EXPERIENCES = (
    Experience(
        tables=["class_payroll", "limited_class_losses", "class_losses", "class_claims"],
        part=["class_code"],
        period=["policy_year"],
        query="contributors/classes",
        query_reads="current_exposures",
        totals=[["industry_group"]],
        described_in="classes",
        ratios_by=["class_code"],
    ),
    # One claim's amount is its claimant's, and either of two claimants could work out the other's.
    Experience(
        tables=["class_claims"],
        part=["class_code", "policy_year"],
        count="claim_count",
        totals=[["class_code"], ["policy_year"]],
    ),
    _bands("premium_by_size", "lower_bound", "risk_count", "block"),
    _bands("premium_by_current_size", "lower_bound", "risk_count", "block"),
    _bands("losses_by_size", "lower_bound", "claim_count", "deductible"),
    _bands("risks_by_mod", "band", "risk_count"),
    _bands("risks_by_status", "status", "risk_count"),
    _bands("risks_by_quintile", "quintile", "risk_count"),
    Experience(
        tables=["losses_by_injury", "unit_triangles"],
        part=["injury_type", "policy_year"],
        count="claim_count",
        fewest=2,
        totals=[["policy_year"], ["injury_type"]],
    ),
    Experience(tables=TALLIES, part=["what"], count="records", totals=()),
    _calls("latest_totals", "measure", "policy_year", count="carriers"),
    _calls("matched_totals", "measure", "policy_year", "age", count="carriers"),
    _calls("stock_agency_expenses", "calendar_year"),
    _calls("adjustment_expenses", "calendar_year"),
    _calls("pool_experience", "policy_year"),
)

# What the filing is made to publish.
RATES = (
    "class_rates",
    "amended_rates",
    "held_class_rates",
    "class_rate_selections",
    "loss_elimination_ratios",
    "experience_rating_parameters",
    "credibility_steps",
    "table_b",
)

# Working sums that are never published, as a cell, or the difference of two, is often one claim to the dollar.
FINE_SUMS = (
    "limited_class_losses",
    "limited_group_losses",
    "losses_over_limits",
    "claim_excess",
    "loss_composition",
    "claim_squares",
    "open_claims",
    "call_excess",
    "claim_tails",
)

# An amendment has each class's payroll, and no count of its risks.
BY_CLASS_IN_AN_AMENDMENT = ("class_weights", "class_law_effects")


def count_contributors(store: Store) -> dict[str, list[Any]]:
    """Counts the risks or carriers behind each table that has no such count of its own."""
    return {
        experience.query: store.ask(experience.query).rows()
        for experience in EXPERIENCES
        if experience.query
        and experience.tables[0] in store.facts
        and experience.query_reads in store.facts
        and _is_from_records(store, experience.query_reads)
    }


def _is_from_records(store: Store, table: str) -> bool:
    return table not in store.filing.inputs


def public(results: Results) -> Results:
    """Returns the copy of the results that may be published. It is made once, for all reports."""
    if results.public is None:
        fine = (
            sheet
            for name, sheet in results.sheets.items()
            if name in BY_CLASS_IN_AN_AMENDMENT or (name in FINE_SUMS and sheet.origin != "supplied")
        )
        never = {Cell(own.name, row, column) for own in fine for column in own.values for row in range(len(own.rows))}
        results.public = public_copy(results, never | withheld_cells(results, EXPERIENCES, RATES))
    return results.public


def published(write: Writer) -> Writer:
    """Makes a report's writer see only what may be published."""
    return lambda results, path: write(public(results), path)
