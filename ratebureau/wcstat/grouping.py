"""Finds the parts in a block of WCSTAT, and sorts its lines by record type."""

from functools import cache
from typing import NamedTuple

import numpy as np

from ratebureau.arrays import counting
from ratebureau.compiled import Integers
from ratebureau.wcstat.layout import CASE_REPORT, EXPOSURE, FILE_TOTAL, HEADER, LINK, LOSS, TRANSMITTAL, UNIT_TOTAL
from ratebureau.wcstat.lines import Lines
from ratebureau.wcstat.scanning import by_group, parts_of

READ = (HEADER, EXPOSURE, LOSS, UNIT_TOTAL, FILE_TOTAL)
OTHER = -1  # Records of which only the type is kept.
_KINDS = (*READ, OTHER)
_GROUP_OF = np.array([_KINDS.index(kind if kind in READ else OTHER) for kind in range(TRANSMITTAL + 1)])

Places = tuple[tuple[int, int], ...]


class Group(NamedTuple):
    lines: Lines
    part: Integers  # Counted from the block's first.


class Grouped:
    """`groups` are by record type. Those of links, headers and unit totals have one line for each part."""

    def __init__(self, lines: Lines, types: Integers, links: Places) -> None:
        part = parts_of(*lines.in_words, types, _in_words(links))
        firsts = np.append(0, np.flatnonzero(part[1:] != part[:-1]) + 1)
        self.parts, ends = len(firsts), np.append(firsts[1:], len(lines))
        self.last_rows = lines.rows[ends - 1]

        ordered, splits = by_group(lines.starts, lines.lengths, part, types, _GROUP_OF)
        self.groups: dict[int, Group] = {}
        for kind, (starts, lengths, own_part, at) in zip(_KINDS, np.split(ordered, splits[:-1], axis=1), strict=True):
            self.groups[kind] = Group(Lines(lines.data, starts, lengths, lines.rows[at]), own_part)
            if kind == OTHER:
                self.other_types = types[at]
        self.groups |= {kind: self._one_for_each_part(self.groups[kind]) for kind in (HEADER, UNIT_TOTAL)}
        linked = lines[firsts]
        linked.lengths[types[firsts] >= FILE_TOTAL] = 0  # A file's own records have no link data.
        self.groups[LINK] = Group(linked, counting(0, self.parts))

        self.records = ends - firsts  # As a unit's total counts them.
        uncounted = self.groups[OTHER].part[self.other_types >= CASE_REPORT]
        np.subtract.at(self.records, np.append(uncounted, self.groups[FILE_TOTAL].part), 1)

    def _one_for_each_part(self, group: Group) -> Group:
        """A part has at most one header, and one total. One that it lacks is an empty line, with 0 for its number."""
        if len(group.part) == self.parts:
            return group
        part, sent = group.part.astype(np.intp), group.lines
        starts, lengths, rows = (np.zeros(self.parts, own.dtype) for own in (sent.starts, sent.lengths, sent.rows))
        starts[part], lengths[part], rows[part] = sent.starts, sent.lengths, sent.rows
        return Group(Lines(sent.data, starts, lengths, rows), counting(0, self.parts))


@cache
def _in_words(places: Places) -> Integers:
    """The same positions, in runs of up to eight."""
    positions = np.unique(np.concatenate([np.arange(start, end + 1) for start, end in places]))
    runs = np.split(positions, np.flatnonzero(np.diff(positions) > 1) + 1)
    return np.array([(first, min(first + 7, run[-1])) for run in runs for first in run[::8]])
