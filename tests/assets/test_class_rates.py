"""Class rates from supplied tables: published pages, a worked example, and every multiplier tried in whole numbers."""

import random

import numpy as np
import pytest

from ratebureau.findings import FilingError
from tests.support.class_tables import class_filing, column, worked

# The New York Compensation Insurance Rating Board's class pages, for policy years 2015 to 2019.
NEW_YORK_PAYROLL = {"3865": 204_297, "9180": 2_119_106, "5536": 39_227_613}  # In hundreds.
NEW_YORK = [  # Losses, underlying, indicated, credibility and formula.
    ("3865", "indemnity", 269_083, 1.584, 1.317, 0.13, 1.549),
    ("3865", "medical", 146_455, 0.953, 0.717, 0.17, 0.913),
    ("9180", "indemnity", 3_286_622, 1.481, 1.551, 0.33, 1.504),
    ("9180", "medical", 2_686_411, 1.391, 1.268, 0.52, 1.327),
    ("5536", "indemnity", 143_452_724, 3.842, 3.657, 1.00, 3.657),
    ("5536", "medical", 74_214_920, 2.182, 1.892, 1.00, 1.892),
]

# Each class with payroll is fully credible, at 1.00, 3.00 and 2.00. 0004 is new, and 0005 has no payroll.
STANDARD = "full_credibility = { all = 100 }"
SMALL = {
    "classes": "1,office,2.00; 2,office,2.00; 3,office,3.00; 4,office,; 5,office,1.50",
    "class_payroll": "1,2022,1000000; 2,2022,1000000; 3,2021,500000; 3,2022,2000000; 4,2022,100000",
    "class_losses": "1,2022,all,10000; 2,2022,all,30000; 3,2021,all,20000; 3,2022,all,30000; 4,2022,all,9000",
    "underlying_pure_premiums": "1,all,1.2; 2,all,1.2; 3,all,1.8; 4,all,5; 5,all,0.9",
    "industry_group_targets": "office,0.1",
}


def small(folder, settings=STANDARD, **tables):
    return worked(class_filing(folder, settings, **SMALL | tables))


def more(table, rows):
    return {table: f"{SMALL[table]}; {rows}"}


def test_the_new_york_pages(tmp_path):
    done = worked(
        class_filing(
            tmp_path,
            "credibility_power = 0.4\nfull_credibility = { indemnity = 50_000_000, medical = 15_300_000 }",
            classes="3865,other,3; 9180,other,4; 5536,other,8",
            class_payroll=[(code, 2019, 100 * hundreds) for code, hundreds in NEW_YORK_PAYROLL.items()],
            class_losses=[(code, 2019, part.title(), losses) for code, part, losses, *_ in NEW_YORK],
            underlying_pure_premiums=[(code, part, underlying) for code, part, _, underlying, *_ in NEW_YORK],
            industry_group_targets="other,0",
        )
    )
    ours = [column(done, "class_pure_premiums", name) for name in ("underlying", "indicated", "credibility", "formula")]
    for code, part, _, *published in NEW_YORK:
        assert [line[f"{code}/{part}"] for line in ours] == published
    assert [line["3865/total"] for line in ours] == [2.54, 2.03, None, 2.46]


def test_a_worked_example_with_limits_a_new_class_and_one_with_no_payroll(tmp_path):
    # The target is 110,000. 0001 and 0002 are held at 0.85 and 1.35 of 2.00, which leaves 3.30 for 0003.
    # The least multiplier that takes 2.00 to 3.30 is 1.6475.
    done = small(tmp_path)
    assert [column(done, "class_rate_balance", name)["office"] for name in ("multiplier", "achieved")] == [1.6475, 0.1]
    assert list(column(done, "class_rates", "proposed").values()) == [1.70, 2.70, 3.30, 14.83, 1.48]
    assert list(column(done, "class_rates", "change").values()) == [-0.15, 0.35, 0.1, None, -0.0133]
    assert set(column(done, "class_rates", "loss_cost").values()) == {None}
    assert column(done, "held_class_rates", "limit") == {"0001": "lower", "0002": "upper", "0003": None, "0005": None}
    no_payroll = [column(done, "class_pure_premiums", n)["0005/all"] for n in ("indicated", "credibility", "formula")]
    assert (no_payroll, done.findings) == ([None, 0, 0.9], [])


