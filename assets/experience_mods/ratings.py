"""Rates each eligible risk. These tables stay in DuckDB."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from assets.experience_mods.risks import EXPECTED, PREMIUM, RISK
from assets.experience_mods.settings import MOD
from assets.records.summing import RECONCILED, reconciled, same_columns
from ratebureau.columns import AMOUNT, DOLLARS, SHARE, Column
from ratebureau.exhibits.tables import Built, Query, Records
from ratebureau.findings import FilingError, Finding
from ratebureau.storage.store import Store

FORMULA = "experience_mods/formula"
TABLE_B = [f"table_b.{name}" for name in ("credibility", "limit_charge", "accident_limit")]
MAXIMUM = ["mod_plan.maximum_base", "mod_plan.maximum_per_dollar"]
_E = "risk_expected_losses.expected_losses"
_AP = ["risk_claims.incurred_losses", "risk_claims.claim_count", "table_b.accident_limit"]
_FORMULA = [_E, *_AP[:2], *TABLE_B]
_RESULTS = [
    EXPECTED,
    Column("limited_losses", "Limited losses", DOLLARS),
    Column("credibility", "Credibility", SHARE.places(3)),
    Column("limit_charge", "Limit charge", SHARE.places(3)),
    Column("mod", "Modification", MOD),
]


def _file(store: Store, name: str) -> str:
    return store.filing.relative(store.filing.inputs[name][0]) if name in store.filing.inputs else ""


def _gaps_in_table_a(store: Store) -> Iterator[Finding]:
    """Yields an error for each class or year in which eligible risks have payroll and Table A has no rate."""
    supplied = _file(store, "table_a")
    gap = partial(Finding, "error", "no expected loss rate")
    for year, class_code, years, payroll in store.ask("experience_mods/edits/missing_rates").iter_rows():
        eligible = f"eligible risks have ${payroll:,.0f} of payroll in"
        if class_code is not None:
            message = f"Table A has no rate for class {class_code} in {years}, and {eligible} it."
            remedy = "Add it" if supplied else "Give the class its rate"
            advice = f"{remedy}, or mark the class as not experience rated."
            yield gap(message, advice, file=supplied or _file(store, "classes"), column="class_code", value=class_code)
        elif year is not None:
            message = f"Table A has no year {year}, and {eligible} the policy year that it stands for, {years}."
            where = "it" if supplied else "expected_loss_adjustments"
            advice = f"Add that year to {where}. Table A's years are matched to the unit data's, latest to latest."
            yield gap(message, advice, file=supplied or _file(store, "expected_loss_adjustments"))
        else:
            advice = "Fill in the rate column of inputs/classes, or add inputs/table_a."
            yield gap("No class has a rate, so there is no Table A.", advice, file=_file(store, "classes"))


def _gaps_in_table_b(store: Store) -> Iterator[Finding]:
    if store.ask("experience_mods/edits/blank_charges").item():
        message = "Table B has no limit charges, as the period has no losses in rated classes to take them from."
        yield Finding("error", "no limit charge", message, "Check the unit claims, or add inputs/table_b.")
    for count, start in store.ask("experience_mods/edits/below_table_b").iter_rows():
        message = f"Table B starts at ${start:,.0f}, above the expected losses of {count:,} of the eligible risks."
        found = Finding("error", "below Table B", message, "Start its first row at 0.", file=_file(store, "table_b"))
        yield replace(found, column="expected_losses_from", value=f"{start:.0f}")


def _rate(store: Store, table: Query) -> Built:
    store.run(FORMULA)
    if faults := list(_gaps_in_table_a(store)) or list(_gaps_in_table_b(store)):
        raise FilingError(*faults)
    return reconciled(store, table)


risk_ratings = Records(
    title="Ratings",
    description="Each eligible risk's modification, with its workings, in exact decimals.",
    keys=[RISK],
    columns=[
        PREMIUM,
        *_RESULTS,
        Column("accident_limit", "Accident limit", AMOUNT),
        Column("formula_mod", "Modification before the maximum", MOD),
    ],
    needs=["risk_expected_losses", "risk_claims", "coded_claims", "table_b", "mod_plan"],
    sql="experience_mods/risk_ratings",
    build=_rate,
    checks=RECONCILED,
    lineage=same_columns("risk_expected_losses", [PREMIUM, EXPECTED])
    | {name.removeprefix("table_b."): [name, "table_b.expected_losses_from", _E] for name in TABLE_B}
    | {
        "risk": ["risk_expected_losses.risk", "mod_plan.eligibility_premium"],
        "limited_losses": _AP,
        "formula_mod": _FORMULA,
        "mod": [*_FORMULA, *MAXIMUM],
    },
)

experience_mods = Records(
    title="Experience modifications",
    description="Each eligible risk's modification. `ratebureau worksheet` shows how one is worked out.",
    keys=[RISK],
    columns=_RESULTS,
    needs=["risk_ratings"],
    sql="experience_mods/experience_mods",
    lineage=same_columns("risk_ratings", [RISK, *_RESULTS]),
)
