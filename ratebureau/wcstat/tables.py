"""The narrow tables that WCSTAT lands in. The view raw_wcstat puts them together again.

A part is a run of adjacent records with the same link data, from a header to a total. It is nearly always a whole unit.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from ratebureau.columns import DOLLARS, FLAG, TEXT, VERBATIM, WHOLE, Column, Kind
from ratebureau.reading.source import FILE, ROW
from ratebureau.wcstat.layout import EXPOSURE, FIELD, FILE_TOTAL, HEADER, LINK, LOSS, UNIT_TOTAL, layout

PARTS, EXPOSURES, LOSSES = "raw_wcstat_parts", "raw_wcstat_exposures", "raw_wcstat_losses"
OTHERS, FILE_TOTALS, FAULTS = "raw_wcstat_others", "raw_wcstat_file_totals", "raw_wcstat_faults"

POLICY = ("carrier", "policy_number", "policy_effective_date")
REPORT = (*POLICY, "report", "correction")
_SIGNED = Kind("integer")


@cache
def fields_of(record_type: int) -> tuple[str, ...]:
    return tuple(name for name in layout()[record_type] if name not in ("record_type", "update_type"))


def _columns(fields: Sequence[str], **more: Kind) -> list[Column]:
    own = [Column(name, name, kind, optional=True) for name, kind in {"part": WHOLE, **more}.items()]
    return [*own, *(FIELD[name] for name in fields)]


def _in_dollars(columns: Sequence[Column]) -> list[Column]:
    """Stored as the tabular extracts are, which spares each later scan a slow cast."""
    return [replace(c, kind=DOLLARS) if c.kind.style == "dollars" else c for c in columns]


_PLACE = {FILE: VERBATIM, ROW: WHOLE}
TABLES = {
    PARTS: _columns(
        [*fields_of(LINK), *fields_of(HEADER), *fields_of(UNIT_TOTAL)],
        **{FILE: VERBATIM},
        **dict.fromkeys(["header_row", "total_row", "last_row", "records", "exposure_records", "loss_records"], WHOLE),
        # What its R records state less what its P records withdraw.
        **dict.fromkeys(["net_payroll", "net_per_capita", "net_claims", "net_indemnity", "net_medical"], _SIGNED),
        dollars=WHOLE,  # The premium and losses of its R records.
        is_damaged=FLAG,  # A record other than a loss can't be read.
        has_unread_losses=FLAG,
        is_spread=FLAG,  # Its exposures have their standard premium.
        is_plain=FLAG,  # A sound unit: a first report whose total agrees, or a later one of numbered claims alone.
    ),
    EXPOSURES: _in_dollars(
        _columns(
            [*POLICY, "risk_id", *fields_of(EXPOSURE)],
            **_PLACE,
            is_previous=FLAG,
            is_per_capita=FLAG,
            standard_premium=DOLLARS,
        )
    ),
    LOSSES: _in_dollars(
        _columns(
            [*REPORT, *fields_of(LOSS)],
            **_PLACE,
            is_previous=FLAG,
            is_own_claim=FLAG,  # An R record of the filing's state, with a claim number.
        )
    ),
    OTHERS: _columns(["record_type"], **{ROW: WHOLE}),
    FILE_TOTALS: _columns(fields_of(FILE_TOTAL), **{ROW: WHOLE}),
    FAULTS: _columns([], **{ROW: WHOLE}, **dict.fromkeys(["column", "value", "message", "advice"], TEXT)),
}