def test_a_selection_passes_the_limits_and_the_other_classes_make_up_for_it(tmp_path):
    done = small(tmp_path, selected_class_rates="2,3.10,Merged")
    assert list(column(done, "class_rates", "proposed").values())[:3] == [1.70, 3.10, 3.10]
    assert column(done, "held_class_rates", "limit")["0002"] is None


def test_only_the_latest_years_count_whichever_a_class_lacks(tmp_path):
    old = more("class_payroll", "1,2020,9000000") | more("class_losses", "1,2020,all,990000")
    assert column(small(tmp_path, f"{STANDARD}\nyears = 2", **old), "class_pure_premiums", "indicated")["0001/all"] == 1
    assert column(small(tmp_path, **old), "class_pure_premiums", "indicated")["0001/all"] == 10


def test_last_years_pure_premiums_are_brought_to_the_proposed_level_and_supplied_ones_are_not(tmp_path):
    carried = {"current_pure_premiums": SMALL["underlying_pure_premiums"] + "; 9,all,1"}
    done = small(tmp_path / "carried", underlying_pure_premiums="", **carried)
    assert column(done, "class_pure_premiums", "underlying")["0003/all"] == 1.98
    assert [(found.severity, "no longer" in found.message) for found in done.findings] == [("note", True)]
    assert column(small(tmp_path / "both", **carried), "class_pure_premiums", "underlying")["0003/all"] == 1.8


def test_a_table_of_new_classes_alone_leaves_the_others_their_carried_pure_premiums(tmp_path):
    done = small(tmp_path, underlying_pure_premiums="4,all,5", current_pure_premiums="1,all,1; 2,all,1; 3,all,2")
    underlying = column(done, "class_pure_premiums", "underlying")
    # 0005 has none either, so it takes 1.50 × the group's losses of 99,000 over its premium of 115,000.
    assert [underlying[f"000{code}/all"] for code in range(1, 6)] == [1.1, 1.1, 2.2, 5, 1.291]


def test_a_partition_is_matched_to_its_standard_however_it_is_spelled(tmp_path):
    tables = {name: SMALL[name].replace("all", "Lost-Time") for name in ("class_losses", "underlying_pure_premiums")}
    done = small(tmp_path, "credibility_power = 0.5\nfull_credibility = { lost_time = 48_000 }", **tables)
    assert column(done, "class_pure_premiums", "credibility")["0001/Lost-Time"] == 0.5


@pytest.mark.parametrize(
    ("tables", "words", "file"),
    [
        ({"selected_class_rates": "3,5.00,"}, "out of reach", ""),
        ({"class_losses": "1,2021,all,0; 2,2022,all,30000"}, "out of reach", ""),
        ({"selected_class_rates": "3,3.125,"}, "whole cents", "selected_class_rates"),
        ({"selected_class_rates": "7,3.00,"}, "not in the classes table", "selected_class_rates"),
        (more("class_payroll", "7,2021,5; 7,2022,5"), "not in the classes table", "class_payroll"),
        (more("class_losses", "7,2022,all,5"), "not in the classes table", "class_losses"),
        (more("class_losses", "1,2023,all,5"), "no payroll in this year", "class_losses"),
        (more("class_losses", "1,2022,other,5"), "no standard for other", "filing.toml"),
        (more("underlying_pure_premiums", "1,al,1"), "Did you mean all?", "underlying_pure_premiums"),
        (more("classes", "6,office,"), "This class is new", "classes"),
        (more("classes", "6,office,1.00"), "and not this one", "classes"),
        (more("classes", "6,office,0"), "blank for a new class", "classes"),
        (more("classes", "6,other,1.00"), "no row for industry_group other", "industry_group_targets"),
        ({"industry_group_targets": "office,1.1"}, "write it as 0.1", "industry_group_targets"),
        (
            more("classes", "6,other,1.00")
            | more("industry_group_targets", "other,0")
            | more("underlying_pure_premiums", "6,all,1"),
            "with payroll in the latest year",
            "",
        ),
    ],
)
def test_a_fault_is_named_once(tmp_path, tables, words, file):
    with pytest.raises(FilingError) as raised:
        small(tmp_path, **tables).sound()
    (found,) = raised.value.findings
    assert words in str(found) and file in found.file


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (more("class_losses", "1,2021,all,5"), "a year in which it has no payroll"),
        (more("class_payroll", "1,2020,5"), "no class has losses"),
        ({"class_losses": SMALL["class_losses"] + "000"}, "over five times"),
    ],
)
def test_what_is_doubtful_warns(tmp_path, tables, words):
    (found,) = small(tmp_path, **tables).sound().findings
    assert (found.severity, words in found.message) == ("warning", True)


