"""Each kind of fault, in each extract, for one carrier or all. Every one must give one finding: its cause."""

from datetime import date
from itertools import pairwise

import pytest

from checks.deliveries.cells import CALL, CLAIMS, EXPENSES, EXPOSURES, LARGE, POOL, Prior
from tests.support.deliveries import EVERYONE

LARGEST, THIRD, MIDDLING, SMALL = "90010", "90030", "90120", "90300"
OF_ALL = (CALL, EXPENSES, EXPOSURES, CLAIMS)  # What every carrier sends.
PAID = ("paid_indemnity", "paid_medical")


def the_one(profiles, edit, *words, **changes):
    raised = profiles.raised(**changes)
    assert len(raised) == 1, "\n".join(map(str, raised))
    (found,) = raised
    assert found.edit == edit, found
    assert all(str(word) in str(found) for word in words), found
    return found


def test_the_clean_delivery_raises_nothing(profiles):
    assert profiles.raised() == []


@pytest.mark.parametrize(
    ("extract", "carrier", "where", "edit"),
    [
        *((name, carrier, {}, "missing carrier") for name in OF_ALL for carrier in (LARGEST, SMALL)),
        *((name, carrier, {"year": 2023}, "missing year") for name in OF_ALL for carrier in (SMALL, EVERYONE)),
        (CALL, LARGEST, {"year": 2025}, "missing year"),
        (CALL, LARGEST, {"year": 2014}, "missing year"),
        (CALL, SMALL, {"valuation": 2025, "year": 2019}, "missing valuation"),
        (CALL, SMALL, {"valuation": 2025}, "missing valuation"),
        (CALL, MIDDLING, {"valuation": 2020}, "missing valuation"),
        (CALL, EVERYONE, {"valuation": 2022}, "missing valuation"),
        (CALL, EVERYONE, {"valuation": 2025, "year": 2021}, "missing valuation"),
        (EXPENSES, SMALL, {"year": 2025}, "missing year"),
        (EXPENSES, EVERYONE, {"year": 2025}, "missing year"),
        (POOL, THIRD, {"year": 2021}, "missing year"),
        (POOL, THIRD, {"valuation": "2026-03-31"}, "missing valuation"),
        (CLAIMS, THIRD, {"valuation": 2}, "missing valuation"),
        (CLAIMS, EVERYONE, {"valuation": 3}, "missing valuation"),
        (CLAIMS, THIRD, {"valuation": 1, "year": 2021}, "missing valuation"),
    ],
)  # fmt: skip
def test_a_gap_is_named_once(profiles, extract, carrier, where, edit):
    profiles.drop(extract, carrier, **where)
    found = the_one(profiles, edit, carrier, *where.values(), "%")
    assert (found.severity, found.carrier) == ("warning", carrier)
    assert found.dollars > 0


def test_a_gap_has_the_carriers_share_of_premium(profiles):
    profiles = profiles.copy(CALL)
    premiums = {row["carrier"]: row["standard_premium"] for row in profiles.rows(CALL, year=2024, valuation=2025)}
    profiles.drop(CALL, LARGEST, year=2024)
    found = the_one(profiles, "missing year", f"{premiums[LARGEST] / sum(premiums.values()):.1%}")
    assert found.dollars == pytest.approx(premiums[LARGEST], rel=0.01)


def test_a_large_claim_over_the_limit_is_due_until_the_call_ends(profiles):
    claim = {"carrier": THIRD, "year": 2010, "code": None, "records": 1, "largest_claim": 2e6}
    amounts = dict.fromkeys(profiles.facts[LARGE]["amounts"], 1e6)
    profiles.facts[LARGE]["profile"] = [claim | amounts | {"year": 2022, "valuation": str(v)} for v in (2023, 2024)]
    the_one(profiles, "missing valuation", "Large claims", THIRD, "valuation 2025 of policy year 2022")
    assert profiles.raised(limit=lambda year: 5e6) == []


def test_a_listed_carrier_that_sends_nothing(profiles):
    listed = frozenset({"12345", *(row["carrier"] for row in profiles.rows(CALL))})
    the_one(profiles, "missing carrier", "12345", listed=listed)
    assert profiles.raised(listed=listed, excluded=frozenset({"12345"})) == []


def test_small_carriers_enter_and_run_off_in_silence(profiles):
    profiles = profiles.copy(CALL)
    for year in range(2014, 2020):
        profiles.drop(CALL, SMALL, year=year)
        profiles.drop(CALL, "90360", year=year + 6)
    assert profiles.raised() == []


@pytest.mark.parametrize("carrier", [THIRD, EVERYONE])
def test_a_unit_year_that_stops_early(profiles, carrier):
    for row in profiles.rows(EXPOSURES, carrier, year=2023):
        row["last_month"] = 9
    the_one(profiles, "year cut short", carrier, "2023", "January to September")


