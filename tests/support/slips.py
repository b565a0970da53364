"""A finished filing that a test can spoil in memory, to see how far its rates move and what is then found."""

import shutil
from contextlib import closing
from dataclasses import dataclass, replace

import duckdb
import polars as pl

from assets import catalog
from assets.calculation import calculate
from assets.contents import Contents
from assets.deliveries.effects import RATES, of_the_settings_and_tables, weighed
from assets.deliveries.suspects import of_the_calls
from assets.trials import behind, declared
from checks.deliveries.slips import SIBLINGS
from pipelines.build.recalculation import FinishedRun
from ratebureau.exhibits.tables import Exhibit, Query
from ratebureau.findings import FilingError
from ratebureau.storage.database import read_only
from ratebureau.storage.store import Store
from tests.support.filings import attempt, findings

QUERIES = ["limited_call", "matched_totals", "latest_totals"]
QUERIES += ["stock_agency_expenses", "adjustment_expenses", "pool_experience"]


@dataclass
class Tried:
    move: float  # The largest of any line of the rate change, or 0 if it can't be worked out.
    findings: list  # The errors and warnings that are new.


class Spoiler:
    def __init__(self, folder, scratch):
        self.folder, self.scratch, self.run = folder, scratch, FinishedRun.open(folder)
        self.filing, self.clean = catalog.open_filing(folder), self.run.calculation
        self.queries = [catalog.derivations()[name] for name in QUERIES if name in self.run.built]
        with closing(read_only(folder / "output" / "filing.duckdb")) as db:
            names = {name for table in self.queries for name in catalog.reads(table.name)} - {*QUERIES}
            self.tables = {name: db.table(name).pl() for name in names}
        self.extracts = [name for name in SIBLINGS if name in self.run.built]
        self.facts = {name: self.run.results.facts.get(name, {}) for name in self.run.results.titles}
        self.behind = behind(RATES, map(declared, self.clean.sheets.values()))

    def rows(self, extract):
        return self.tables[extract].sort("source_file", "source_row")

    def with_cell(self, extract, column, change, always=True, **where):
        is_it = pl.all_horizontal(pl.col(name) == value for name, value in where.items())
        assert self.rows(extract).filter(is_it).height
        changed = pl.when(is_it).then(change(pl.col(column).cast(pl.Float64)).round()).otherwise(column)
        return self.with_column(extract, column, changed, always)

    def with_column(self, extract, column, values, always=True):
        """Without `always`, nothing is looked for unless the rates have moved by over a point."""
        rows = self.rows(extract)
        rows = rows.with_columns(values.cast(rows.schema[column]).alias(column))
        with closing(duckdb.connect()) as db:
            store, summaries = Store(self.filing, db, self.facts), dict(self.clean.sheets)
            for name, table in {**self.tables, extract: rows}.items():
                store.save(name, table)
            for table in (table for table in self.queries if extract in catalog.all_read(table.name)):
                table.build(store, table)
                if sheet := summaries.get(table.name):
                    summed = {tuple(r[k] for k in sheet.key_names): r for r in db.table(table.name).pl().to_dicts()}
                    values = {name: [summed[key][name] for key in sheet.rows] for name in sheet.values}
                    summaries[table.name] = replace(sheet, values=values)
            if "limited_call" in self.run.built and extract not in catalog.all_read("limited_call"):
                self.queries[0].build(store, self.queries[0])
            now = calculate(self.clean.settings, self.behind, summaries, self.clean, check=False)
            move = self.move(now.sheets)
            suspects = of_the_calls(store, now.sheets, RATES) if always or move > 0.01 else ()
            found = [finding for _, finding in weighed(now.settings, now.sheets, suspects)]
        return Tried(move, [finding for finding in found if finding.severity != "note"])

    def with_typed_cell(self, name, column, row, factor):
        sheet = self.clean.sheets[name]
        values = [value * factor if at == row else value for at, value in enumerate(sheet.values[column])]
        return self.with_inputs(self.clean.settings, {name: replace(sheet, values={**sheet.values, column: values})})

    def with_inputs(self, settings, tables):
        """Works only the rates, and takes the sums of the records as they are."""
        summaries = {name: sheet for name, sheet in {**self.clean.sheets, **tables}.items() if sheet}
        now = calculate(settings, self.behind, summaries, self.clean)
        found = [
            finding for _, finding in weighed(settings, now.sheets, of_the_settings_and_tables(settings, now.sheets))
        ]
        new = [one for one in (*found, *now.findings) if one.severity != "note" and one not in self.clean.findings]
        return Tried(self.move(now.sheets), new)

    def what_if(self, settings, tables=None):
        """Returns None where only a whole run can tell."""
        try:
            now = self.run.revised(settings, tables)
        except FilingError as error:
            return Tried(0, list(error.findings))
        if now is None or not now.stale.isdisjoint(RATES):
            return None
        new = [found for found in now.findings if found.severity != "note" and found not in self.clean.findings]
        return Tried(self.move(now.sheets), new)

    def without(self, name):
        """Leaves out one input. A filing that can't do without it is refused before anything is worked out."""
        if missing := Contents(self.clean.settings, self.run.files.keys() - {name}).missing:
            return Tried(0, missing)
        is_small = name in self.run.summaries
        return (is_small and self.what_if(self.clean.settings, {name: None})) or self.whole_run(left_out=name)

    def whole_run(self, overrides=(), left_out="nothing"):
        copy = self.scratch / "copy"
        shutil.rmtree(copy, ignore_errors=True)
        shutil.copytree(self.folder, copy, ignore=shutil.ignore_patterns("output", left_out, f"{left_out}.csv"))
        outcome = attempt(copy, self.scratch / "out", overrides)
        known = {found.message for group in self.run.results.findings for found in group.firsts}
        found = [*findings(outcome, "error"), *findings(outcome, "warning")]
        new = [one for one in found if one.message not in known]
        return Tried(self.move(outcome.results.sheets) if outcome.results else 0, new)

    def move(self, sheets):
        table = "rate_level_changes"
        if table not in sheets:
            return 0
        lines = [f"{market}_{kind}" for market in ("residual", "voluntary") for kind in ("indicated", "compromise")]
        return max(abs(sheets[table].value(line) - self.clean.sheets[table].value(line)) for line in lines)

    def typed_cells(self):
        """Lists the table, column and row of each number in a supplied table that the rates are worked from."""
        sheets = (self.clean.sheets[t.name] for t in self.behind if not isinstance(t, Exhibit | Query))
        return [
            (sheet.name, heading.name, row)
            for sheet in sheets
            if sheet.origin == "supplied"
            for heading in sheet.columns
            for row in sheet.body
            if heading.kind.numeric and sheet.value(heading.name, row)
        ]
