"""Why the indication moved, and how far each assumption would move it."""

import re
import shutil
from decimal import Decimal

import pytest

from pipelines.build.recalculation import FinishedRun
from pipelines.causes.attribution import attribute
from pipelines.causes.carriers import moving_carriers
from pipelines.causes.sides import Side
from pipelines.workspace.roll_forward import roll_forward
from ratebureau.filing.loading import revised
from tests.support.calls import call_text
from tests.support.filings import built, command, edit, figures, read, write
from tests.support.records import CALL_HEADER

pytestmark = pytest.mark.usefixtures("figures_only")

INDICATED = ("rate_level_changes", "", "residual_indicated")


def parts_after(folder, *overrides):
    run = FinishedRun.open(folder)
    settings = revised(run.settings, overrides)
    attribution = attribute(run.side, Side(settings, run.revised(settings).sheets, run.built, run.files))
    assert sum(attribution.parts.values()) == Decimal(str(attribution.after)) - Decimal(str(attribution.before))
    return attribution.parts


def compared(before, after):
    a, b = FinishedRun.open(before), FinishedRun.open(after)
    parts = attribute(a.side, b.side).parts
    old, new = (Decimal(str(figures(run.output)[INDICATED])) for run in (a, b))
    assert sum(parts.values()) == new - old
    return parts, moving_carriers(a.side, b.side, (a.output, b.output))


@pytest.mark.parametrize(
    ("name", "override", "cause"),
    [
        ("de-2010", "indication.trend.frequency.selected=-0.05", "Frequency trend"),
        ("de-2010", "indication.trend.medical.selected=0.06", "Severity trend"),
        ("de-2010", "indication.reforms.0.medical=0.9", "Reforms"),
        ("de-2010", "indication.excess_loss_factor=0.1", "Excess losses"),
        ("de-2010", "indication.permissible_loss_and_lae_ratio=0.7", "Expenses"),
        ("de-2010", "indication.benefit_change=1.05", "Benefits"),
        ("de-2010", "indication.experience_years=2", "Experience"),
        ("call", "financial_calls.tail.paid_medical=1.25", "Development and tail"),
        ("call", "financial_calls.lae_ratio=0.2", "Expenses"),
    ],
)
def test_one_change_gets_all_of_the_move(finished, name, override, cause):
    assert list(parts_after(finished(name), override)) == [cause]


def test_two_factors_share_their_overlap_evenly(finished):
    parts = parts_after(
        finished("de-2010"), "indication.benefit_change=1.0983", "indication.permissible_loss_and_lae_ratio=0.6"
    )
    # The projected ratio is 0.7236, against 0.744 or 0.6.
    assert list(parts)[:2] == ["Expenses", "Benefits"]
    assert float(parts["Benefits"]) == pytest.approx(0.1 * (0.7236 / 0.744 + 0.7236 / 0.6) / 2, abs=1e-4)


def test_a_new_rate_change_is_rate_level(finished, tmp_path):
    folder = shutil.copytree(finished("call"), tmp_path / "b")
    write(folder, "rate_levels", [*read(folder, "rate_levels"), {"effective_date": "2026-06-01", "change": 0.25}])
    built(folder)
    parts, carriers = compared(finished("call"), folder)
    assert (list(parts), carriers) == (["Rate level"], {})
    assert float(parts["Rate level"]) == pytest.approx(
        -0.2 * figures(finished("call") / "output")[INDICATED], abs=0.003
    )


def test_doubled_reserves_are_experience_and_their_carrier_is_named(finished, tmp_path):
    folder = shutil.copytree(finished("call"), tmp_path / "b")
    call = read(folder, "policy_year_call")
    for row in call:
        if (row["carrier"], row["valuation_year"]) == ("10002", "2025"):
            row["incurred_medical"] = 2 * int(row["incurred_medical"]) - int(row["paid_medical"])
    write(folder, "policy_year_call", call)
    built(folder)
    parts, carriers = compared(finished("call"), folder)
    assert carriers == {"10002": parts["Experience"]}
    said = command("diff", finished("call"), folder, cwd=tmp_path).stdout
    assert re.match(r"Why the rate indication moved\n.*\n  Experience +\+\d+\.\d\d%\n", said)
    assert "carrier 10002" in said
    assert len(said.splitlines()) <= 30
    assert "waterfall" in (tmp_path / "diff.html").read_text(encoding="utf-8")


def test_a_setting_that_moves_a_summary_keeps_its_own_cause(finished, tmp_path):
    folder = shutil.copytree(finished("call"), tmp_path / "a")
    large = CALL_HEADER.replace("standard_premium", "claim_number").removesuffix(",indemnity_claims")
    write(folder, "large_claims", f"{large}\n10001,2024,2025,A,0,900000,0,900000")
    built(folder)
    built(folder, tmp_path / "b", ["financial_calls.loss_limit=250000"])
    assert list(compared(folder, tmp_path / "b")[0]) == ["Excess losses"]


def test_between_two_years(finished, tmp_path):
    folder = roll_forward(finished("call"), tmp_path / "next").filing.folder
    write(folder, "policy_year_call", call_text(2026))
    write(folder, "rate_levels", [*read(folder, "rate_levels"), {"effective_date": "2026-12-01", "change": 0.25}])
    for key in ("benefit_change", "compromise_factor"):
        edit(folder / "filing.toml", f"# {key} =", f"{key} = 1.0")
    level = built(folder)[INDICATED]
    parts, _ = compared(finished("call"), folder)
    assert next(iter(parts)) == "Rate level"
    assert float(parts["Rate level"]) == pytest.approx(-0.25 * level, abs=0.02)
    assert {"Newer experience period", "Revision of older years"} <= parts.keys()
    # Last year's benefit change has only moved from one line to another.
    assert abs(parts.get("Benefits", 0)) <= Decimal("0.001")


def test_revised_years_alone_in_summary_tables(finished, tmp_path):
    folder = shutil.copytree(finished("de-2010"), tmp_path / "b")
    for name in ("loss_ratios", "claim_frequency"):
        rows = read(folder, name)
        write(folder, name, [*rows, rows[-1] | {"policy_year": 2009}])
    built(folder)
    assert list(compared(finished("de-2010"), folder)[0]) == ["Newer experience period"]


def test_filings_with_no_indication_in_common(finished):
    assert attribute(*(FinishedRun.open(finished(name)).side for name in ("de-2003", "de-2010"))) is None


def test_the_sensitivities_are_whole_runs_in_order_of_their_swing(finished, tmp_path):
    ours = figures(finished("de-2010") / "output")
    swings = {
        row: value for (table, row, column), value in ours.items() if (table, column) == ("sensitivities", "swing")
    }
    assert list(swings.values()) == sorted(swings.values(), reverse=True)
    (row,) = (row for row in swings if "benefit" in row)
    assert ours["sensitivities", row, "higher"] == -0.0193  # 0.9726 × 1.0083
    assert ours["trend_range", "7", "change"] == -0.0291  # As published.


def test_the_range_of_methods_holds_the_filings_own(finished, tmp_path):
    ours = figures(finished("call") / "output")
    assert ours["development_range", "volume_all/average", "change"] == pytest.approx(ours[INDICATED] - 1)
    whole = built(
        finished("call"),
        tmp_path,
        ["financial_calls.average=simple", "financial_calls.latest=3", "financial_calls.method=paid"],
    )
    assert ours["development_range", "simple_3/paid", "change"] == pytest.approx(whole[INDICATED] - 1)
