"""The unit claims at each of their reports."""

from dataclasses import replace

from assets.hazard_groups.inputs import INJURY
from assets.records.summing import RECONCILED, reconciled, same_columns
from assets.unit_statistical.extracts import CLASS
from ratebureau.columns import COUNT, DOLLARS, POLICY_YEAR, SETTING, TEXT, WHOLE, Column
from ratebureau.exhibits.sheet import Triangle
from ratebureau.exhibits.tables import Records, Summary

REPORT = Column("report", "Report", replace(WHOLE, minimum=1))
AMOUNTS = (
    Column("claim_count", "Claims", COUNT),
    Column("indemnity", "Incurred indemnity", DOLLARS),
    Column("medical", "Incurred medical", DOLLARS),
)
_DUE = Column("due_report", "Report that is due", SETTING)

claim_totals = Records(
    title="Claims by the reports at which they stand",
    description="A claim's record stands from its own report until the claim's next, or to the one that is due. "
    "This sums the records by class. The view claim_spans lists them.",
    columns=[
        POLICY_YEAR,
        CLASS,
        replace(INJURY, optional=True),
        REPORT,
        Column("through_report", "Last report at which it stands", WHOLE),
        _DUE,
        *AMOUNTS,
    ],
    needs=["valued_claims", "unit_assumptions"],
    uses=["major_thresholds"],
    unique=["policy_year", "class_code", "injury_type", "report", "through_report"],
    sql="unit_development/claim_totals",
    build=reconciled,
    checks=RECONCILED,
    lineage=same_columns("valued_claims", [CLASS, REPORT, AMOUNTS[0]])
    | {
        "policy_year": ["valued_claims.policy_year"],
        "injury_type": ["valued_claims.injury_code", "valued_claims.incurred_indemnity", "major_thresholds.threshold"],
        "through_report": ["valued_claims.through_report"],
        "due_report": ["valued_claims.policy_year", "unit_assumptions.latest_policy_year"],
        "indemnity": ["valued_claims.incurred_indemnity"],
        "medical": ["valued_claims.incurred_medical"],
    },
)

triangle_years = Summary(
    title="Policy years in the triangles",
    description="The reports that each year has, and whether its link ratios are averaged. An earlier year with no "
    "first report holds only the claims that stayed open, so it is not.",
    exhibit="Exhibit U-1",
    keys=[POLICY_YEAR],
    across="policy_year",
    columns=[
        _DUE,
        Column("last_report", "Report that it is developed from", SETTING),
        Column("averaged_reports", "Reports in the averages", SETTING),
        Column("status", "Status", TEXT),
    ],
    needs=["claim_totals", "unit_assumptions", "unit_periods"],
    uses=["major_thresholds"],
    sql="unit_development/triangle_years",
    lineage={
        **same_columns("claim_totals", [POLICY_YEAR, _DUE]),
        **{name: ["claim_totals.report", "unit_periods.first_year"] for name in ("last_report", "averaged_reports")},
        "status": ["claim_totals.injury_type", "claim_totals.report", "unit_periods.first_year"],
    },
)

unit_triangles = Summary(
    title="Unit triangles",
    description="Each claim at its last record up to the report, in the injury type that it then has.",
    exhibit="Exhibit U-2",
    keys=[INJURY, POLICY_YEAR, REPORT],
    across="report",
    triangle=Triangle(
        beneath=("unit_development.average", "unit_development.selected"), selection="unit_development.selected"
    ),
    columns=AMOUNTS,
    needs=["claim_totals", "triangle_years"],
    sql="unit_development/unit_triangles",
    build=reconciled,
    checks=RECONCILED,
    lineage=same_columns("claim_totals", [INJURY, POLICY_YEAR, *AMOUNTS])
    | {"report": ["claim_totals.report", "claim_totals.through_report"]},
)