@pytest.mark.parametrize(("factor", "unit"), [(0.001, "thousands"), (100, "cents")])
@pytest.mark.parametrize(
    ("extract", "carrier", "columns", "where"),
    [
        *((name, carrier, (), {}) for name in (*OF_ALL, POOL) for carrier in (THIRD, EVERYONE)),
        *((name, SMALL, (), {}) for name in (CALL, EXPENSES, EXPOSURES, CLAIMS)),
        *((name, THIRD, (), {"year": 2023}) for name in (CALL, EXPENSES, POOL, EXPOSURES, CLAIMS)),
        (CALL, MIDDLING, (), {"valuation": 2025}),
        (CALL, EVERYONE, (), {"valuation": 2025}),
        (CALL, MIDDLING, ("standard_premium",), {}),
        (CALL, EVERYONE, ("standard_premium",), {}),
        (CALL, MIDDLING, ("incurred_medical",), {}),
        (EXPENSES, MIDDLING, ("general",), {}),
        (POOL, THIRD, ("uncollectible_premium",), {}),
        (EXPOSURES, MIDDLING, ("payroll",), {}),
        (CLAIMS, MIDDLING, ("incurred_medical",), {}),
        (CLAIMS, THIRD, (), {"valuation": 2}),
    ],
)  # fmt: skip
def test_another_scale(profiles, extract, carrier, columns, where, factor, unit):
    profiles.scale(extract, factor, carrier, columns, **where)
    labels = (profiles.facts[extract]["amounts"][name].lower() for name in columns)
    found = the_one(profiles, "another scale", unit, f"{1 / factor:g}", *labels, *where.values())
    assert found.carrier == carrier


@pytest.mark.parametrize("extract", [CALL, POOL, EXPOSURES, CLAIMS])
def test_thousands_are_found_with_no_other_extract(profiles, extract):
    profiles = profiles.copy(extract)
    profiles.scale(extract, 0.001, THIRD)
    the_one(profiles, "another scale", THIRD, "thousands")


@pytest.mark.parametrize(
    ("extract", "carrier", "columns", "only"),
    [
        (CALL, SMALL, PAID, None),
        (CALL, EVERYONE, PAID, None),
        (CALL, THIRD, PAID, "2025"),
        (CALL, THIRD, ("incurred_medical",), None),
        (CALL, THIRD, ("standard_premium",), None),
        (CALL, THIRD, ("indemnity_claims",), None),
        (CALL, THIRD, (*PAID, "incurred_indemnity", "incurred_medical", "standard_premium", "indemnity_claims"), None),
        (POOL, THIRD, ("gross_written_premium", "uncollectible_premium"), None),
    ],
)
def test_incremental_amounts(profiles, extract, carrier, columns, only):
    rows = sorted(profiles.rows(extract, carrier), key=lambda row: (row["carrier"], row["year"], row["valuation"]))
    for row, before in pairwise(reversed(rows)):
        if (row["carrier"], row["year"]) == (before["carrier"], before["year"]) and only in (None, row["valuation"]):
            row.update({name: row[name] - before[name] for name in columns})
    assert the_one(profiles, "incremental amounts", "cumulative").carrier == carrier


@pytest.mark.parametrize(
    ("extract", "where", "typed"),
    [
        (CALL, {"year": 2023, "valuation": 2025}, {"valuation": "2026"}),
        (CALL, {"year": 2023, "valuation": 2025}, {"valuation": "2052"}),
        (CALL, {"year": 2014, "valuation": 2023}, {"valuation": "2024"}),
        (CALL, {"year": 2023, "valuation": 2025}, {"year": 2003}),
        (EXPENSES, {"year": 2025}, {"year": 2052}),
        (POOL, {"year": 2024, "valuation": "2025-03-31"}, {"valuation": "2052-03-31"}),
        (POOL, {"year": 2025, "valuation": "2026-03-31"}, {"year": 2026}),
    ],
)
def test_one_mistyped_year_stops_the_filing(profiles, extract, where, typed):
    (row,) = profiles.rows(extract, THIRD, **where)
    row.update(typed)
    found = the_one(profiles, "stray year", THIRD, *typed.values())
    assert (found.severity, found.row) == ("error", row["source_row"])


@pytest.mark.parametrize(("extract", "where"), [(CALL, {"valuation": 2025}), (EXPENSES, {"year": 2025})])
def test_the_largest_carrier_reports_early(profiles, extract, where):
    early = {"valuation": "2026"} if extract == CALL else {"year": 2026}
    profiles.add(extract, [row | early for row in profiles.rows(extract, LARGEST, **where)])
    assert the_one(profiles, "stray year", LARGEST, 2026).severity == "error"


def test_a_unit_record_of_a_mistyped_year_is_not_lost_in_silence(profiles):
    (row,) = profiles.rows(EXPOSURES, THIRD, year=2023)
    profiles.add(EXPOSURES, [row | {"year": 2032, "records": 1}])
    the_one(profiles, "stray year", THIRD, 2032, "not counted")


