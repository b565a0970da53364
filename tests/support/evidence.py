"""Development and trend worked out in memory, from triangles and series given in a test."""

import tomllib

from assets import catalog
from assets.calculation import calculate
from assets.contents import Contents
from assets.trials import behind
from ratebureau.columns import MEASURE
from ratebureau.exhibits.sheet import in_order
from tests.support.records import tails

DEVELOPMENT = ("ultimates", "link_ratio_exclusions", "actual_against_expected")
TREND = ("rate_level_changes", "trend_back_tests", "trend_selections", "excluded_trend_points")
INDICATION = """
[indication]
experience_years = 4
permissible_loss_and_lae_ratio = 1.0
proposed_loss_cost_share = 0.7
current_loss_cost_share = 0.7
excess_loss_factor = 0.0
indemnity_share_of_excess = 0.5
benefit_change = 1.0
compromise_factor = 1.0
"""


def sheet(name, rows):
    """`rows` are tuples in the table's order of columns, which may stop short."""
    is_input = name in catalog.inputs()
    table = catalog.inputs()[name] if is_input else catalog.tables()[name]
    names = [column.name for column in table.all_columns]
    listed = [dict(zip(names, row, strict=False)) | {"line": line} for line, row in enumerate(rows, start=2)]
    ordered = in_order(table.keys, listed)
    made = table.sheet("supplied" if is_input else "summed", table.columns, ordered)
    made.places = [(f"inputs/{name}.csv", row["line"]) for row in ordered if is_input]
    return made


def worked(text, targets, files=(), **tables):
    top = 'state = "DE"\neffective_date = 2026-12-01\n'
    settings = catalog.settings_model().model_validate(tomllib.loads(top + text))
    held = Contents(settings, {*files, *tables}).tables.values()
    return calculate(settings, behind(targets, held), {name: sheet(name, rows) for name, rows in tables.items()})


def developed(triangle, text="", incurred=None, **tables):
    """`triangle` has each policy year's cumulative amounts. Every measure takes it, unless `incurred` is given."""
    matched, latest = [], []
    for measure in MEASURE.choices:
        own = incurred if incurred and measure.startswith("incurred") else triangle
        for year, row in own.items():
            latest.append((measure, year, 12 * len(row), 1, float(row[-1])))
            for at in range(1, len(row)):
                recency = sum(other >= year and len(amounts) > at for other, amounts in own.items())
                matched.append((measure, year, 12 * at, 1, float(row[at - 1]), float(row[at]), recency))
    text = f"[financial_calls]\nlae_ratio = 0.1\n{tails(text)}{text}"
    return worked(text, DEVELOPMENT, ["policy_year_call"], matched_totals=matched, latest_totals=latest, **tables)


def trended(medical, trend="points = 4", indication=""):
    """`medical` is the loss ratio by policy year. Frequency is flat, so that is the severity too."""
    text = f"{INDICATION}{indication}\ntrend.indemnity.points = 2\ntrend.frequency.points = 2\n"
    return worked(
        f"{text}[indication.trend.medical]\n{trend}",
        TREND,
        loss_ratios=[(year, 0.4, ratio) for year, ratio in medical.items()],
        claim_frequency=[(year, 10.0) for year in medical],
    )


def at(calculation, table, column, *keys):
    found = calculation.sheets[table]
    return found.value(column, found.index[keys])


def said(calculation, severity):
    return [str(found) for found in calculation.findings if found.severity == severity]
