"""The chart of the profit study."""

from ratebureau.exhibits.sheet import Sheets
from ratebureau.reports.drawing import AMBER, NAVY, RED, Axes, cells_of
from ratebureau.study import Plot


def _flows(sheets: Sheets, owners: Axes, held: Axes) -> None:
    sheet = sheets["equity_flows"]
    years, flows = cells_of(sheet, "year"), cells_of(sheet, "flow")
    owners.bar(years, flows, color=[RED if flow < 0 else NAVY for flow in flows])
    owners.set(title="Flow to the owners")
    held.plot(years, cells_of(sheet, "invested"), color=NAVY, label="Invested")
    held.plot(years, cells_of(sheet, "surplus"), color=AMBER, label="Surplus")
    held.set(title="Held at the end of the year")
    held.legend()
    for axes in (owners, held):
        axes.set(xlabel="Year")
        axes.locator_params(axis="x", integer=True)
        axes.yaxis.set_major_formatter("{x:.2f}")


flows_chart = Plot("equity_flows", "What the owners put in and take out, for $1 of premium.", _flows, 2)
