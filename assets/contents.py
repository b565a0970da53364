"""Decides which tables a filing holds, and where each comes from."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from assets import catalog
from assets.evidence import Derivation, Evidence
from ratebureau.exhibits.tables import Assumptions, Exhibit, Input, Need, Query, Records, Summary, Table, options
from ratebureau.filing.loading import FILE
from ratebureau.filing.settings import Settings

_WITH_SECTIONS = {group.name for group in catalog.GROUPS if group.section}


@dataclass
class Contents:
    settings: Settings
    supplied: Collection[str]  # The names under inputs/.
    built: Collection[str] | None = None  # For a finished output: the only tables from records that it can have.
    tables: dict[str, Table] = field(default_factory=dict)  # Each comes after all that it reads.
    missing: list[str] = field(default_factory=list)  # Needed, and neither supplied nor derivable.
    _chosen: dict[str, Table | None] = field(default_factory=dict)
    _lacking: dict[Table, list[str]] = field(default_factory=dict)
    _needed: dict[str, frozenset[str]] = field(default_factory=dict)
    _stood_in_for: frozenset[str] = frozenset()  # Records that only a supplied table would have been summed from.

    def __post_init__(self) -> None:
        targets = [name for name, is_required in self._targets() if self.choose(name) or is_required]
        self._stood_in_for = frozenset(self._records_behind_supplied()).difference(*map(self._all_needed, targets))
        for name in targets:
            self._include(name)
        for table in catalog.derivations().values():
            is_wanted = isinstance(table, Evidence) and (not table.beside or self._is_supplied(table.beside))
            if is_wanted and self._is_at_hand(table.name):
                self._include(table.name)
        # Last, so that they bring in nothing that the filing doesn't need.
        for table in catalog.derivations().values():
            if isinstance(table, Query) and self.tables.keys() & set(table.watches) and self._may_be_built(table):
                self.tables[table.name] = table

    def choose(self, name: str) -> Table | None:
        """Returns the input of this name if it is supplied, or else its derivation if that can be built."""
        if name not in self._chosen:
            derived = catalog.derivations().get(name)
            if name in catalog.inputs() and name in self.supplied:
                self._chosen[name] = catalog.inputs()[name]
            else:
                self._chosen[name] = derived if derived and not self.lacks(derived) else None
        return self._chosen[name]

    def lacks(self, table: Table) -> list[str]:
        """Lists the files and sections that a derivation still needs."""
        if table not in self._lacking:
            self._lacking[table] = self._lacks(table)
        return self._lacking[table]

    def _lacks(self, table: Table) -> list[str]:
        if isinstance(table, Assumptions):
            return [] if self.settings.at(table.section) is not None else [f"[{table.section}] in {FILE}"]
        if isinstance(table, Records) and table.source and table.source not in self.supplied:
            return [f"inputs/{table.source}"]
        if isinstance(table, Query) and not self._may_be_built(table):
            return ["a new run"]
        lacking = [part for need in catalog.needs(table.name) for part in self._lacks_for(need)]
        if isinstance(table, Derivation) and table.needs_one_of:
            lacking += self._lacks_for(tuple(table.needs_one_of))
        if isinstance(table, Exhibit) and table.group in _WITH_SECTIONS and not self.settings.at(table.group):
            lacking.append(f"[{table.group}] in {FILE}")
        return list(dict.fromkeys(lacking))

    def _is_supplied(self, name: str) -> bool:
        return isinstance(self.tables.get(name), Input)

    def _is_at_hand(self, name: str) -> bool:
        """Tells whether a table can be had without reading records that the actuary has set a summary in place of."""
        return self.choose(name) is not None and self._stood_in_for.isdisjoint(self._all_needed(name))

    def _records_behind_supplied(self) -> Iterator[str]:
        derived = catalog.derivations()
        for name in catalog.inputs().keys() & self.supplied:
            yield from (n for n in catalog.needs(name) if isinstance(n, str) and isinstance(derived.get(n), Records))

    def _all_needed(self, name: str) -> frozenset[str]:
        """Finds a table and all that it can't do without."""
        if name not in self._needed:
            needs = () if isinstance(self.choose(name), Input) else catalog.needs(name)
            self._needed[name] = frozenset([name]).union(*(self._all_needed(n) for n in needs if isinstance(n, str)))
        return self._needed[name]

    def _may_be_built(self, table: Query) -> bool:
        return self.built is None or table.name in self.built

    def _targets(self) -> Iterator[tuple[str, bool]]:
        """Yields each table that the filing's sections ask for, and whether it is required."""
        has_study = any(map(self.settings.at, catalog.STUDIES))
        groups = {group.name: group for group in catalog.GROUPS if group.section and self.settings.at(group.name)}
        for name, table in catalog.derivations().items():
            if group := groups.get(table.group):
                if isinstance(table, Exhibit) and not isinstance(table, Evidence):
                    yield name, not table.optional
                elif isinstance(table, Summary) and group.sums_alone and not has_study:
                    yield name, False

    def _lacks_for(self, need: Need) -> list[str]:
        names = options(need)
        if any(map(self.choose, names)):
            return []
        derived = catalog.derivations()
        each = [self.lacks(derived[name]) if name in derived else [f"inputs/{name}"] for name in names]
        return each[0] if len(each) == 1 else [" or ".join(dict.fromkeys(lacks[0] for lacks in each))]

    def _include(self, name: str) -> None:
        """Adds what can be built even when the table itself can't, so that one run finds every fault."""
        if name in self.tables or name in self.missing:
            return
        table, declared = self.choose(name), catalog.tables()[name]
        # No one supplies a study's own working, so what that lacks is named instead.
        is_working = isinstance(declared, Exhibit) or (
            isinstance(declared, Query) and declared.group in catalog.STUDIES
        )
        if table is None and (name in catalog.inputs() or not is_working):
            self.missing.append(name)
            return
        if not isinstance(table, Input):
            for read in catalog.reads(name):
                if read in catalog.needs(name) or self._is_at_hand(read):
                    self._include(read)
        if table:
            self.tables[name] = table
