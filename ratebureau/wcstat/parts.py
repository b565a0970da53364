"""Turns a block of WCSTAT records into rows of the narrow tables, and sums each unit while it is in memory."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ratebureau.arrays import counting, each_of, repeated, with_nulls
from ratebureau.compiled import Flags, Integers
from ratebureau.reading.source import FILE, ROW, Source
from ratebureau.wcstat import tables
from ratebureau.wcstat.fields import Fields
from ratebureau.wcstat.grouping import OTHER, READ, Grouped
from ratebureau.wcstat.layout import (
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
from ratebureau.wcstat.spreading import spread
from ratebureau.wcstat.summing import sum_exposures, sum_losses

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
        self._grouped = Grouped(lines, types, tuple(links.values()))
        self.parts, self._groups = self._grouped.parts, self._grouped.groups
        self._part_numbers = counting(first_part, self.parts)
        places = {kind: layout[kind] for kind in READ} | {LINK: links}
        self.fields = {kind: Fields(self._groups[kind].lines, own, source.this_year) for kind, own in places.items()}
        self._sums: dict[str, Integers] = {"records": self._grouped.records}
        self._own = self.fields[LINK].values | self._by_part(HEADER, "header_row")
        self._own |= self._by_part(UNIT_TOTAL, "total_row")
        self._sequence = _numbers(self._own["report"]) * 100 + _numbers(self._own["correction"])
        self._is_ours = self.fields[LINK].number("state") == state
        self._flags: dict[str, Flags] = {}
        self.rows: dict[str, pa.Table] = {tables.FAULTS: self._faults(), tables.OTHERS: self._others()}
        totals = {name: self.fields[FILE_TOTAL].values[name] for name in tables.fields_of(FILE_TOTAL)}
        self.rows[tables.FILE_TOTALS] = self._table(FILE_TOTAL, totals)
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
                part = self._groups[kind].part[unread]
                texts = {name: repeated(text, len(part)) for name, text in said.items() if isinstance(text, str)}
                rows = pa.table({"part": self._part_numbers[part], ROW: fields.lines.rows[unread], **said, **texts})
                faulty[kind][part] = is_of_a_unit = self._sums["records"][part] > 0
                found.append(rows.filter(is_of_a_unit))
        self._flags["is_damaged"] = faulty[LINK] | faulty[HEADER] | faulty[EXPOSURE] | faulty[UNIT_TOTAL]
        self._flags["has_unread_losses"] = faulty[LOSS]
        return pa.concat_tables(found) if found else pa.table({})

    def _others(self) -> pa.Table:
        types = self._grouped.other_types
        return self._table(OTHER, {"record_type": with_nulls(types, types == TRANSMITTAL)})

    def _exposures(self) -> pa.Table:
        fields, part = self.fields[EXPOSURE], self._groups[EXPOSURE].part
        code, premium, modification = map(fields.number, ("class_code", "premium", "modification"))
        is_previous, is_class = fields.is_letter("update_type", "P"), fields.number("exposure_act") != 0
        payroll, rate = fields.number("payroll").astype(np.int64, copy=False), fields.number("rate")
        sums = sum_exposures(self.parts, part, is_previous, is_class, code, payroll, premium, rate)
        self._sums |= {"exposure_records": sums.records, "dollars": sums.dollars}
        self._sums |= {"net_payroll": sums.net_payroll, "net_per_capita": sums.net_per_capita}

        total = self.fields[UNIT_TOTAL].number("premium")
        is_spread = self._is_ours & (self._sequence == 100) & (total > 0) & sums.has_classes_to_spread
        self._flags["is_spread"], has_share = is_spread, is_class & is_spread.take(part)
        # What is no class has no weight, and is never the largest.
        weight = np.where(modification == 0, np.int64(1000), modification) * premium * is_class
        share, _ = spread(part, np.where(is_class, code, np.iinfo(np.int64).max), weight, total.take(part))
        worked = {"is_per_capita": sums.is_per_capita, "standard_premium": with_nulls(share, ~has_share)}
        return self._details(EXPOSURE, is_previous, (*tables.POLICY, "risk_id"), worked)

    def _losses(self) -> pa.Table:
        fields, part = self.fields[LOSS], self._groups[LOSS].part
        is_previous, is_numbered = fields.is_letter("update_type", "P"), ~fields.is_null("claim_number")
        amounts = map(fields.number, ("claim_count", "incurred_indemnity", "incurred_medical"))
        sums = sum_losses(self.parts, part, is_previous, *amounts)._asdict()
        self._sums |= {"loss_records": sums.pop("records"), "dollars": self._sums["dollars"] + sums.pop("dollars")}
        self._sums |= sums
        is_own_claim = fields.is_letter("update_type", "R") & is_numbered & self._is_ours.take(part)
        self._flags["is_plain"], withdrawing = np.ones(self.parts, bool), part[is_previous]
        self._flags["is_plain"][np.append(part[~is_numbered], withdrawing[self._sequence[withdrawing] == 100])] = False
        return self._details(LOSS, is_previous, tables.REPORT, {"is_own_claim": is_own_claim})

    def _parts(self) -> pa.Table:
        flags, sums, total = self._flags, self._sums, self.fields[UNIT_TOTAL]
        is_first = flags["is_spread"].copy()
        for control, summed in _CONTROLS.items():
            is_first &= total.number(control) == sums[summed]
        flags["is_plain"] &= (is_first | self._changes_only_losses()) & ~flags["is_damaged"]
        flags["is_plain"] &= ~flags["has_unread_losses"] & (self.fields[HEADER].lines.rows > 0)
        flags["is_plain"] &= (total.number("record_count") == 0) | (total.number("record_count") == sums["records"])
        place = {
            "part": self._part_numbers,
            FILE: repeated(self._file, self.parts),
            "last_row": self._grouped.last_rows,
        }
        return _as_table({**place, **self._own, **sums, **flags})

    def _changes_only_losses(self) -> Flags:
        """Whether a part is a later unit with a total, that says nothing of exposures."""
        total = self.fields[UNIT_TOTAL]
        of_exposures = self._sums["exposure_records"] + total.number("payroll") + total.number("premium")
        flags: Flags = (self._sequence > 100) & (total.lines.rows > 0) & (of_exposures == 0)
        return flags

    def _details(self, kind: int, is_previous: Flags, of_part: Iterable[str], worked: Columns) -> pa.Table:
        fields, part = self.fields[kind], self._groups[kind].part
        columns: Columns = {name: fields.values[name] for name in tables.fields_of(kind)}
        columns |= {name: each_of(self._own[name], part) for name in of_part}
        columns |= {FILE: repeated(self._file, len(part))}
        columns |= {"is_previous": with_nulls(is_previous, fields.is_null("update_type"))}
        return self._table(kind, columns | worked)

    def _by_part(self, kind: int, row: str) -> dict[str, pa.Array]:
        fields = self.fields[kind]
        values = {name: fields.values[name] for name in tables.fields_of(kind)}
        return {row: with_nulls(fields.lines.rows, fields.lines.rows == 0), **values}

    def _table(self, kind: int, columns: Columns) -> pa.Table:
        group = self._groups[kind]
        return _as_table({"part": self._part_numbers.take(group.part), ROW: group.lines.rows, **columns})


def _as_table(columns: Columns) -> pa.Table:
    return pa.table({name: own if isinstance(own, pa.Array) else with_nulls(own) for name, own in columns.items()})


def _numbers(values: pa.Array) -> Integers:
    numbers: Integers = pc.fill_null(values, 0).to_numpy()
    return numbers
