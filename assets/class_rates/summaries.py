"""Payroll and limited losses by class, summed from the unit records."""

from dataclasses import replace

from assets.class_rates import inputs
from assets.class_rates.inputs import CLASS, PARTITION
from assets.hazard_groups.inputs import GROUP as HAZARD_GROUP
from assets.indication.inputs import GROUP
from assets.records.summing import RECONCILED, reconciled, same_columns, summed
from assets.unit_development.triangles import REPORT
from ratebureau.columns import DOLLARS, POLICY_YEAR, WEIGHT, WHOLE, Column
from ratebureau.exhibits.sheet import Triangle
from ratebureau.exhibits.tables import Records, Summary

_PAYROLL = Column("payroll", "Payroll", DOLLARS)
_LOSSES = Column("losses", "Limited losses", DOLLARS)
_SPAN = [
    REPORT,
    Column("through_report", "Last report at which it stands", WHOLE),
    Column("due_report", "Report that is due", WHOLE),
]
_INCURRED = ["claim_totals.indemnity", "claim_totals.medical"]

class_payroll = summed(
    inputs.class_payroll,
    "class_rates/class_payroll",
    same_columns("current_exposures", [CLASS, POLICY_YEAR, _PAYROLL]),
    needs=["current_exposures", "class_kinds", "unit_assumptions", "class_period"],
)

unit_group_payroll = Summary(
    title="Payroll by industry group",
    description="What the unit records give, to set beside the supplied payroll.",
    keys=[GROUP, POLICY_YEAR],
    across="policy_year",
    columns=[_PAYROLL],
    needs=["current_exposures", "classes"],
    sql="class_rates/unit_group_payroll",
    build=reconciled,
    checks=RECONCILED,
    lineage=same_columns("current_exposures", [POLICY_YEAR, _PAYROLL]) | same_columns("classes", [GROUP]),
)

limited_claim_totals = Records(
    title="Limited claims",
    description="Claims held to the limit, by class, partition and the reports at which they stand. The view "
    "limited_claims lists them.",
    columns=[
        CLASS,
        POLICY_YEAR,
        replace(PARTITION, optional=True),
        *_SPAN,
        Column("incurred", "Incurred losses", DOLLARS),
        _LOSSES,
    ],
    needs=["claim_totals", "class_kinds", "class_period", "class_payroll"],
    unique=["class_code", "policy_year", "partition", "report", "through_report"],
    sql="class_rates/limited_claim_totals",
    build=reconciled,
    checks=RECONCILED,
    lineage=same_columns("claim_totals", [CLASS, POLICY_YEAR, *_SPAN])
    | {
        "partition": ["claim_totals.injury_type", "class_period.partitions"],
        "incurred": _INCURRED,
        "losses": [*_INCURRED, "class_period.claim_limit"],
    },
)

limited_triangles = Summary(
    title="Triangles of limited losses",
    description="Each claim at its last record up to the report, held to the limit, in the partition that it then has.",
    exhibit="Exhibit C-2",
    keys=[PARTITION, POLICY_YEAR, REPORT],
    across="report",
    triangle=Triangle(
        beneath=("limited_development.ratio", "limited_development.to_ultimate"),
        selection="limited_development.to_ultimate",
    ),
    columns=[_LOSSES],
    needs=["limited_claim_totals", "triangle_years", "class_period"],
    sql="class_rates/limited_triangles",
    build=reconciled,
    checks=RECONCILED,
    lineage=same_columns("limited_claim_totals", [PARTITION, POLICY_YEAR, REPORT, _LOSSES]),
)

limited_group_losses = Summary(
    title="Limited losses by industry group",
    description="Each year of class experience, at the report that is due.",
    keys=[GROUP, PARTITION, HAZARD_GROUP, POLICY_YEAR],
    across="policy_year",
    columns=[_LOSSES],
    needs=["limited_claim_totals", "classes"],
    sql="class_rates/limited_group_losses",
    build=reconciled,
    checks=RECONCILED,
    lineage=same_columns("limited_claim_totals", [PARTITION, POLICY_YEAR, _LOSSES])
    | same_columns("classes", [GROUP, HAZARD_GROUP]),
)

limited_class_losses = Summary(
    title="Limited losses by class",
    description="Each year of class experience, at the report that is due. A row that is left out has no losses.",
    keys=[CLASS, POLICY_YEAR, PARTITION],
    across="partition",
    columns=[_LOSSES],
    needs=["limited_claim_totals", "limited_group_losses"],
    sql="class_rates/limited_class_losses",
    build=reconciled,
    checks=RECONCILED,
    lineage=same_columns("limited_claim_totals", [CLASS, POLICY_YEAR, PARTITION, _LOSSES]),
)

class_claims = Summary(
    title="Claims by class",
    description="Each year of class experience as it is reported, before any limit or factor. It ties a class's page "
    "to the unit data.",
    keys=[CLASS, POLICY_YEAR],
    across="policy_year",
    columns=[Column("claim_count", "Claims", WEIGHT), Column("reported", "Reported losses", DOLLARS)],
    needs=["claim_totals", "class_kinds", "limited_claim_totals"],
    watches=["limited_class_losses"],
    sql="class_rates/class_claims",
    build=reconciled,
    checks=RECONCILED,
    lineage=same_columns("claim_totals", [CLASS, POLICY_YEAR])
    | {"claim_count": ["claim_totals.claim_count"], "reported": _INCURRED},
)