def test_a_miss_from_rounding_alone_is_a_warning_even_with_no_cent_between_the_limits(tmp_path):
    classes = "1,office,0.04; 2,office,0.04; 3,office,0.04; 4,office,0.04; 5,office,0.06"
    done = small(tmp_path, f"{STANDARD}\nswing = 0", classes=classes)
    assert [column(done, "class_rates", "proposed")[code] for code in ("0001", "0005")] == [0.04, 0.07]
    assert [(found.severity, "Rounding" in found.message) for found in done.findings] == [("warning", True)]


def made_up_groups(folder, seed, sizes):
    """Whole cents and round payrolls, so that there are ties and long flat stretches. No class has credibility."""
    draw, groups = random.Random(seed), {}
    for number, size in enumerate(sizes):
        rates = [draw.choice((draw.randint(8, 30), draw.randint(30, 2000))) for _ in range(size)]
        classes = [
            (f"{number:02}{at:03}X", rate, max(1, round(rate * draw.uniform(0.3, 1))), draw.choice((1, 1, 2, 50)))
            for at, rate in enumerate(rates)
        ]
        groups[f"g{number}"] = draw.choice((0, 5, -50, 125, draw.randint(-200, 200))), classes
    every = [(group, *own) for group, (_, classes) in groups.items() for own in classes]
    selected = {code: rate + 1 for _, code, rate, _, _ in every[::7] if rate > 30 and not code.endswith("000X")}
    selected = {code: rate for code, rate in selected.items() if sizes[int(code[:2])] > 20}
    class_filing(
        folder,
        "full_credibility = { all = 1e15 }",
        classes=[(code, group, rate / 100) for group, code, rate, _, _ in every],
        class_payroll=[(code, 2022, 10_000 * weight) for _, code, _, _, weight in every],
        class_losses=[(code, 2022, "all", pure * weight) for _, code, _, pure, weight in every],
        underlying_pure_premiums=[(code, "all", pure / 100) for _, code, _, pure, _ in every],
        industry_group_targets=[(group, target / 1000) for group, (target, _) in groups.items()],
        selected_class_rates=[(code, rate / 100, "") for code, rate in selected.items()],
    )
    return groups, selected


@pytest.mark.parametrize("seed", [1, 2])
def test_the_multiplier_is_the_smallest_of_the_closest_when_every_one_is_tried(tmp_path, seed):
    groups, selected = made_up_groups(tmp_path, seed, [1, 1, 2, 3, 5] * 8 + [121])
    done, ticks = worked(tmp_path), np.arange(1, 60_000)
    multipliers, proposed = column(done, "class_rate_balance", "multiplier"), column(done, "class_rates", "proposed")
    for group, (target, classes) in groups.items():
        cents = {
            code: np.clip(
                (pure * ticks + 5_000) // 10_000, -(-rate * (750 + target) // 1000), rate * (1250 + target) // 1000
            )
            for code, rate, pure, _ in classes
        } | {code: np.full(len(ticks), selected[code]) for code, *_ in classes if code in selected}
        miss = sum(weight * (1000 * cents[code] - rate * (1000 + target)) for code, rate, _, weight in classes)
        best = np.abs(miss).argmin()
        assert multipliers[group] == ticks[best] / 10_000, group
        assert all(proposed[code] == own[best] / 100 for code, own in cents.items())
    assert column(done, "class_rate_balance", "achieved")["g40"] == pytest.approx(groups["g40"][0] / 1000, abs=0.001)
