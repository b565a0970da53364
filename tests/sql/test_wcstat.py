"""What stands of WCSTAT units. Resolving has a fixed cost, so a test tries several policies at once."""

import random
from fractions import Fraction
from math import floor

import pytest

import ratebureau
from tests.support.filings import attempt, built, figures, refused, rows, write
from tests.support.wcstat import BUILT, SET_ASIDE, exposure, loss, resolved, submission, unit, wcstat_filing

pytestmark = pytest.mark.usefixtures("figures_only")


def first(policy, premium=5000, **more):
    details = [exposure("0005", 100_000, 5000), loss("X", "05", 1000, 400)]
    return unit(policy, "10", details, **{"payroll": 100_000, "premium": premium, "losses": (1, 1000, 400)} | more)


def audit(policy, level="11", was=100_000, now=120_000, **more):
    changed = [exposure("0005", was, was // 20, "P"), exposure("0005", now, now // 20)]
    return unit(policy, level, changed, **{"payroll": now, "premium": now // 20, "header": {122: "E"}} | more)


def revalued(policy, level="20", was=1000, now=900, **more):
    changed = [loss("X", "05", was, 400, "P"), loss("X", "05", now, 400)]
    return unit(policy, level, changed, **{"losses": (1, now, 400)} | more)


def damaged(lines, at, position, text="?"):
    return [*lines[:at], lines[at][: position - 1] + text + lines[at][position - 1 + len(text) :], *lines[at + 1 :]]


def standard_premium(ours):
    return dict(ours.rows("policy_number, sum(standard_premium)::int", "wcstat_exposures group by all"))


def incurred(ours):
    return {policy: amount for policy, _, amount in ours.claims()}


def by_policy(ours, columns="severity, edit"):
    """Each finding, after the policy number on its line."""
    return ours.rows(f"policy_number, {columns}", "findings join raw_wcstat on (file, row) = (source_file, source_row)")


def test_a_whole_run_with_corrections_and_a_moved_field(tmp_path):
    classes = [exposure("0005", 100_000, 5000, modification=900), exposure("8810", 200_000, 1000)]
    details = [*classes, exposure("0900", 0, 260, act="00"), loss("X", "05", 1000, 400), loss("Y", "05", 2000, 500)]
    second = [loss("Y", "05", 2000, 500, "P"), loss("Y", "09", 60_000, 700)]
    changed = [exposure("8810", 200_000, 1000, "P"), exposure("8810", 300_000, 1500)]
    reports = submission(
        unit("A", "10", details, 300_000, 5501, (2, 3000, 900)),
        unit("A", "20", second, losses=(2, 61_000, 1100)),
        first("PA", state="37"),
    )
    moved = [line[:78] + "  " + line[80:240] + line[78:80] if line[40] == "5" else line for line in reports]
    correction = submission(unit("A", "11", changed, 400_000, 6001, header={122: "E"}))
    wcstat_filing(tmp_path, {"10001.txt": moved, "corrections.txt": correction})
    write(tmp_path, "wcstat_layout", "record_type,field,start,end\n5,injury_code,241,242")
    ours = built(tmp_path)
    # 6,001 in the ratio 4,500 to 1,500.
    assert [ours["premium_by_hazard_group", group, "standard_premium"] for group in "BA"] == [4501, 1500]
    assert ours["losses_by_injury", "2021/major", "indemnity"] == 60_000
    assert ours["losses_by_injury", "2021/temporary_total", "claim_count"] == 1
    places = ratebureau.read_table(tmp_path, "unit_exposures").select("class_code", "source_file", "source_row")
    assert sorted(places.rows()) == [
        ("0005", "inputs/wcstat/10001.txt", 2),
        ("8810", "inputs/wcstat/corrections.txt", 3),
    ]
    notes = [row["message"] for row in rows(tmp_path / "output/findings.csv") if row["edit"] == "other states"]
    assert notes == ["Records of other states, counted and set aside: 4."]


def test_a_truncated_file_is_the_one_finding_and_goes_to_its_carrier(tmp_path):
    cut = [*first("A"), *first("B")[:2], first("B")[2][:85]]
    errors = refused(wcstat_filing(tmp_path, {"a.txt": cut, "b.txt": submission(audit("B"), audit("C"))}))
    assert [(error.edit, error.file, error.row) for error in errors] == [("truncated file", "inputs/wcstat/a.txt", 7)]
    assert "truncated file" in [
        row["edit"] for row in rows(tmp_path / "output/failed-run/findings-by-carrier/10001.csv")
    ]


def test_corrections_of_every_kind(tmp_path):
    risk = {61: "917000001"}
    per_capita = exposure("0908", 20, 300) | {86: "0150000"}
    grouped = [loss("", "06", 0, 900, count=3), loss("", "06", 0, 100, count=2)]
    lines = submission(
        # DuckDB gives these two the same hash.
        first("WC10000000000001", header=risk), first("WC10000900000004", 9000), audit("WC10000000000001"),
        first("TOTAL", payroll=1, losses=(2, 5, 5)), unit("TOTAL", "11", [], 100_000, 4800, (1, 1000, 400), {122: "T"}),
        first("BLANK", None), unit("BLANK", "11", [], premium=4700, header={122: "T"}),
        first("HEADER", header={61: "0" * 9}), unit("HEADER", "11", [], header={122: "H"} | risk)[:1],
        damaged(damaged(first("THEIRS", state="37"), 0, 35), 1, 80),
        first("Z"), revalued("Z", "1Z"), revalued("Z", "1Z", 900, 800),
        audit("Z", "1Z"), audit("Z", "1Z", 120_000, 80_000),
        first("GONE"), unit("GONE", "20", [loss("X", "05", 1000, 400, "P")]),
        first("NO P"), unit("NO P", "20", [loss("X", "05", 50, 0)], losses=(1, 50, 0)),
        first("OLD NAME"), unit("NEW", "11", [], header={122: "H", 198: "OLD NAME"}), revalued("NEW"),
        first("OLD NAME", 4000),
        first("IN", state="37"), unit("IN", "11", [], header={122: "H", 222: "37"}),
        first("OUT"), unit("OUT", "11", [], header={122: "H", 222: "07"}, state="37"),
        unit("MAIDS", "10", [per_capita, *grouped], 0, 300, (5, 0, 1000)),
        unit("MAIDS", "20", [loss("", "06", 0, 100, "P", 2)], losses=(3, 0, 900)),
        unit("CODES", "10", [loss(f"{code}", f"{code:02}", 0, 0) for code in range(1, 12)], losses=(11, 0, 0)),
    )  # fmt: skip
    ours = resolved(tmp_path, lines)
    assert ours.findings("edit") == [("another exposure basis",), ("other states",)]
    assert standard_premium(ours) == {
        **dict.fromkeys(["HEADER", "GONE", "NO P", "NEW", "IN"], 5000),
        "WC10000000000001": 6000,
        "WC10000900000004": 9000,
        "TOTAL": 4800,
        "BLANK": 4700,
        "Z": 4000,
        "OLD NAME": 4000,
        "MAIDS": 300,
    }
    assert incurred(ours) == dict.fromkeys(standard_premium(ours), 1400) | {
        "Z": 1200,
        "GONE": 0,
        "NO P": 50,
        "NEW": 1300,
        "MAIDS": 900,
        "CODES": 0,
    }
    assert ours.rows("policy_number", "wcstat_exposures where risk_id = '917000001'") == [
        ("HEADER",),
        ("WC10000000000001",),
    ]
    assert ours.rows("count(risk_id), sum(payroll) filter (class_code = '0908')", "wcstat_exposures") == [(2, 0)]
    assert ours.rows("policy_number, new_policy_number", "wcstat_links where state = new_state") == [
        ("OLD NAME", "NEW")
    ]


def test_replacements_premium_and_other_remarks(tmp_path):
    def credited(policy, total):
        details = [exposure("0005", 100_000, 5000, modification=800), exposure("9663", 0, 1500, act="00")]
        return unit(policy, "10", details, 100_000, total)

    again = {105: "R"}
    earlier = submission(
        first("EARLY", 4100, header=again), first("TWICE", 1, header=again),
        damaged(first("FIXED"), 1, 80), first("FIXED", 4200, header=again),
        first("VOID"), audit("VOID"), unit("VOID", "10", [exposure("8810", 100, 70)], 100, 70, header=again),
        first("AUDIT"), audit("AUDIT"), audit("AUDIT", now=140_000, header=again),
        credited("GROSS", 4000), credited("NET", 2500), credited("UNSURE", 2900),
        first("ZERO", 0), unit("NO CLASS", "10", [], premium=30),
        first("DIFFERS"), revalued("DIFFERS", was=700),
        damaged(first("PAID"), 2, 174, "000001250"),
        revalued("OLD", "80", losses=(3, 9, 9), day="140301"), audit("OLD", day="140301"),
        first("SENT"), unit("RENAMED", "11", [], header={122: "H", 198: "SENT"}), first("SENT"),
    )  # fmt: skip
    ours = resolved(
        tmp_path, {"a.txt": earlier, "b.txt": submission(first("EARLY"), first("TWICE", 4300, header=again))}
    )
    assert standard_premium(ours) == {
        "EARLY": 4100,
        "TWICE": 4300,
        "FIXED": 4200,
        "VOID": 70,
        "AUDIT": 7000,
        "ZERO": 0,
        "GROSS": 4000,
        "NET": 4000,
        "UNSURE": 2900,
        **dict.fromkeys(["DIFFERS", "PAID", "SENT", "RENAMED"], 5000),
    }
    assert "VOID" not in incurred(ours)
    assert ours.rows("sum(large_deductible_credit)", "wcstat_exposures") == [(4500,)]
    assert [found for found in by_policy(ours, "severity, edit, dollars") if found[1] != "note"] == [
        ("DIFFERS", "warning", "previous record differs", 300),
        ("NO CLASS", "warning", "premium with no class", 30),
        ("PAID", "warning", "paid above incurred", 250),
        ("SENT", "warning", "policy number used again", 6400),
        ("TWICE", "warning", "unit replaced", 6400),
        ("UNSURE", "warning", "premium may be net of the deductible credit", 1500),
        ("ZERO", "warning", "no standard premium", 5000),
    ]


FAULTY = {
    "ADD": ([damaged(first("ADD"), 1, 121, "A")], "unreadable value", None, None),
    "BLANK": ([first("BLANK", None), revalued("BLANK")], "unreadable value", None, None),
    "BLANK LATER": ([first("BLANK LATER"), audit("BLANK LATER", premium=None)], "unreadable value", 5000, 1400),
    "CLAIM": ([damaged(first("CLAIM"), 2, 90), revalued("CLAIM")], "unreadable value", 5000, 1300),
    "COPY": ([first("COPY"), first("COPY"), revalued("COPY")], "unit delivered twice", 5000, 1300),
    "DIFFERENT": ([first("DIFFERENT"), first("DIFFERENT", 4000)], "unit delivered twice", None, None),
    "LINK": ([damaged(first("LINK"), 1, 35)], "unreadable value", None, None),
    "LOSSES": (
        [first("LOSSES"), revalued("LOSSES", losses=(1, 9, 9)), revalued("LOSSES", "30", 900, 800), audit("LOSSES")],
        *("wrong unit total", 6000, 1400),
    ),
    "NEVER": ([first("NEVER"), audit("NEVER", was=300_000)], "previous record never reported", 5000, 1400),
    "NO FIRST": ([revalued("NO FIRST", losses=(3, 9, 9))], "wrong unit total", None, None),
    "NO HEADER": ([first("NO HEADER")[1:]], "wrong unit total", None, None),
    "NO TOTAL": ([first("NO TOTAL")[:-1]], "wrong unit total", None, None),
    "P": (
        [first("P"), damaged(audit("P"), 1, 80), audit("P", "12", 120_000, 140_000), revalued("P")],
        *("unreadable value", 5000, 1300),
    ),
    "PAYROLL": ([first("PAYROLL", payroll=1), revalued("PAYROLL")], "wrong unit total", None, None),
    "R": ([first("R"), damaged(revalued("R"), 2, 90)], "unreadable value", 5000, 1400),
    "SHIFTED": ([damaged(first("SHIFTED"), 1, 43, "x" * 50)], "unreadable value", None, None),
    "SHORT": ([first("SHORT")[:2] + first("SHORT")[3:]], "wrong unit total", None, None),
}


def faulty_units():
    return submission(first("SOUND"), *(own for units, *_ in FAULTY.values() for own in units))


def test_each_fault_is_named_once(tmp_path):
    ours = resolved(tmp_path, faulty_units())
    assert by_policy(ours) == [(policy, "error", edit) for policy, (_, edit, *_) in FAULTY.items()]
    said = dict(by_policy(ours, "message || ' ' || advice"))
    assert "Update type A (add) is not supported" in said["ADD"] and "P (previously reported) and R" in said["ADD"]
    assert "standard premium is blank" in said["BLANK"] and "first report is not in the files" in said["NO FIRST"]
    assert ours.rows("count(*)", "findings where carrier = '10001' and dollars > 0") == [(len(FAULTY),)]


def test_a_unit_is_set_aside_whole_with_those_that_build_on_it(tmp_path):
    ours = resolved(tmp_path, faulty_units(), SET_ASIDE)
    assert set(ours.findings("severity")) == {("warning",)}
    assert [policy for policy, advice in by_policy(ours, "advice") if "whole unit" not in advice] == ["CLAIM"]
    assert standard_premium(ours) == {"SOUND": 5000} | {name: it[2] for name, it in FAULTY.items() if it[2]}
    assert incurred(ours) == {"SOUND": 1400} | {name: it[3] for name, it in FAULTY.items() if it[3]}
    set_aside = "set_aside join raw_wcstat using (source_file, source_row) where policy_number = 'P'"
    assert ours.rows("count(*), sum(dollars)", set_aside) == [(8, 6000 + 7000)]


def test_random_histories_in_any_order_of_units_and_records(tmp_path):
    """A ledger of each policy is kept as its reports are made up."""
    dice, units, premium, claims = random.Random(4), [], [], {}
    for policy in (f"P{number}" for number in range(300)):
        payrolls, losses, report, correction = {}, {}, 1, 0
        for _ in range(dice.randint(1, 5)):
            details = []
            for code in dice.sample(["0005", "8810", "5403"], dice.randint(not payrolls, 2) * (report == 1)):
                details += [exposure(code, payrolls[code], payrolls[code] // 20, "P")] if code in payrolls else []
                payrolls[code] = 20 * dice.randint(1, 9999)
                details.append(exposure(code, payrolls[code], payrolls[code] // 20))
            payroll = sum(payrolls.values()) * bool(details)
            for claim in dice.sample("WXYZ", dice.randint(0, 3)):
                details += [loss(claim, "05", losses.pop(claim), 0, "P")] if claim in losses else []
                if dice.random() < 0.8:
                    losses[claim] = claims[policy, claim] = dice.randint(1, 9999)
                    details.append(loss(claim, "05", losses[claim], 0))
                elif (policy, claim) in claims:
                    claims[policy, claim] = 0
            stated = (len(losses), sum(losses.values()), 0)
            units.append(unit(policy, f"{report}{correction}", details, payroll, payroll // 20, stated))
            report, correction = dice.choice([(report + 1, 0), (report, correction + 1)])
        premium += [(policy, code, amount // 20, amount // 20) for code, amount in payrolls.items()]
    dice.shuffle(units)
    scattered = [line for own in units[::2] for line in own]
    dice.shuffle(scattered)
    ours = resolved(tmp_path, {"a.txt": submission(scattered), "b.txt": submission(*units[1::2])})
    assert not ours.findings()
    assert ours.premium() == sorted(premium)
    assert ours.claims() == sorted((*key, amount) for key, amount in claims.items())


def test_damaged_units_are_accounted_for_and_never_fail_the_run(tmp_path):
    dice, units = random.Random(5), []
    for number in range(400):
        for own in (first(f"P{number}"), audit(f"P{number}"), revalued(f"P{number}")):
            if dice.random() < 0.3:
                position = dice.choice([*range(1, 41), *range(42, 126), *range(189, 224)])
                own = damaged(own, dice.randrange(4), position, dice.choice("0129 RPZ'é"))
            units += [own] * dice.choice([1] * 20 + [0, 2])
    ours = resolved(tmp_path, submission(*units), SET_ASIDE)
    assert not [found for found in ours.findings() if found[0] == "error"]
    for table, amounts in (
        ("wcstat_exposures", "payroll + manual_premium + standard_premium + length(class_code)"),
        ("wcstat_claims", "incurred_indemnity + incurred_medical + report + length(injury_code)"),
    ):
        whole = f"{amounts} + length(carrier || policy_number || policy_effective_date) >= 0"
        assert ours.rows(f"count(*) > 200, bool_and(coalesce({whole}, false))", table) == [(True, True)]
        assert not ours.rows("*", f"{table} semi join set_aside using (source_file, source_row)")


def test_a_state_with_no_claims_yet_builds(tmp_path):
    ours = built(wcstat_filing(tmp_path, submission(unit("A", "10", [exposure("0005", 100_000, 5000)], 100_000, 4500))))
    assert (ours["premium_by_hazard_group", "B", "standard_premium"], ours["loss_composition", "", "medical"]) == (
        4500,
        0,
    )


def test_premium_is_spread_exactly_however_large_or_small(tmp_path):
    """A minimum-premium policy has classes with no premium, beside an expense constant that takes none of it."""
    dice, expected = random.Random(3), [("MINIMUM", "8810", 0, 750)]
    units = [unit("MINIMUM", "10", [exposure("0900", 0, 260, act="00"), exposure("8810", 0, 0)], 0, 750)]
    for policy in (f"P{number}" for number in range(500)):
        total, most = dice.randrange(50, 10 ** dice.choice([2, 6, 11])), dice.choice([1, 10, 10**9 - 1])
        codes = [f"{code:04}" for code in dice.sample(range(9000), dice.randint(1, 6))]
        classes = {code: (dice.randint(0, most), dice.choice([1000, 1000, 9999])) for code in codes}
        weights = {code: premium * modification for code, (premium, modification) in classes.items()}
        whole = sum(weights.values()) or 1
        shares = {code: floor(Fraction(total * weight, whole) + Fraction(1, 2)) for code, weight in weights.items()}
        shares[min(weights, key=lambda code: (-weights[code], code))] += total - sum(shares.values())
        details = [exposure(code, 10**10 - 1, premium, modification=mod) for code, (premium, mod) in classes.items()]
        units.append(unit(policy, "10", details, len(codes) * (10**10 - 1), total))
        expected += [(policy, code, classes[code][0], share) for code, share in shares.items()]
    ours = resolved(tmp_path, submission(*units))
    assert not ours.findings()
    assert ours.rows("policy_number, class_code, manual_premium, standard_premium", "wcstat_exposures") == sorted(
        expected
    )


def test_losses_add_up_past_32_bits(tmp_path):
    most = 10**9 - 1
    details = [loss(number, "02", most, most) for number in ("A", "B", "C", "", "", "")]
    ours = resolved(tmp_path, submission(unit("A", "10", details, losses=(6, 6 * most, 6 * most))))
    assert not ours.findings()
    assert ours.rows("claim_number, incurred_medical", "wcstat_claims") == [
        *((number, most) for number in "ABC"),
        ("grouped 0005 02", 3 * most),
    ]


def test_claim_numbers_that_differ_in_one_foreign_letter_stay_apart(tmp_path):
    details = [loss("Ł1", "05", 1000, 0), loss("Ż1", "05", 50, 0)]
    ours = resolved(tmp_path, submission(unit("A", "10", details, losses=(2, 1050, 0))))
    assert (ours.claims(), ours.findings()) == ([("A", "Ł1", 1000), ("A", "Ż1", 50)], [])


def test_the_replacement_in_the_last_file_by_name_stands_on_every_system(tmp_path):
    """Capitals come before small letters."""
    files = {name: submission(first("A", premium, header={105: "R"})) for name, premium in (("a.txt", 1), ("B.txt", 2))}
    assert standard_premium(resolved(tmp_path, files)) == {"A": 1}


def test_a_claim_is_withdrawn_and_stated_again_under_correction_z(tmp_path):
    again = unit("A", "1Z", [loss("X", "05", 70, 0)], losses=(1, 70, 0))
    ours = resolved(tmp_path, submission(first("A"), unit("A", "1Z", [loss("X", "05", 1000, 400, "P")]), again))
    assert not ours.findings()
    assert ours.rows("correction, incurred_indemnity", "wcstat_claims") == [(0, 1000), (35, 0), (36, 70)]


def test_a_delivery_of_which_nothing_can_be_read_has_one_error(tmp_path):
    errors = refused(wcstat_filing(tmp_path, ["These are not unit reports. " * 2] * 2))
    assert [(error.edit, error.row) for error in errors] == [("unreadable file", 1)]


def test_a_rerun_keeps_the_landed_records_and_applies_new_settings_to_them(tmp_path):
    credited = unit("OLD", "10", [exposure("0005", 100_000, 4000), exposure("9663", 0, 1500, act="00")], 100_000, 2500)
    lines = submission(credited, unit("NEW", "11", [], header={122: "H", 198: "OLD"}))
    premium = "premium_by_hazard_group", "B", "standard_premium"
    assert built(wcstat_filing(tmp_path, lines))[premium] == 2500
    for kept in (["raw_wcstat"], list(BUILT)):
        outcome = attempt(wcstat_filing(tmp_path, lines, 'deductible_credit_codes = ["9663"]'))
        assert [name for name in BUILT if outcome.steps[name].reused] == kept
        assert figures(outcome.out)[premium] == 4000
        assert set(ratebureau.read_table(tmp_path, "wcstat_reports")["policy_number"]) == {"NEW"}


def test_what_real_units_hold(tmp_path):
    own = exposure("0005", 100_000, 5000)
    coded = loss("X", "05", 1000, 400) | {81: "12", 123: "02", 131: "05", 170: "02"}
    old_code = [f"10009{line[5:]}" for line in first("MERGED")]
    lines = submission(
        unit("CHARGES", "10", [own, exposure("0900", 0, 260), exposure("9740", 100_000, 20)], 100_000, 5000),
        unit("ELEMENT", "10", [own, exposure("0771", 100_000, 600)], 100_000, 5600),
        unit("HEADS", "10", [exposure("0913", 25, 375) | {86: "0150000"}], 0, 375),
        unit("DOCKS", "10", [own, exposure("0005", 20_000, 3000, act="02")], 120_000, 8000),
        unit("LONG", "10", [own, coded], 100_000, 5000, (1, 1000, 400), {146: "Y"}),
        unit("MISPRICED", "10", [own | {86: "0004000"}], 100_000, 5000),
        old_code, audit("MERGED"),
    )  # fmt: skip
    ours = resolved(tmp_path, lines)
    assert by_policy(ours) == [("MISPRICED", "warning", "premium is not exposure times rate")]
    columns = "policy_number, class_code, coverage_act, payroll::double, standard_premium::int"
    assert ours.rows(columns, "wcstat_exposures where policy_number not in ('LONG', 'MISPRICED')") == [
        ("CHARGES", "0005", 1, 100_000, 5000),
        ("DOCKS", "0005", 1, 100_000, 5000),
        ("DOCKS", "0005", 2, 20_000, 3000),
        ("ELEMENT", "0005", 1, 100_000, 5000),
        ("ELEMENT", "0771", 1, 100_000, 600),
        ("HEADS", "0913", 1, 2.5, 375),
        ("MERGED", "0005", 1, 120_000, 6000),
    ]
    columns = "catastrophe_number, coverage_act, settlement_code, fraud_code, policy_expiration_date::varchar"
    assert ours.rows(columns, "wcstat_claims where policy_number = 'LONG'") == [(12, 2, 5, 2, "2024-03-01")]
