"""Files that are on another scale, or whose dates mean something else."""

from datetime import date

import pytest
from pydantic import ValidationError

from ratebureau.columns import BOUND, Column
from ratebureau.filing.reading_settings import Reading
from ratebureau.reading.units import stated_scale
from tests.support.saved_files import CHANGES, HEADER, RATES, ROWS, lines

THOUSANDS = [(*row[:3], row[3] / 1000, row[4] / 1000, row[5]) for row in ROWS]


@pytest.mark.parametrize(
    ("title", "power"),
    [
        *((text, 3) for text in ("in $000", "($000s)", "(000's omitted)", "$ thousands", "USD '000", "$K", "x 1,000")),
        *((text, 3) for text in ("In Thousands of Dollars", "amounts in $1,000s", "000 omitted", "(000)", "in 000")),
        *((text, 6) for text in ("$ millions", "($MM)", "in million dollars", "$000,000")),
        ("amounts in cents", -2),
        ("$M", None),
    ],
)
def test_a_title_that_gives_a_scale(title, power):
    assert stated_scale(f"Policy year call {title}")[0] == power


@pytest.mark.parametrize(
    "title",
    [
        *(
            "over $500,000",
            "limit $1,000,000",
            "$1 million limit",
            "$1,000 deductible",
            "in dollars and cents",
            "1 000",
        ),
        *("Thousand Oaks Mutual", "per thousand", "dollars, not thousands", "form 000", "rate 1.000", "NAIC 10000"),
    ],
)
def test_a_title_that_gives_none(title):
    assert stated_scale(title) is None


def test_a_title_in_thousands_waits_for_the_setting(saved):
    text = "Losses in $000\n" + lines(THOUSANDS)
    saved(text).is_refused(r'row 1.*scale = 1000 .*\[reading.files."inputs/call.csv"\]')
    saved(text, scale=1000).gives()
    saved("Losses in $000\n" + lines(), scale=1).gives()
    saved(lines(THOUSANDS) + "Note: amounts in thousands\n").is_refused("row 6.*scale = 1000")
    saved(lines([(*row, "") for row in THOUSANDS], [*HEADER, "(in thousands)"])).is_refused("scale = 1000")
    saved(lines([(*row, 5) for row in ROWS], [*HEADER, "Payroll (in thousands)"])).gives()
    saved(lines([(*row, "000s") for row in THOUSANDS], [*HEADER, "Units"])).is_refused("scale = 1000")


def test_a_columns_own_unit_is_applied_once(saved):
    headed = lines(THOUSANDS, [*HEADER[:3], "Paid indemnity ($000)", "paid_medical_000s", "claims"])
    saved(headed).gives()
    saved(headed, scale=1000).gives()
    saved(lines([("", "", "", "$000", "thousands", "count"), *THOUSANDS])).gives()
    saved(lines(header=[*HEADER[:5], "claims (000)"])).is_refused("whole counts")
    saved(lines(header=[*HEADER[:4], "paid_medical ($M)", "claims"])).is_refused("1000 or 1000000")


def test_a_scale_is_exact_and_for_dollars_only(saved):
    saved(lines([(*row[:3], row[3] * 100, row[4] * 100, row[5]) for row in ROWS]), scale=0.01).gives()
    saved(lines([(*row[:4], f"${row[4] / 1000}", row[5]) for row in ROWS]), scale={"paid_medical": 1000}).gives()
    saved("bound\n2.5\n", [Column("bound", "", BOUND)], scale=1000).gives([(2500,)])
    saved(lines(), scale={"claims": 1000}).is_refused("not one of its columns of dollars")
    for wrong in ({"scale": 1000}, {"files": {"a": {"scale": 999}}}, {"files": {"a": {"scale": 0}}}):
        with pytest.raises(ValidationError):
            Reading.model_validate(wrong)


def test_a_heading_in_percent_is_not_passed_over(saved):
    saved("effective_date,change (%)\n2021-07-01,0.4\n", RATES).gives([(date(2021, 7, 1), 0.4)], warning="percent")
    saved("effective_date,change (%)\n2021-07-01,0.4%\n", RATES).gives([(date(2021, 7, 1), 0.004)])


@pytest.mark.parametrize("stated", ["2025-09-30", "9/30/25", "Sep 2025", "2025Q3", "202509", "45930"])
def test_a_valuation_date_that_is_not_the_year_end(saved, stated):
    rows = [(*row, stated if row[2] == 2025 else "2024-12-31") for row in ROWS]
    got = saved(lines(rows, [*HEADER, "as_of_date"]))
    got.is_refused("row 3.*30 September 2025.*31 December 2025")
    assert [found.carrier for found in got.findings if found.severity == "error"] == ["90010"]


def test_a_valuation_date_in_a_title(saved):
    saved("Call valued as of September 30, 2025\n" + lines()).is_refused("30 September 2025")
    saved("Valuation date:,9/30/2025\n" + lines()).is_refused("30 September 2025")
    saved("Call valued 12/31/2024\n" + lines()).gives(warning="31 December 2024")
    saved("Printed as of 3/2/2026\n" + lines()).gives()


def rates(written):
    return lines([(written(day), change) for day, change in CHANGES], ["effective_date", "change"])


@pytest.mark.parametrize("zero", [date(1904, 1, 1), date(1960, 1, 1), date(1970, 1, 1)])
def test_day_numbers_from_another_year(saved, zero):
    text = rates(lambda day: (day - zero).days)
    saved(text, RATES).is_refused("day_numbers_from")
    saved(text, RATES, day_numbers_from=zero.year).gives(CHANGES)


def test_excels_day_numbers_are_read_and_doubted_only_when_nothing_bears_them_out(saved):
    saved(rates(lambda day: (day - date(1899, 12, 30)).days), RATES).gives(CHANGES)
    saved("effective_date,change\n44000,0.05\n", RATES).gives([(date(2020, 6, 18), 0.05)], warning="1904")


@pytest.mark.parametrize("form", ["%y/%m/%d", "%y-%m-%d", "%y.%m.%d", "%y-%b-%d"])
def test_a_short_year_that_comes_first(saved, form):
    text = rates(lambda day: day.strftime(form))
    saved(text, RATES).is_refused("year_first")
    saved(text, RATES, date_order="year_first").gives(CHANGES)


@pytest.mark.parametrize("form", ["%m/%d/%y", "%d-%b-%y", "%d%b%y", "%m/%d/%Y"])
def test_a_short_year_that_comes_last(saved, form):
    saved(rates(lambda day: day.strftime(form)), RATES).gives(CHANGES)


def test_dates_that_would_all_be_in_january(saved):
    saved(rates(lambda day: day.strftime("%d/%m/%Y")), RATES).is_refused("January.*date_order")


def test_dates_that_fit_only_with_the_year_first(saved):
    saved("effective_date,change\n98/07/01,0.05\n25/12/01,0\n", RATES).gives(
        [(date(1998, 7, 1), 0.05), (date(2025, 12, 1), 0)]
    )


def test_a_point_that_may_mark_thousands_names_the_setting_that_settles_it(saved):
    saved(lines([(*ROWS[0][:3], "142.059", 5, 1)], delimiter=";")).is_refused("decimal_mark")
