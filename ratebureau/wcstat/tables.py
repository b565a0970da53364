"""Declares the two tables that WCSTAT lands in: its records, and the fields of them that can't be read.

A part is a run of adjacent records with the same link data, from a header to a total. It is nearly always a whole unit.
Parts are numbered in the order of delivery, across all files.
"""

from ratebureau.columns import TEXT, VERBATIM, WHOLE, Column
from ratebureau.reading.source import FILE, ROW
from ratebureau.wcstat.layout import FIELDS

RECORDS, FAULTS = "raw_wcstat_records", "raw_wcstat_faults"
PART = "part"

_PLACE = (Column(PART, "Part", WHOLE), Column(FILE, "File", VERBATIM), Column(ROW, "Row in the file", WHOLE))
TABLES = {
    RECORDS: (*_PLACE, *FIELDS),
    FAULTS: (
        *_PLACE,
        Column("record_type", "Record type, or 0 for link data", WHOLE),
        Column("field_order", "Place of the field among those of its record type", WHOLE),
        Column("column", "Field", TEXT),
        Column("value", "Text of the field", VERBATIM),
        Column("message", "What is wrong", TEXT),
        Column("advice", "What the field takes", TEXT),
    ),
}
