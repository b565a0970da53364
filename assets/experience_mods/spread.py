"""How many risks are rated, how their modifications spread, and how far they are from balancing."""

from assets.experience_mods.risks import EXPECTED, PREMIUM
from assets.experience_mods.settings import MOD
from assets.records.summing import RECONCILED, reconciled
from ratebureau.columns import COUNT, DOLLARS, LABEL, PERCENT, RATIO, Column
from ratebureau.exhibits.rows import each
from ratebureau.exhibits.tables import SAME, Exhibit, Line, Summary

RISKS = Column("risk_count", "Risks", COUNT)
MODIFIED = Column("modified_expected_losses", "Modified expected losses", DOLLARS)
_BAND = Column("band", "Modification", LABEL)
_STATUS = Column("status", "Status", LABEL.only("rated", "below_eligibility", "no_expected_losses"))

risks_by_status = Summary(
    title="Risks by eligibility",
    description="Every risk with exposures in the period, and its manual premium in rated classes.",
    keys=[_STATUS],
    columns=[RISKS, PREMIUM],
    needs=["risk_expected_losses", "risk_ratings", "mod_plan"],
    sql="experience_mods/risks_by_status",
    build=reconciled,
    checks=RECONCILED,
    lineage={
        "status": ["risk_expected_losses.manual_premium", "mod_plan.eligibility_premium"],
        "risk_count": ["risk_expected_losses.risk"],
        "manual_premium": ["risk_expected_losses.manual_premium"],
    },
)

risks_by_mod = Summary(
    title="Risks by modification",
    description="The rated risks, in bands of their modifications.",
    keys=[_BAND],
    columns=[
        RISKS,
        Column("held_count", "Risks held to the maximum", COUNT),
        EXPECTED,
        MODIFIED,
        PREMIUM,
        Column("modified_premium", "Modified premium", DOLLARS),
    ],
    needs=["risk_ratings", "experience_mods"],
    sql="experience_mods/risks_by_mod",
    build=reconciled,
    checks=RECONCILED,
    lineage={
        "band": ["risk_ratings.mod"],
        "risk_count": ["risk_ratings.risk"],
        "held_count": ["risk_ratings.mod", "risk_ratings.formula_mod"],
        "expected_losses": ["risk_ratings.expected_losses"],
        "modified_expected_losses": ["risk_ratings.expected_losses", "risk_ratings.mod"],
        "manual_premium": ["risk_ratings.manual_premium"],
        "modified_premium": ["risk_ratings.manual_premium", "risk_ratings.mod"],
    },
)

mod_spread = Exhibit(
    title="Spread of modifications",
    description="The rated risks by modification. Amounts are those of the three years, in rated classes.",
    exhibit="Exhibit M-2",
    keys=[_BAND],
    rows=each("risks_by_mod").with_total("band"),
    omitted_when_empty=True,
    lines=[
        Line("1", "risk_count", "Risks", COUNT, "risks_by_mod.risk_count", total="sum(risk_count)"),
        Line("2", "share_of_risks", "Share of risks", PERCENT.places(3),
             "risk_count / sum(risks_by_mod(band=ANY).risk_count)", total=SAME,
             footnote="(1) / its total"),
        Line("3", "held_count", "Held to the maximum", COUNT, "risks_by_mod.held_count", total="sum(held_count)",
             footnote="Those of (1) whose modification by the formula is above their maximum."),
        Line("4", "expected_losses", "Expected losses", DOLLARS, "risks_by_mod.expected_losses",
             total="sum(expected_losses)"),
        Line("5", "share_of_expected_losses", "Share of expected losses", PERCENT.places(3),
             "expected_losses / sum(risks_by_mod(band=ANY).expected_losses)", total=SAME,
             footnote="(4) / its total"),
        Line("6", "modified_expected_losses", "Modified expected losses", DOLLARS,
             "risks_by_mod.modified_expected_losses", total="sum(modified_expected_losses)",
             footnote="Each risk's expected losses × its modification."),
        Line("7", "average_mod", "Average modification", MOD,
             "modified_expected_losses / expected_losses if expected_losses > 0 else None", total=SAME, optional=True),
    ],
)  # fmt: skip

mod_off_balance = Exhibit(
    title="Off-balance",
    description="The premium that the modifications leave, for each dollar of manual premium. Below 1, the plan "
    "gives more in credits than it takes in debits.",
    exhibit="Exhibit M-3",
    lines=[
        Line("1", "risk_count", "Risks with exposures in the period", COUNT,
             "sum(risks_by_status(status=ANY).risk_count)", footnote="From the unit exposures."),
        Line("2", "rated_count", "Risks rated", COUNT, "risks_by_status(status='rated').risk_count",
             footnote="Those that reach the eligibility point (Exhibit M-1), and have expected losses."),
        Line("3", "manual_premium", "Manual premium in rated classes, all risks", DOLLARS,
             "sum(risks_by_status(status=ANY).manual_premium)", footnote="That of (1), over the three years."),
        Line("4", "rated_premium", "Manual premium of the rated risks", DOLLARS,
             "risks_by_status(status='rated').manual_premium", footnote="That of (2)."),
        Line("5", "modified_premium", "Their premium after modification", DOLLARS,
             "sum(risks_by_mod(band=ANY).modified_premium) if rated_count > 0 else 0",
             footnote="Each rated risk's manual premium × its modification."),
        Line("6", "off_balance", "Off-balance, rated risks", RATIO,
             "modified_premium / rated_premium if rated_premium > 0 else None", optional=True),
        Line("7", "overall_off_balance", "Off-balance, all risks", RATIO,
             "(manual_premium - rated_premium + modified_premium) / manual_premium if manual_premium > 0 else None",
             optional=True),
    ],
)  # fmt: skip
