"""Holds a finished filing in memory, and makes what-ifs on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import polars as pl

from assets import catalog
from assets.calculation import Calculation, work_out
from assets.headlines import headlines
from pipelines.build.recalculation import FinishedRun
from ratebureau.accepting import accept
from ratebureau.api import read_table, tables
from ratebureau.exhibits.frames import to_frame
from ratebureau.exhibits.sheet import Sheet
from ratebureau.filing.loading import as_overrides, revised
from ratebureau.findings import FilingError, Finding, suggest
from ratebureau.storage.store import findings_frame


@dataclass(frozen=True, repr=False, eq=False)
class Model:
    """A filing's tables, headlines and findings. It never changes: `what_if` returns another."""

    _loaded: FinishedRun
    _summed: FinishedRun  # The same, unless a what-if has had the records summed again.
    _calculation: Calculation
    _overrides: Sequence[str] = ()

    @classmethod
    def load(cls, path: Path) -> "Model":
        """Opens a filing that has been run. Raises FilingError if its files have changed since."""
        loaded = FinishedRun.open(path)
        loaded.refuse_if_changed()
        return cls(loaded, loaded, loaded.calculation)

    def what_if(self, changes: Mapping[str, object]) -> "Model":
        """Returns a new model. `changes` maps dotted keys of filing.toml to new values, or to None to leave a key
        out.
        """
        self._loaded.refuse_if_changed()
        overrides = as_overrides(changes)
        calculation = self._summed.revised(revised(self._calculation.settings, overrides))
        model = replace(self, _overrides=[*self._overrides, *overrides])
        return replace(model, _calculation=calculation) if calculation else model._whole

    def tables(self) -> list[str]:
        """Lists the names of the model's tables."""
        return sorted({*self._calculation.sheets, *self._calculation.stale, *self._reruns, *self._only_in_the_database})

    def table(self, name: str) -> pl.DataFrame:
        """Returns one table as a Polars frame."""
        if name in self._calculation.stale:
            return self._whole.table(name)
        if sheet := self._calculation.sheets.get(name):
            return to_frame(sheet)
        if name in self._calculation.reruns and name in self._reruns:
            return to_frame(self._reruns[name])
        if name == "findings":
            return findings_frame(self.findings)
        if name not in self._only_in_the_database:
            raise FilingError(f"This filing has no table called {name}. {suggest(name, self.tables())}")
        return read_table(self._summed.output, name)

    @property
    def headlines(self) -> dict[str, float]:
        """Returns the headline figures by label. A change in rates is a factor."""
        tables = {figure.table for group in catalog.GROUPS for figure in group.headlines}
        current = self._whole if tables & self._calculation.stale else self
        return {headline.label: headline.value for headline in headlines(current._calculation.sheets)}

    @property
    def findings(self) -> list[Finding]:
        """Lists all the findings of the settings and the exhibits, and the first few of each kind from the files."""
        if self._calculation.stale:
            return self._whole.findings
        worked = self._calculation.worked
        own = {name for name in worked if worked[name].checks or not worked[name].sheet} - self._summed.summaries.keys()
        stored = (found for group in self._summed.results.findings for found in group.firsts)
        exhibits = [found for found in self._calculation.findings if found.table in own]
        others = [found for found in stored if found.table not in own]
        return accept([*exhibits, *others], self._calculation.settings.quality.accepted)

    @cached_property
    def _reruns(self) -> dict[str, Sheet]:
        """Works out the tables that rerun the exhibits, such as the sensitivities. They are slow, so they wait until
        asked for.
        """
        now = self._calculation
        worked = {name: work_out(table, now.settings, now.sheets) for name, table in now.reruns.items()}
        return {name: own.sheet for name, own in worked.items() if own.sheet}

    @cached_property
    def _whole(self) -> "Model":
        """Returns the same what-if with the records summed again, by a whole run."""
        summed = self._loaded.again(self._overrides)
        return Model(self._loaded, summed, summed.calculation, self._overrides)

    @cached_property
    def _only_in_the_database(self) -> list[str]:
        """Lists the tables of records, which are read from the output when they are asked for."""
        return [name for name in tables(self._summed.output) if name not in self._summed.results.sheets]

    def __repr__(self) -> str:
        return f"<{'; '.join([self._loaded.results.title, *self._overrides])}>"
