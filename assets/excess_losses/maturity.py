"""Measures how much further the claims will spread as they mature, from the records' own development."""

from assets.evidence import Evidence
from assets.excess_losses.claims import GROUPS, OWN_GROUP
from assets.hazard_groups.inputs import INJURY
from assets.unit_development.development import REPORTS
from assets.unit_development.tails import SQUARES
from assets.unit_development.triangles import REPORT
from ratebureau.columns import COUNT, DOLLARS, FACTOR, POLICY_YEAR, RATIO, Column
from ratebureau.exhibits.rows import each, listed
from ratebureau.exhibits.tables import Line, Summary

_LOSSES = ["claim_totals.indemnity", "claim_totals.medical"]

claim_squares = Summary(
    title="Claims and their squares",
    description="Each claim at its last record up to the report, in the policy years whose link ratios are averaged.",
    keys=[OWN_GROUP, INJURY, POLICY_YEAR, REPORT],
    across="report",
    columns=[
        Column("claims", "Claims", COUNT),
        Column("losses", "Incurred losses", DOLLARS),
        Column("squares", "Sum of the squared claims", SQUARES),
    ],
    needs=["claim_totals", "triangle_years"],
    sql="excess_losses/claim_squares",
    lineage={
        **dict.fromkeys(("injury_group", "injury_type"), ("claim_totals.injury_type",)),
        "policy_year": ["claim_totals.policy_year"],
        "report": ["claim_totals.report", "claim_totals.through_report"],
        "claims": ["claim_totals.claim_count"],
        **dict.fromkeys(("losses", "squares"), _LOSSES),
    },
)

claim_spreads = Evidence(
    title="Spread of the claims",
    description="The mean of the squared entry ratios. It is 1 if all the claims are of one size.",
    keys=[OWN_GROUP, POLICY_YEAR, REPORT],
    across="report",
    rows=each("claim_squares", "injury_group", "policy_year", "report"),
    printed=False,
    lines=[
        Line("", "claims", "Claims", COUNT, "sum(claim_squares.claims)"),
        Line("", "spread", "Spread", RATIO,
             "claims * sum(claim_squares.squares) / sum(claim_squares.losses) ** 2"
             " if sum(claim_squares.losses) > 0 else 1"),
    ],
)  # fmt: skip

claim_tails = Evidence(
    title="Tails on the claims' sizes",
    description="Each injury type's tail, with indemnity and medical together, and what it applies to.",
    keys=[OWN_GROUP, INJURY],
    across="injury_type",
    rows=each("claim_squares", "injury_group", "injury_type"),
    printed=False,
    lines=[
        Line("", "losses", "Incurred losses, at all reports", DOLLARS, "sum(claim_squares.losses)"),
        Line("", "squares", "Sum of the squared claims, at all reports", SQUARES, "sum(claim_squares.squares)"),
        Line("", "tail", "Tail", FACTOR,
             "(sum(unit_triangles.indemnity)"
             " * first(unit_development(measure='indemnity', report=max(triangle_years.last_report)).to_ultimate, 1)"
             " + sum(unit_triangles.medical)"
             " * first(unit_development(measure='medical', report=max(triangle_years.last_report)).to_ultimate, 1))"
             " / (sum(unit_triangles.indemnity) + sum(unit_triangles.medical)) if losses > 0 else 1",
             footnote="The tails on indemnity and on medical (Exhibit U-3), weighted by their losses."),
        Line("", "open_tail", "Tail of an open claim", FACTOR,
             "1 + (tail - 1) * sum(open_claims.losses) / sum(open_claims.open_losses)"
             " if sum(open_claims(measure='medical').open_claims) >= 30 and sum(open_claims.open_losses) > 0"
             " and tail > 1 else None", optional=True,
             footnote="The whole tail falls on the open claims, where there are 30 or more."),
        Line("", "squares_tail", "Tail of the squared claims", FACTOR,
             "1 + (open_tail ** 2 - 1) * sum(open_claims.open_squares) / sum(open_claims.squares)"
             " if given(open_tail) else tail ** 2"),
    ],
)  # fmt: skip

spread_development = Evidence(
    title="Development of the claims' spread",
    description="Claims grow apart as they mature. Their spread is the mean of the squared entry ratios, and it is "
    "developed as losses are. After the last report it grows because only open claims develop, and each injury "
    "type has its own tail.",
    exhibit="Exhibit X-3A",
    keys=[OWN_GROUP, REPORT],
    across="report",
    rows=listed(injury_group=GROUPS) * REPORTS,
    omitted_when_empty=True,
    lines=[
        Line("1", "claims", "Claims in the base", COUNT, {
            "report < max(this(report=ANY).report)":
                "sum(year.claims for year in claim_spreads"
                " if given(claim_spreads(policy_year=year.policy_year, report=report + 1).report))",
        }, optional=True, footnote="At the report, in the policy years that also have the next."),
        Line("2", "ratio", "Link ratio or tail", FACTOR, {
            "report < max(this(report=ANY).report)":
                "sum(year.claims * claim_spreads(policy_year=year.policy_year, report=report + 1).spread"
                " for year in claim_spreads"
                " if given(claim_spreads(policy_year=year.policy_year, report=report + 1).report))"
                " / sum(year.claims * year.spread for year in claim_spreads"
                " if given(claim_spreads(policy_year=year.policy_year, report=report + 1).report))"
                " if claims >= 30 else 1",
            "otherwise":
                "sum(part.squares * part.squares_tail for part in claim_tails) / sum(claim_tails.squares)"
                " / weighted_average(claim_tails.tail, claim_tails.losses) ** 2"
                " if sum(claim_tails.squares) > 0 else 1",
        },
             footnote=("the spread a report later / the spread at the report, with the years weighted by (1)",
                       "1, as there are under 30 claims",
                       "the spread with each injury type at its own tail (Exhibit U-3) / the spread as reported",
                       "1, as there are no claims")),
        Line("3", "to_ultimate", "Factor to ultimate", FACTOR, {
            "report < max(this(report=ANY).report)": "ratio * this(report=report + 1).to_ultimate",
            "otherwise": "ratio",
        }),
    ],
)  # fmt: skip
