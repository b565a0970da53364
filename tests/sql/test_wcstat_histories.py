"""Passing over the policies that raise no doubt changes nothing: the queries alone give the same."""

import random

import polars as pl
import pytest

from assets.unit_statistical import wcstat_resolving
from ratebureau import stored_columns
from ratebureau.wcstat.histories import OF_CLAIMS_TOO, doubted_parts
from tests.support.wcstat import SET_ASIDE, exposure, loss, resolved, submission, unit

CLASSES = [exposure("0005", 100, 10)]
LEVELS = ("10", "11", "1Z", "20", "21", "30", "31", "40")
# Each makes a unit into the units that are sent for it.
SLIPS = {
    "lost": lambda sent: [],
    "twice": lambda sent: [unit(**sent)] * 2,
    "replaced": lambda sent: [unit(**sent), unit(**sent | {"header": {105: "R"}})],
    "a replacement": lambda sent: [unit(**sent | {"header": {105: "R"}})],
    "no header": lambda sent: [unit(**sent)[1:]],
    "no total": lambda sent: [unit(**sent)[:-1]],
    "record count": lambda sent: [[*unit(**sent)[:-1], unit(**sent)[-1][:108] + "00099"]],
    "claim count": lambda sent: [unit(**sent | {"losses": (9, *sent["losses"][1:])})],
    "indemnity": lambda sent: [unit(**sent | {"losses": (sent["losses"][0], 9, sent["losses"][2])})],
    "medical": lambda sent: [unit(**sent | {"losses": (*sent["losses"][:2], 9)})],
    "payroll": lambda sent: [unit(**sent | {"payroll": 77})],
    "premium": lambda sent: [unit(**sent | {"payroll": 100, "premium": 77})],
    "corrected total": lambda sent: [unit(**sent | {"header": {122: "T"}})],
    "corrected premium": lambda sent: [unit(**sent | {"header": {122: "T"}, "premium": 77})],
    "risk": lambda sent: [unit(**sent | {"header": {61: "OTHER"}})],
    "class": lambda sent: [unit(**sent | {"details": [*sent["details"], exposure("8810", 0, 5)]})],
    "credit": lambda sent: [unit(**sent | {"details": [*sent["details"], exposure("9663", 0, 5, act="00")]})],
    "grouped": lambda sent: [unit(**sent | {"details": [*sent["details"], loss("", "06", 0, 0)]})],
    "unreadable": lambda sent: [unit(**sent | {"details": [*sent["details"], loss("U", "??", 0, 0)]})],
    "no date": lambda sent: [unit(**sent | {"day": "??????"})],
    "other state": lambda sent: [unit(**sent | {"state": "37"})],
    "renamed": lambda sent: [unit(**sent | {"policy": f"N{sent['policy']}", "header": {198: sent["policy"]}})],
    "merged": lambda sent: [unit(**sent | {"header": {198: f"P{int(sent['policy'][1:]) - 1}"}})],
}


def first(policy, *losses, totals=(0, 0, 0), **more):
    return unit(policy, "10", [*CLASSES, *losses], 100, 10, totals, **more)


# These look sound until they are taken together, and chance seldom makes them.
RARE = [
    first("GROUPED", loss("", "06", 0, 5), totals=(1, 0, 5)),
    first("NEVER", loss("X", "05", 1, 1, "P"), loss("X", "05", 1, 1)),
    *(first(policy) for policy in ("OLD", "NEW", "REPLACED")),
    unit("NEW", "11", [], header={198: "OLD"}),
    unit("REPLACED", "11", [loss("X", "05", 1, 1)], losses=(1, 1, 1)),
    first("REPLACED", header={105: "R"}),
    unit("REPLACED", "20", [loss("X", "05", 1, 1, "P"), loss("X", "05", 2, 1)], losses=(1, 2, 1)),
]


