"""Finds a year's movement where the amount to date belongs."""

from collections import defaultdict
from collections.abc import Iterator

from checks.deliveries import wording
from checks.deliveries.cells import CALL, CLAIMS, EVERYONE, LARGE, POOL, Delivery, Doubt, Key, Sent, doubt
from checks.deliveries.market import Market
from checks.deliveries.segments import covered
from ratebureau.findings import Severity

INCREMENTAL = "incremental amounts"
_ADVICE = "Have them sent as cumulative amounts."
_SURE_CELLS = 10
_FEWEST_CLAIMS = 40


def increments(delivery: Delivery, sent: Sent) -> Iterator[Doubt]:
    if sent.name == CLAIMS:
        yield from _in_later_reports(sent)
    if sent.name not in (CALL, LARGE, POOL):
        return
    columns: dict[str, set[str]] = defaultdict(set)
    cells: dict[str, set[Key]] = defaultdict(set)
    dollars: dict[str, float] = defaultdict(float)
    sure = set()
    for column in sent.amounts:
        peaks = _peaks(sent, column)
        # Paid losses hardly ever fall. Reserves may, and by half.
        most = 0.75 if column.startswith("paid") else 0.35
        fallen = {key for key, peak in peaks.items() if sent.cells[key][column] < most * peak}
        for carrier, keys in covered(
            peaks, fallen, lambda own: len(own) >= 3 and len({k.year for k in own}) > 1
        ).items():
            if column.startswith("incurred") and not _is_under_paid(sent, column, keys, columns.get(carrier, set())):
                continue
            columns[carrier].add(column)
            cells[carrier] |= keys
            if not column.endswith("claims"):
                newest = {key[:2]: key for key in sorted(keys)}.values()
                dollars[carrier] += sum(peaks[key] - sent.cells[key][column] for key in newest)
            if sent.name == CALL and len(keys) >= max(
                _SURE_CELLS, 0.75 * sum(carrier in (EVERYONE, k.carrier) for k in peaks)
            ):
                sure.add(carrier)
    for carrier, names in columns.items():
        if dollars[carrier] >= delivery.quality.material_amount or names == {"indemnity_claims"}:
            at = {key.valuation for key in cells[carrier]}
            where = f" at {wording.valuations(sent, at)}" if len(at) < 3 else ""
            words = (
                f"{wording.whose(carrier)} {wording.columns(sent, names)}{where} seem to be incremental, and not "
                f"cumulative: they fall far below the earlier valuations of "
                f"{wording.years(sent, (key.year for key in cells[carrier]))}."
            ) + f" At least ${dollars[carrier]:,.0f} is at stake." * bool(dollars[carrier])
            severity: Severity = "error" if carrier in sure and dollars[carrier] else "warning"
            if Market(delivery).is_slight(sent.name, cells[carrier], delivery.quality.material_share / 10):
                severity = "note"
            yield doubt(sent, severity, INCREMENTAL, carrier, words, _ADVICE, dollars[carrier], cells[carrier])


def _peaks(sent: Sent, column: str) -> dict[Key, float]:
    """Each cell's highest earlier amount, from the age at which a year's movement is well under that."""
    youngest = 3 if column.startswith("paid") else 2
    peaks = {}
    for keys in sent.series.values():
        peak, records = 0.0, 0
        for key in keys:
            row = sent.cells[key]
            if peak > 0 and sent.valuation_year(key) - key.year >= youngest and row["records"] >= records:
                peaks[key] = peak
            peak, records = max(peak, row[column] or 0), max(records, row["records"])
    return peaks


def _is_under_paid(sent: Sent, column: str, keys: set[Key], incremental: set[str]) -> bool:
    """Reserves that were really taken down stay above what is paid."""
    paid = column.replace("incurred", "paid")
    return paid in incremental or sum(sent.cells[k][column] < sent.cells[k][paid] for k in keys) * 2 >= len(keys)


def _in_later_reports(sent: Sent) -> Iterator[Doubt]:
    """Claims that stay open are the larger ones, so a later report's typical claim is not far under the first's."""
    count, typical = "with_incurred_indemnity", "typical_incurred_indemnity"
    ratios = {
        key: row[typical] / first[typical]
        for key, row in sent.cells.items()
        if key.valuation > 1 and row[count] and (first := sent.cells.get(key._replace(valuation=1))) and first[count]
    }
    small = {key for key, ratio in ratios.items() if ratio < 0.4}
    found = covered(ratios, small, lambda keys: sum(sent.cells[key][count] for key in keys) >= _FEWEST_CLAIMS)
    for carrier, keys in found.items():
        dollars = sum(sent.cells[key]["incurred_indemnity"] * (1 / ratios[key] - 1) for key in keys)
        words = (
            f"{wording.whose(carrier)} later reports seem to be incremental, and not cumulative: the typical claim in "
            f"{wording.periods(sent, keys)} is under 40% of the first report's. About ${dollars:,.0f} is at stake."
        )
        yield doubt(sent, "warning", INCREMENTAL, carrier, words, _ADVICE, dollars, keys)
