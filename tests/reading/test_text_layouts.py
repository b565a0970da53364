"""Text files with more in them than a header and its rows."""

import pytest

from ratebureau.columns import FLAG, INDUSTRY_GROUP, RATIO, Column
from tests.support.saved_files import CHANGES, CLAIMS, HEADER, INJURIES, RATES, ROWS, lines

BODY = lines(header=None)
DASHES = ["-" * 14] * 6
TOTALS = {
    2023: ("", "2023 Total", "", 5_101, 2_500, 7),
    2024: ("", "Total for 2024", "", 1_234_567, 8_900, 13),
    "all": ("Grand Total", "", "", 1_239_668, 11_400, 20),
}


def padded(rows, gap=" ", edge=""):
    return "".join(edge + gap.join(str(cell).rjust(14) for cell in row) + edge + "\n" for row in rows)


RULE = "+" + "+".join(DASHES) + "+\n"
FORMS = {
    "note": lines() + "\nSource: the call valued 31 December, 2025\n* Unaudited",
    "note in Excel's commas": lines() + ",,,,,\nPrepared by the bureau,,,,,\nConfidential,,,,,\n",
    "joined": lines(ROWS[:2]) + "\ufeff" + lines(ROWS[2:]),
    "pages": "Call, page 1\n" + lines(ROWS[:2]) + "\fCall, page 2\n" + lines(ROWS[2:]),
    "SQL Server": lines([DASHES, *ROWS]) + "\n(4 rows affected)\n\nCompletion time: 2026-03-02T10:15:00.12-05:00\n",
    "sqlcmd": padded([HEADER, DASHES, *ROWS]) + "\n(4 rows affected)\n",
    "psql": padded([HEADER], " | ") + "+".join(DASHES) + "\n" + padded(ROWS, " | ") + "(4 rows)\n\n",
    "MySQL": RULE + padded([HEADER], "|", "|") + RULE + padded(ROWS, "|", "|") + RULE + "4 rows in set (0.00 sec)\n",
    "Access": "".join(padded([row], "|", "|") + "-" * 90 + "\n" for row in [HEADER, *ROWS]),
    "SAS": "The SAS System\n\n" + padded([["Obs", *HEADER], *([n, *row] for n, row in enumerate(ROWS, 1))]),
    "Markdown": padded([HEADER, [":--"] * 6, *ROWS], "|", "|"),
    "units": lines([("", "year", "year", "$", "USD", "count"), *ROWS]),
    "column numbers": lines([("(1)", "(2)", "(3)", "(4)", "(5)", "(6)"), *ROWS]),
    "two header rows": ",Policy,Valuation,Paid,,\nCarrier,year,year,indemnity,medical,claims\n" + BODY,
    "codes as numbers": lines().replace("90010", '"90,010"', 2).replace("90010", "9.0010E+04"),
    "other units": lines([("", "", "", "gross", "gross", "closed"), *ROWS]),
    "dashes": lines().replace(",0,", ", -   ,"),
    "subtotals": lines([*ROWS[:2], TOTALS[2023], *ROWS[2:], TOTALS[2024], TOTALS["all"]]),
    "subtotals above": lines([TOTALS["all"], TOTALS[2023], *ROWS[:2], TOTALS[2024], *ROWS[2:]]),
    "subtotals by key": lines([*ROWS, ("", "Total", 2024, 1_001, 3_200, 4), TOTALS[2023]]),
    "sum with no label": lines([*ROWS, ("", *TOTALS["all"][1:])]),
    "remark on two lines": lines([(*row, '"see the memo,\nand its annex"') for row in ROWS], [*HEADER, "note"]),
    "inches": lines([(*row, '5" pipe') for row in ROWS], [*HEADER, "note"]),
    "title with a limit": "Losses limited to $1,000,000, or $1 million\n" + lines(),
    "year end": "Valued as of 12/31/2025\n" + lines([(*r, f"31DEC{r[2]}") for r in ROWS], [*HEADER, "Valuation Date"]),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_form_gives_the_clean_rows_with_no_warning(saved, form):
    saved(FORMS[form]).gives()


DITTOS = [(*row, '"' if 0 < n < 3 else "x") for n, row in enumerate(ROWS)]
FAULTS = {
    "another order": (lines() + lines(header=[*HEADER[:3], *HEADER[:2:-1]]), "second header"),
    "another heading": (lines() + lines(header=[*HEADER[:5], "claim count"]), "second header"),
    "no heading in common": (lines() + lines(header=["NAIC", "PY", "VY", "Med", "Ind", "Claims no"]), "second header"),
    "another delimiter": (lines() + lines(delimiter=";"), "second header"),
    "another scale": (lines() + lines(header=[*HEADER[:4], "paid_medical ($000)", "claims"]), "second header"),
    "rows in another delimiter": (lines() + lines(header=None, delimiter=";"), "blank"),
    "ditto marks": (lines(DITTOS, [*HEADER, "note"]), "row 3: A quotation mark here pairs with one in row 4"),
    "open quote": (lines().replace("4100", '"4100'), "row 3: A quotation mark opens"),
    "cut short": (lines()[:-12], "truncated file.*row 5"),
    "fewer rows than counted": (lines() + "(5 rows)\n", "counts 5 rows here, but has 4"),
    "header sorted among the rows": (lines(ROWS[:1], None) + lines(ROWS[1:]), "Row 1 is data, above the header"),
    "wrong subtotal": (lines([*ROWS[:2], ("", "2023 Total", "", 5_201, 2_500, 7), *ROWS[2:]]), r"add up to \$?5,101"),
    "amounts with no keys": (lines([*ROWS, ("", "", "", 5, 5, 1)]), "amounts and nothing else"),
    "last row without amounts": (lines([*ROWS, ("90010", 2025, 2025, "see", "the", "note")]), "row 6.*not a number"),
    "triangle": ("policy_year,12,24,36\n2023,5,6,7\n", "laid out wide.*12, 24, 36"),
    "triangle by year": ("Paid\nPY,12/31/2023,12/31/2024,12/31/2025\n2023,5,6,7\n", "laid out wide"),
    "web page": ("<html><body><table><tr><td>carrier</td></tr></table>", "web page"),
    "XML workbook": ('<?xml version="1.0"?>\n<Workbook><Worksheet><Table ss:ExpandedRowCount="2">', "is XML"),
    "null amount": (lines().replace("4100", r"\N"), "row 3, column paid_indemnity.*blank"),
    "null carrier": (lines().replace("90010", "NULL", 1), "row 2, column carrier.*blank"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named(saved, fault):
    text, words = FAULTS[fault]
    saved(text).is_refused(words)


def test_an_extract_with_no_last_line_end_may_have_lost_digits_but_a_typed_table_is_trusted(saved):
    cut = lines()[:-2]  # The last count was 12.
    saved(cut).gives([*ROWS[:3], (*ROWS[3][:5], 1)], warning="row 5: The last line has no line end")
    saved(lines().rstrip(), keys=HEADER[:3]).gives()


def test_each_row_that_is_left_out_is_told_of_and_the_rest_keep_their_lines(saved):
    got = saved(lines([*ROWS[:2], TOTALS[2023]]) + "\n" + lines(ROWS[2:]) + "Source: the bureau\n")
    assert [row for _, row in got.places] == [2, 3, 7, 8]
    assert sorted(found.message[:5] for found in got.findings) == ["Row 4", "Row 6", "Row 9"]


def test_a_remark_among_the_rows_may_change_their_meaning(saved):
    text = lines([*CHANGES[:2], ["Proposed and not yet approved"], CHANGES[2]], ["effective_date", "change"])
    saved(text, RATES).gives(CHANGES, warning="Row 4 is a remark among")


def test_a_label_with_no_value_is_not_a_remark(saved):
    columns = [Column("group", "", INDUSTRY_GROUP), Column("ratio", "", RATIO)]
    saved("group,ratio\nother,1.1\nOffice and clerical,\n", columns).is_refused("row 3.*blank")
    saved("group,ratio\nother,1.1\nSource: the bureau,\n", columns).gives([("other", 1.1)])


def test_an_injury_called_total_is_no_subtotal(saved):
    text = "policy_year,injury,medical\n2024,Permanent Total,5\n2025,Permanent Total,6\n"
    saved(text + ",Permanent Total Total,11\n", INJURIES).gives(
        [(2024, "permanent_total", 5), (2025, "permanent_total", 6)]
    )
    saved(text + "2025,Permanant Total,11\n", INJURIES).is_refused(r"row 4.*Did you mean permanent_total\?")


@pytest.mark.parametrize("null", ["NULL", r"\N", ".", "NaN", "<NA>", "(null)"])
def test_a_null_is_a_blank(saved, null):
    saved(f"claim,credit\nA1,{null}\n", CLAIMS).gives([("A1", 0)])
    saved(f"claim,credit\n{null},5\n", CLAIMS).is_refused("blank")


def test_a_total_is_no_claim(saved):
    saved("claim,credit\nA1,5\nA1 Total,5\nTOTAL-7,6\nTotal,11\n", CLAIMS).gives([("A1", 5), ("TOTAL-7", 6)])


def test_access_stores_yes_as_minus_one(saved):
    saved("a,b\n-1,0\n", [Column("a", "", FLAG), Column("b", "", FLAG)]).gives([(True, False)])


def test_identifiers_that_a_spreadsheet_has_changed(saved):
    saved("claim\n7001.000\n1E5\n", CLAIMS).gives([("7001", 0), ("1E5", 0)])
    saved("claim\n1.2E+15\n1.2345678901234568e16\n", CLAIMS).is_refused("digits")
    codes = [f"12345678901234{n}00" for n in range(5)]
    saved("\n".join(["claim", *codes, ""]), CLAIMS).gives([(code, 0) for code in codes], warning="digits lost")
