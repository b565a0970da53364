"""The studies' policy years, developed to ultimate."""

from assets.evidence import Derivation
from assets.hazard_groups.inputs import INJURY
from assets.unit_development.development import TAIL_SOURCES
from assets.unit_development.levels import STUDIED_YEARS
from ratebureau.columns import COUNT, DOLLARS, INJURY_TYPE, POLICY_YEAR, RATIO, Kind
from ratebureau.exhibits.rows import listed
from ratebureau.exhibits.tables import SAME, Line

_CLAIMS = Kind("number", 1, "grouped", minimum=0, additive=True)

unit_ultimates = Derivation(
    title="Unit losses at ultimate",
    description="Each policy year at its latest report, times the factor to ultimate from that report.",
    exhibit="Exhibit U-4",
    keys=[POLICY_YEAR, INJURY],
    across="injury_type",
    rows=(STUDIED_YEARS * listed(injury_type=INJURY_TYPE.choices)).with_total("injury_type"),
    needs_one_of=TAIL_SOURCES,
    lines=[
        Line("1", "claim_count", "Reported claims", COUNT,
             "first(unit_triangles(report=triangle_years.due_report).claim_count, 0)", total="sum(claim_count)",
             footnote="At the report that is due (Exhibit U-2)."),
        Line("2", "claim_development", "Claim development", RATIO,
             "first(unit_development(measure='claim_count', report=triangle_years.last_report).to_ultimate, None)",
             optional=True, footnote="The factor to ultimate from that report (Exhibit U-3)."),
        Line("3", "ultimate_count", "Ultimate claims", _CLAIMS,
             "claim_count * claim_development if given(claim_development) else None",
             total="sum(ultimate_count) if count(ultimate_count) == 6 else None", rounded=False, optional=True),
        Line("4", "indemnity", "Reported indemnity", DOLLARS,
             "first(unit_triangles(report=triangle_years.due_report).indemnity, 0)", total="sum(indemnity)",
             footnote="As (1)."),
        Line("5", "indemnity_development", "Indemnity development", RATIO,
             "first(unit_development(measure='indemnity', report=triangle_years.last_report).to_ultimate, None)",
             optional=True, footnote="As (2)."),
        Line("6", "ultimate_indemnity", "Ultimate indemnity", DOLLARS,
             "indemnity * indemnity_development if given(indemnity_development) else None",
             total="sum(ultimate_indemnity) if count(ultimate_indemnity) == 6 else None", optional=True),
        Line("7", "medical", "Reported medical", DOLLARS,
             "first(unit_triangles(report=triangle_years.due_report).medical, 0)", total="sum(medical)",
             footnote="As (1)."),
        Line("8", "medical_development", "Medical development", RATIO,
             "first(unit_development(measure='medical', report=triangle_years.last_report).to_ultimate, None)",
             optional=True, footnote="As (2)."),
        Line("9", "ultimate_medical", "Ultimate medical", DOLLARS,
             "medical * medical_development if given(medical_development) else None",
             total="sum(ultimate_medical) if count(ultimate_medical) == 6 else None", optional=True),
        Line("10", "ultimate_losses", "Ultimate losses", DOLLARS,
             "ultimate_indemnity + ultimate_medical if given(ultimate_indemnity) and given(ultimate_medical) else None",
             total=SAME, optional=True),
    ],
)  # fmt: skip