def history(dice, policy, slips):
    standing, day = {}, dice.choice(["190301", "210301", "210302", "220301"])
    for level in ["10", *sorted(dice.sample(LEVELS[1:], dice.randint(0, 3)))]:
        details = CLASSES * (level == "10")
        for number in dice.sample("AB", dice.choice([0, 1, 1, 2, 2])):
            said = standing.get(number) if not slips or dice.random() < 0.95 else dice.choice([None, 1, 2])
            details += [loss(number, "05", said, 1, "P")] if said else []
            standing[number] = dice.choice([None] * bool(slips) + [1, 2] * 10)
            details += [loss(number, "05", standing[number], 1)] if standing[number] else []
        amounts = [amount for amount in standing.values() if amount]
        sent = {"policy": policy, "level": level, "details": details, "day": day, "header": {61: "RISK"}}
        sent |= {"losses": (len(amounts), sum(amounts), len(amounts))}
        sent |= {"payroll": 100, "premium": 10} if level == "10" else {}
        yield from dice.choice(slips)(sent) if slips and dice.random() < 0.15 else [unit(**sent)]


def outcome(folder, monkeypatch, files, doubting):
    monkeypatch.setattr(wcstat_resolving, "doubted_parts", doubting)
    ours = resolved(folder, files, SET_ASIDE)
    tables = ("findings", "set_aside", "wcstat_exposures", "wcstat_claims", "wcstat_reports")
    return {name: ours.rows("*", name) for name in tables}


def doubting_all(parts, losses, marked):
    return parts.select("part", doubt=pl.lit(OF_CLAIMS_TOO))


@pytest.mark.parametrize("most_prefixes", [stored_columns.MOST_PREFIXES, 0], ids=["keys", "texts"])
def test_policies_that_are_passed_over_have_nothing_to_find(tmp_path, monkeypatch, most_prefixes):
    dice, passed_over = random.Random(7 + most_prefixes), []
    units = [own for number in range(1, 2500) for own in history(dice, f"P{number}", list(SLIPS.values()))]
    early, late = units[: len(units) // 2], dice.sample(units[len(units) // 2 :], (len(units) + 1) // 2)
    other_carrier = [["20002" + line[5:] for line in own] for own in late[::2]]
    files = {"a.txt": submission(*early, *other_carrier, *RARE), "b.txt": submission(*late)}

    def counting(parts, losses, marked):
        doubted = doubted_parts(parts, losses, marked)
        passed_over.extend(parts.filter(~pl.col("part").is_in(doubted["part"].implode()))["sequence"])
        return doubted

    monkeypatch.setattr(stored_columns, "MOST_PREFIXES", most_prefixes)
    monkeypatch.setattr(wcstat_resolving, "_ROWS_AT_ONCE", 5000)
    found = outcome(tmp_path / "some", monkeypatch, files, counting)
    assert found == outcome(tmp_path / "all", monkeypatch, files, doubting_all)
    assert len(found["findings"]) > 500 and sum(sequence > 100 for sequence in passed_over) > 200


def test_a_policy_whose_later_reports_only_revalue_its_claims_is_passed_over(tmp_path, monkeypatch):
    def revalued(policy, level, was, now):
        return unit(policy, level, [loss("X", "05", now, 1), loss("X", "05", was, 1, "P")], losses=(1, now, 1))

    def noting(parts, losses, marked):
        doubted.extend((found := doubted_parts(parts, losses, marked)).rows())
        return found

    firsts = [first(policy, loss("X", "05", 5, 1), totals=(1, 5, 1)) for policy in "AB"]
    files = {
        "a.txt": submission(revalued("A", "30", 7, 8), revalued("A", "11", 5, 6), revalued("B", "20", 4, 5)),
        "b.txt": submission(*firsts, revalued("A", "20", 6, 7)),
    }
    doubted = []
    outcome(tmp_path, monkeypatch, files, noting)
    # Parts count from 0, and a file's total is one. B's P record is not what was reported.
    assert sorted(doubted) == [(2, OF_CLAIMS_TOO), (5, OF_CLAIMS_TOO)]
