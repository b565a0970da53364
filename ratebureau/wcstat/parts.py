"""Turns a block of WCSTAT records into rows of the narrow tables, and sums each unit while it is in memory."""

from collections.abc import Iterable, Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ratebureau.arrays import each_of, repeated, taken
from ratebureau.compiled import Flags, Integers
from ratebureau.reading.source import FILE, ROW, Source
from ratebureau.wcstat import tables
from ratebureau.wcstat.fields import Fields
from ratebureau.wcstat.layout import (
    CASE_REPORT,
    EXPOSURE,
    FILE_TOTAL,
    HEADER,
    LINK,
    LOSS,
    MAY_BE_BLANK,
    TRANSMITTAL,
    UNIT_TOTAL,
    Layout,
)
from ratebureau.wcstat.lines import Lines
from ratebureau.wcstat.scanning import differ_from_the_last, sums_by
from ratebureau.wcstat.spreading import spread

Columns = dict[str, pa.Array | Integers | Flags]
_CONTROLS = {
    "payroll": "net_payroll",
    "claim_count": "net_claims",
    "incurred_indemnity": "net_indemnity",
    "incurred_medical": "net_medical",
}


class Block:
    """`rows` has each narrow table's rows. Parts are numbered from `first_part`, in the order of the file."""

    def __init__(
        self, source: Source, layout: Layout, state: int, lines: Lines, types: Integers, first_part: int
    ) -> None:
        self.lines, self.types, self._file, self._first_part = lines, types, source.file, first_part
        links = {name: layout[LINK][name] for name in tables.fields_of(LINK)}
        begins = _begins_a_part(lines, types, links.values())
        self._firsts, self._part = np.flatnonzero(begins), np.cumsum(begins) - 1
        self.parts = len(self._firsts)
        self._at = {kind: np.flatnonzero(types == kind) for kind in (HEADER, EXPOSURE, LOSS, UNIT_TOTAL, FILE_TOTAL)}
        self._of = {kind: self._part.take(at) for kind, at in self._at.items()}
        self.fields = {kind: Fields(lines[at], layout[kind], source.this_year) for kind, at in self._at.items()}
        linked = lines[self._firsts]
        linked.lengths[types[self._firsts] >= FILE_TOTAL] = 0  # A file's own records have no link data.
        self._at[LINK], self.fields[LINK] = self._firsts, Fields(linked, links, source.this_year)
        self._sums: dict[str, Integers] = {"records": self._records()}
        self._own = self.fields[LINK].values | self._by_part(HEADER, "header_row")
        self._own |= self._by_part(UNIT_TOTAL, "total_row")
        self._is_first = _numbers(self._own["report"]) * 100 + _numbers(self._own["correction"]) == 100
        self._is_ours = self.fields[LINK].number("state") == state
        self._flags: dict[str, Flags] = {}
        self.rows: dict[str, pa.Table] = {tables.FAULTS: self._faults(), tables.OTHERS: self._others()}
        self.rows[tables.EXPOSURES] = self._exposures()
        self.rows[tables.LOSSES] = self._losses()
        self.rows[tables.PARTS] = self._parts()

    def own_faults(self) -> pa.Table:
        """The faults of records that are, or may be, of the filing's state."""
        faults = self.rows[tables.FAULTS]
        if not len(faults):
            return faults
        may_be_ours = self._is_ours | self.fields[LINK].is_null("state")
        return faults.filter(may_be_ours[faults["part"].to_numpy() - self._first_part])

    def _faults(self) -> pa.Table:
        """Link data is read once for a part, and so is faulted once."""
        found, faulty = [], {kind: np.zeros(self.parts, bool) for kind in self.fields}
        for kind, fields in self.fields.items():
            for unread, said in fields.faults(fields.values if kind == UNIT_TOTAL else MAY_BE_BLANK):
                at = self._at[kind][unread]
                texts = {name: repeated(text, len(at)) for name, text in said.items() if isinstance(text, str)}
                rows = self._table(at, said | texts)
                is_of_a_unit = self._sums["records"][self._part[at]] > 0
                faulty[kind][self._part[at]] = is_of_a_unit
                found.append(rows.filter(is_of_a_unit))
        self._flags["is_damaged"] = faulty[LINK] | faulty[HEADER] | faulty[EXPOSURE] | faulty[UNIT_TOTAL]
        self._flags["has_unread_losses"] = faulty[LOSS]
        return pa.concat_tables(found) if found else pa.table({})

    def _others(self) -> pa.Table:
        at = np.flatnonzero((self.types != HEADER) & ((self.types < EXPOSURE) | (self.types > UNIT_TOTAL)))
        types = self.types[at]
        total = pa.array(np.cumsum(types == FILE_TOTAL) - 1, mask=types != FILE_TOTAL)
        counts = {name: self.fields[FILE_TOTAL].values[name].take(total) for name in tables.fields_of(FILE_TOTAL)}
        return self._table(at, {"record_type": pa.array(types, mask=types == TRANSMITTAL), **counts})

    def _exposures(self) -> pa.Table:
        fields, part = self.fields[EXPOSURE], self._of[EXPOSURE]
        payroll, premium, code, modification = map(fields.number, ("payroll", "premium", "class_code", "modification"))
        is_previous, is_class = fields.is_letter("update_type", "P"), fields.number("exposure_act") != 0
        # Such an exposure is a count with one implied decimal, and its premium is not per $100.
        is_per_capita = (premium > 10) & (np.abs(payroll * (fields.number("rate") / 10_000) - premium) <= 1)
        weight = premium * np.where(modification == 0, 1000, modification)
        signed = np.where(is_previous, -payroll, payroll) * is_class
        self._sums |= {"exposure_records": self._count(part), "net_payroll": self._sum(part, signed)}
        self._sums["net_per_capita"] = self._sum(part[is_per_capita], signed[is_per_capita])
        self._sums["dollars"] = self._sum(part, premium * ~is_previous)

        total = _numbers(self._own["premium"])
        is_spread = self._is_ours & self._is_first & (total > 0) & (self._count(part[is_class]) > 0)
        is_spread[part[is_previous]] = False
        codes = code.max(initial=0) + 1
        classes = np.sort((part * codes + code)[is_class])
        is_spread[classes[1:][classes[1:] == classes[:-1]] // codes] = False
        self._flags["is_spread"], has_share = is_spread, is_class & is_spread.take(part)
        share, chosen = np.zeros(len(part), np.int64), np.flatnonzero(has_share)
        share[chosen], _ = spread(*(own.take(chosen) for own in (part, code, weight, total.take(part))))
        worked = {
            "is_per_capita": is_per_capita,
            "weight": weight,
            "standard_premium": pa.array(share, mask=~has_share),
        }
        return self._details(EXPOSURE, is_previous, (*tables.POLICY, "risk_id"), worked)

    def _losses(self) -> pa.Table:
        fields, part = self.fields[LOSS], self._of[LOSS]
        indemnity, medical = fields.number("incurred_indemnity"), fields.number("incurred_medical")
        is_previous = fields.is_letter("update_type", "P")
        sign, claims = np.where(is_previous, -1, 1), np.maximum(fields.number("claim_count"), 1)
        amounts = {"net_claims": claims, "net_indemnity": indemnity, "net_medical": medical}
        self._sums |= {name: self._sum(part, sign * amount) for name, amount in amounts.items()}
        self._sums["loss_records"] = self._count(part)
        self._sums["dollars"] += self._sum(part, (indemnity + medical) * ~is_previous)
        is_claim = fields.is_letter("update_type", "R") & ~fields.is_null("claim_number")
        self._flags["is_plain"] = self._count(part[~is_claim]) == 0
        return self._details(LOSS, is_previous, tables.REPORT, {"is_own_claim": is_claim & self._is_ours.take(part)})

    def _parts(self) -> pa.Table:
        flags, stated = self._flags, _numbers(self._own["record_count"])
        flags["is_plain"] &= flags["is_spread"] & ~flags["is_damaged"] & ~flags["has_unread_losses"]
        flags["is_plain"] &= self.types[self._firsts] == HEADER
        flags["is_plain"] &= (stated == 0) | (stated == self._sums["records"])
        for control, summed in _CONTROLS.items():
            flags["is_plain"] &= _numbers(self._own[control]) == self._sums[summed]
        place = {
            "part": np.arange(self.parts) + self._first_part,
            FILE: repeated(self._file, self.parts),
            "last_row": self.lines.rows[np.append(self._firsts[1:], len(self.lines)) - 1],
        }
        return pa.table({**place, **self._own, **self._sums, **flags})

    def _details(self, kind: int, is_previous: Flags, of_part: Iterable[str], worked: Columns) -> pa.Table:
        fields, part = self.fields[kind], self._of[kind]
        columns = {name: fields.values[name] for name in tables.fields_of(kind)}
        columns |= {name: each_of(self._own[name], part) for name in of_part}
        columns |= {FILE: repeated(self._file, len(part))}
        columns |= {"is_previous": pa.array(is_previous, mask=fields.is_null("update_type"))}
        return pa.table({"part": part + self._first_part, ROW: fields.lines.rows, **columns, **worked})

    def _by_part(self, kind: int, row: str) -> dict[str, pa.Array]:
        """The fields of each part's header or total, of which it has at most one."""
        position = np.full(self.parts, -1)
        position[self._of[kind]] = np.arange(len(self._of[kind]))
        values = {row: pa.array(self.fields[kind].lines.rows)}
        values |= {name: self.fields[kind].values[name] for name in tables.fields_of(kind)}
        if len(self._of[kind]) == self.parts:
            return values
        return taken(values, position)

    def _table(self, at: Integers, columns: Mapping[str, object]) -> pa.Table:
        return pa.table({"part": self._part[at] + self._first_part, ROW: self.lines.rows[at], **columns})

    def _records(self) -> Integers:
        """Of each part, as its total counts them."""
        return np.diff(self._firsts, append=len(self.lines)) - self._count(self._part[self.types >= CASE_REPORT])

    def _count(self, part: Integers) -> Integers:
        return np.bincount(part, minlength=self.parts)

    def _sum(self, part: Integers, amounts: Integers) -> Integers:
        return sums_by(part, amounts, self.parts)


def _begins_a_part(lines: Lines, types: Integers, links: Iterable[tuple[int, int]]) -> Flags:
    positions = np.unique(np.concatenate([np.arange(start, end + 1) for start, end in links]))
    runs = np.split(positions, np.flatnonzero(np.diff(positions) > 1) + 1)
    words = [(first, min(first + 7, run[-1])) for run in runs for first in run[::8]]
    begins = differ_from_the_last(*lines.in_words, np.array(words))
    begins |= (types == HEADER) | (types >= FILE_TOTAL)
    begins[1:] |= (types[:-1] == UNIT_TOTAL) | (types[:-1] >= FILE_TOTAL)
    return begins


def _numbers(values: pa.Array) -> Integers:
    numbers: Integers = pc.fill_null(values, 0).to_numpy().astype(np.int64, copy=False)
    return numbers
