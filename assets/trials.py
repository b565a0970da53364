"""One figure of a filing, worked out again by the engine on other settings or summaries."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from assets import catalog
from assets.calculation import Calculation, Worked, calculate
from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.exhibits.tables import Exhibit, Table
from ratebureau.filing.loading import as_overrides, revised
from ratebureau.filing.settings import Settings
from ratebureau.findings import FilingError

TABLE, FIGURE = "rate_level_changes", "indicated"  # The indication.


def is_from_the_call(sheets: Sheets) -> bool:
    """Tells whether there is an indication whose loss ratios are developed from a policy year call."""
    return TABLE in sheets and sheets["loss_ratios"].origin == "computed"


def behind(targets: Collection[str], tables: Iterable[Table]) -> list[Table]:
    """Lists the targets and the tables that they are worked out from, in their order."""
    held, wanted = list(tables), set(targets)
    for table in reversed(held):
        if table.name in wanted and isinstance(table, Exhibit):
            wanted.update(catalog.figures_read(table.name))
    return [table for table in held if table.name in wanted]


def declared(sheet: Sheet) -> Table:
    return catalog.inputs()[sheet.name] if sheet.origin == "supplied" else catalog.derivations()[sheet.name]


@dataclass
class Trials:
    settings: Settings
    sheets: Sheets  # Each comes after all that it reads.
    target: str  # A table of one row.
    _tables: list[Table] = field(init=False)
    _last: Calculation = field(init=False)

    def __post_init__(self) -> None:
        self._tables = behind([self.target], map(declared, self.sheets.values()))
        sheets = {table.name: self.sheets[table.name] for table in self._tables}
        self._last = Calculation(self.settings, {name: Worked(sheet) for name, sheet in sheets.items()}, sheets)

    def figure(self, column: str, changes: Mapping[str, object], summaries: Sheets | None = None) -> float | None:
        """Works the figure out with these changes, or returns None if it can't be.

        A trial is quickest after one that is like it.
        """
        try:
            settings = revised(self.settings, as_overrides(changes))
        except FilingError:
            return None
        given = {**self.sheets, **(summaries or {})}
        trial = calculate(settings, self._tables, given, self._last, check=False)
        if self.target not in trial.sheets:
            return None
        self._last = trial
        return float(trial.sheets[self.target].value(column))
