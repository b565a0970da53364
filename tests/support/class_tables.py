"""Filings of class tables, and their exhibits worked out in memory."""

from assets import catalog
from assets.calculation import calculate
from assets.contents import Contents
from ratebureau.exhibits.tables import Input
from ratebureau.reading.small_tables import Spellings, read_input
from tests.support.filings import filing

HEADERS = {
    "classes": "class_code,industry_group,rate,hazard_group,experience_rated",
    "class_payroll": "class_code,policy_year,payroll",
    "class_losses": "class_code,policy_year,partition,losses",
    "underlying_pure_premiums": "class_code,partition,pure_premium",
    "current_pure_premiums": "class_code,partition,pure_premium",
    "industry_group_targets": "industry_group,change",
    "selected_class_rates": "class_code,rate,reason",
}


def class_filing(folder, settings, **tables):
    """A table is its rows with no header: tuples, or one text with `; ` between them."""
    texts = {}
    for name, rows in tables.items():
        lines = rows.split("; ") if isinstance(rows, str) else [",".join(map(str, row)) for row in rows]
        texts[name] = "\n".join([HEADERS[name], *(line + ",A,Y" * (name == "classes") for line in lines)])
    return filing(
        folder, f"[class_rates]\n{settings}\n", **{name: text for name, text in texts.items() if tables[name]}
    )


def worked(folder):
    opened, spellings = catalog.open_filing(folder), Spellings()
    contents = Contents(opened.settings, opened.inputs)
    assert not contents.missing
    inputs = {name: read_input(opened, t, spellings)[0] for name, t in contents.tables.items() if isinstance(t, Input)}
    return calculate(opened.settings, contents.tables.values(), inputs)


def column(calculation, table, name):
    """By row, as figures.csv names them."""
    sheet = calculation.sound().sheets[table]
    return {sheet.row_name(row): value for row, value in enumerate(sheet.values[name])}
