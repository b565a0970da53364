"""Gives next year's filing its data, by moving this year's extracts on a year."""

import shutil

import polars as pl

from ratebureau.filing.editing import Editor

YEARS = ("policy_year", "valuation_year", "calendar_year")


def a_year_on(source, target):
    """Copies a table with each of its years and dates a year later."""
    table = pl.read_csv(source, infer_schema=False)
    dates = [name for name in table.columns if name.endswith("_date")]
    target.parent.mkdir(exist_ok=True)
    table.with_columns(
        *(pl.col(name).cast(pl.Int64) + 1 for name in YEARS if name in table.columns),
        *(pl.col(name).str.to_date("%Y-%m-%d").dt.offset_by("1y") for name in dates),
    ).write_csv(target)


def deliver(last_year, folder, **values):
    """Supplies all that a rolled-forward synthetic state awaits. `values` are the awaited keys, with __ for a dot."""
    for source in (last_year / "inputs").rglob("*.csv"):
        if not (target := folder / source.relative_to(last_year)).exists() or source.stem == "major_thresholds":
            a_year_on(source, target)
    editor = Editor((folder / "filing.toml").read_text(encoding="utf-8"))
    for key, value in values.items():
        editor.change(key.replace("__", "."), value)
    (folder / "filing.toml").write_text(editor.text(), encoding="utf-8")
    shutil.rmtree(folder / "output", ignore_errors=True)