@pytest.mark.parametrize("carrier", [THIRD, EVERYONE])
@pytest.mark.parametrize(
    ("extract", "newest", "before"),
    [
        (CALL, {"valuation": 2025}, lambda row: {"year": row["year"], "valuation": 2024}),
        (CALL, {"valuation": 2025}, lambda row: {"year": row["year"] - 1, "valuation": 2024}),
        (EXPENSES, {"year": 2025}, lambda row: {"year": 2024}),
        (POOL, {"valuation": "2026-03-31"}, lambda row: {"year": row["year"], "valuation": "2025-03-31"}),
        (EXPOSURES, {"year": 2023}, lambda row: {"year": 2022}),
        (CLAIMS, {"year": 2023}, lambda row: {"year": 2022, "valuation": 1}),
    ],
)
def test_last_years_amounts_sent_again(profiles, extract, newest, before, carrier):
    profiles = profiles.copy(extract)
    for row in profiles.rows(extract, carrier, **newest):
        for was in profiles.rows(extract, row["carrier"], **before(row)):
            row.update({name: was[name] for name in profiles.facts[extract]["amounts"]})
    assert the_one(profiles, "amounts sent again").carrier == carrier


@pytest.mark.parametrize("extract", [CALL, EXPENSES, POOL, EXPOSURES, CLAIMS])
def test_one_delivery_under_two_codes(profiles, extract):
    profiles = profiles.copy(extract)
    profiles.add(extract, [row | {"carrier": "90031"} for row in profiles.rows(extract, THIRD)])
    the_one(profiles, "one delivery under two codes", THIRD, "90031")


@pytest.mark.parametrize(("extract", "newest"), [(CALL, ("2024", "2025")), (POOL, ("2026-03-31",))])
@pytest.mark.parametrize(("new", "edit"), [(LARGEST, "carriers merged"), ("90031", "carrier changed its code")])
def test_a_carrier_that_goes_on_under_another_code(profiles, extract, newest, new, edit):
    profiles = profiles.copy(extract)
    for valuation in newest:
        for row in profiles.rows(extract, THIRD, valuation=valuation):
            row["carrier"] = new  # A profile's rows of one carrier add up.
            row["records"] = int(new != LARGEST)
    the_one(profiles, edit, f"{THIRD},{new}", "carrier_codes")


def a_year_on(profiles):
    profiles.prior = Prior(profiles.copy().sent(), is_a_year_ago=True, latest_unit_year=profiles.latest)
    profiles.effective, profiles.latest = date(2027, 12, 1), profiles.latest + 1


def test_every_extract_of_last_year_stops_the_filing(profiles):
    a_year_on(profiles)
    found = profiles.raised()
    assert {(one.severity, one.edit) for one in found} == {("error", "last year's data")}
    assert len(found) == sum(bool(facts["profile"]) for facts in profiles.facts.values())


def test_one_carriers_call_of_last_year_stops_the_filing(profiles):
    profiles = profiles.copy(CALL)
    last = profiles.copy()
    last.drop(CALL, valuation=2025)
    profiles.prior = Prior(last.sent(), is_a_year_ago=True)
    assert profiles.raised() == []
    profiles.drop(CALL, SMALL, valuation=2025)
    assert the_one(profiles, "last year's data", SMALL).severity == "error"


def test_the_prior_filing_makes_a_small_carrier_due(profiles):
    profiles = profiles.copy(CALL)
    profiles.prior = Prior(profiles.copy().sent())
    profiles.drop(CALL, SMALL)
    the_one(profiles, "missing carrier", SMALL, "prior filing", "%")


def test_with_no_prior_filing_an_old_valuation_only_warns(profiles):
    profiles = profiles.copy(CALL)
    assert the_one(profiles, "old valuation", 2025, effective=date(2027, 12, 1)).severity == "warning"
    assert profiles.raised(effective=date(2027, 7, 1)) == []
    rolled = Prior(is_a_year_ago=True)
    assert the_one(profiles, "last year's data", effective=date(2027, 12, 1), prior=rolled).severity == "error"


def test_later_reports_that_hold_only_the_change(profiles):
    profiles = profiles.copy(CLAIMS)
    for report in (2, 3):
        profiles.scale(CLAIMS, 0.15, LARGEST, valuation=report)
    the_one(profiles, "incremental amounts", LARGEST, "later reports")


def test_a_year_with_a_fraction_of_its_claims(profiles):
    (row,) = profiles.rows(CLAIMS, LARGEST, year=2023, valuation=1)
    row["records"] //= 5
    the_one(profiles, "few claims", LARGEST, 2023)


def test_a_gap_in_one_of_two_merged_carriers(profiles):
    profiles = profiles.copy(CALL)
    profiles.drop(CALL, THIRD, year=2020, valuation=2025)
    for row in profiles.rows(CALL, THIRD):
        row["carrier"] = LARGEST
    the_one(profiles, "merged carrier's rows missing", LARGEST, "valuation 2025 of policy year 2020")
