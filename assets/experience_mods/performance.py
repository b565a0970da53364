"""The quintile test: do modifications from the earlier years foresee the latest year's losses?"""

from assets.experience_mods.ratings import FORMULA, MAXIMUM, TABLE_B
from assets.experience_mods.risks import EXPECTED, RISK
from assets.experience_mods.settings import MOD
from assets.experience_mods.spread import MODIFIED, RISKS
from assets.records.summing import RECONCILED, reconciled, same_columns
from ratebureau.columns import COUNT, DOLLARS, RATIO, Column, Kind
from ratebureau.exhibits.rows import each
from ratebureau.exhibits.tables import SAME, Built, Exhibit, Line, Query, Records, Summary
from ratebureau.storage.store import Store

_QUINTILE = Column("quintile", "Quintile", Kind("integer", minimum=1, maximum=5))
_ACTUAL = Column("actual_losses", "Actual losses", DOLLARS)
_EARLIER = "risk_expected_losses.earlier_expected_losses"
_EXPECTED = ["risk_expected_losses.expected_losses", _EARLIER]
_MOD = [_EARLIER, "risk_claims.incurred_losses", *TABLE_B, *MAXIMUM]


def _test(store: Store, table: Query) -> Built:
    store.run(FORMULA)
    return reconciled(store, table)


tested_risks = Records(
    title="Risks in the performance test",
    description="Each risk's modification on the two earlier years, beside its losses of the latest year.",
    keys=[RISK],
    columns=[_QUINTILE, Column("mod", "Modification on the earlier years", MOD), EXPECTED, _ACTUAL],
    needs=["risk_expected_losses", "risk_claims", "coded_claims", "risk_ratings", "table_b", "mod_plan", "mod_period"],
    sql="experience_mods/tested_risks",
    build=_test,
    checks=RECONCILED,
    lineage={
        "risk": ["risk_expected_losses.risk", "risk_expected_losses.earlier_premium", "mod_plan.eligibility_premium"],
        "quintile": [*_MOD, _EXPECTED[0]],
        "mod": _MOD,
        "expected_losses": _EXPECTED,
        "actual_losses": ["risk_claims.incurred_losses"],
    },
)

risks_by_quintile = Summary(
    title="Risks by quintile",
    description="The latest year's losses, in five groups of equal expected losses by the earlier modification.",
    keys=[_QUINTILE],
    columns=[RISKS, EXPECTED, MODIFIED, _ACTUAL],
    needs=["tested_risks"],
    sql="experience_mods/risks_by_quintile",
    build=reconciled,
    checks=RECONCILED,
    lineage=same_columns("tested_risks", [_QUINTILE, EXPECTED, _ACTUAL])
    | {
        "risk_count": ["tested_risks.risk"],
        "modified_expected_losses": ["tested_risks.expected_losses", "tested_risks.mod"],
    },
)

plan_performance = Exhibit(
    title="Plan performance",
    description="Risks are rated on the two earlier years, and sorted by that modification into five groups of equal "
    "expected losses. The losses are the following year's, unlimited and at first report. A good plan leaves (9) "
    "flatter than (8).",
    exhibit="Exhibit M-4",
    keys=[_QUINTILE],
    rows=each("risks_by_quintile").with_total("quintile"),
    omitted_when_empty=True,
    lines=[
        Line("1", "risk_count", "Risks", COUNT, "risks_by_quintile.risk_count", total="sum(risk_count)"),
        Line("2", "expected_losses", "Expected losses", DOLLARS, "risks_by_quintile.expected_losses",
             total="sum(expected_losses)"),
        Line("3", "modified_expected_losses", "Modified expected losses", DOLLARS,
             "risks_by_quintile.modified_expected_losses", total="sum(modified_expected_losses)"),
        Line("4", "average_mod", "Average mod", MOD, "modified_expected_losses / expected_losses", total=SAME),
        Line("5", "actual_losses", "Actual losses", DOLLARS, "risks_by_quintile.actual_losses",
             total="sum(actual_losses)"),
        Line("6", "ratio_before", "Actual to expected, before", RATIO.places(3), "actual_losses / expected_losses",
             total=SAME),
        Line("7", "ratio_after", "Actual to expected, after", RATIO.places(3),
             "actual_losses / modified_expected_losses if modified_expected_losses > 0 else None", total=SAME,
             optional=True),
        Line("8", "relative_before", "Relative to all, before", RATIO.places(3),
             "ratio_before / this(quintile='total').ratio_before if this(quintile='total').ratio_before > 0 else None",
             total=SAME, optional=True),
        Line("9", "relative_after", "Relative to all, after", RATIO.places(3),
             "ratio_after / this(quintile='total').ratio_after"
             " if first(this(quintile='total').ratio_after, 0) > 0 and given(ratio_after) else None",
             total=SAME, optional=True),
    ],
)  # fmt: skip
