"""Derives a tail for each injury type, by giving the call's tail to the claims that are still open."""

from dataclasses import replace

from assets.evidence import Evidence
from assets.hazard_groups.inputs import INJURY
from ratebureau.columns import COUNT, DOLLARS, LABEL, NUMBER, SHARE, Column
from ratebureau.exhibits.rows import each
from ratebureau.exhibits.tables import Line, Rule, Summary

SQUARES = replace(DOLLARS, style="grouped")
_MEASURE = Column("measure", "Losses", LABEL.only("indemnity", "medical"))
_AMOUNTS = ["claim_totals.indemnity", "claim_totals.medical", "triangle_years.last_report"]
_LIMITS = ["call_loss_limit.loss_limit", "loss_limits.loss_limit"]

open_claims = Summary(
    title="Open claims at the last report",
    description="The claims of the policy years that have reached the last report. A claim counts as open if it is "
    "new at that report, or its amounts changed then.",
    keys=[INJURY, _MEASURE],
    across="injury_type",
    columns=[
        Column("claims", "Claims", COUNT),
        Column("open_claims", "Open claims", COUNT),
        Column("losses", "Incurred losses", DOLLARS),
        Column("open_losses", "Losses on open claims", DOLLARS),
        Column("squares", "Sum of the squared claims", SQUARES),
        Column("open_squares", "Sum of the squared open claims", SQUARES),
        Column("limited_losses", "Losses held to the call's limit", DOLLARS),
        Column("open_below_limit", "Losses on open claims that are below the limit", DOLLARS),
    ],
    needs=["claim_totals", "triangle_years"],
    uses=["call_loss_limit", "loss_limits"],
    sql="unit_development/open_claims",
    lineage={"injury_type": ["claim_totals.injury_type"]}
    | dict.fromkeys(("claims", "open_claims"), ("claim_totals.claim_count", "triangle_years.last_report"))
    | dict.fromkeys(("losses", "open_losses", "squares", "open_squares"), _AMOUNTS)
    | dict.fromkeys(("limited_losses", "open_below_limit"), _AMOUNTS + _LIMITS),
)

unit_tails = Evidence(
    title="Tails by injury type",
    description="Only open claims develop after the last report, and only those below the loss limit move the call. "
    "So the call's tail gives the development of an open claim, and each type takes that on its open share. With "
    "under 30 open claims in all, no type has a tail of its own.",
    exhibit="Exhibit U-3A",
    keys=[INJURY, _MEASURE],
    across="injury_type",
    rows=each("open_claims"),
    lines=[
        Line("1", "claims", "Claims at the last report", COUNT, "open_claims.claims"),
        Line("", "group_losses", "Its group's losses", DOLLARS,
             "sum(part.losses for part in open_claims(injury_type=ANY)"
             " if (part.injury_type in ('death', 'permanent_total', 'major'))"
             " == (injury_type in ('death', 'permanent_total', 'major')))", printed=False,
             footnote="Those of all serious claims, or of all non-serious ones."),
        Line("", "group_open_losses", "Its group's losses on open claims", DOLLARS,
             "sum(part.open_losses for part in open_claims(injury_type=ANY)"
             " if (part.injury_type in ('death', 'permanent_total', 'major'))"
             " == (injury_type in ('death', 'permanent_total', 'major')))", printed=False,
             footnote="Those of all serious claims, or of all non-serious ones."),
        Line("2", "open_share", "Share of the losses on open claims", SHARE, {
            "injury_type != 'medical_only'":
                "open_claims.open_losses / open_claims.losses if claims >= 30 and open_claims.losses > 0"
                " else group_open_losses / group_losses if group_losses > 0 else None",
        }, optional=True,
             footnote=("the type's own: an open claim is one that is new or has changed at the last report",
                       "that of all serious or all non-serious claims, as the type has under 30")),
        Line("3", "call_tail", "The call's factor to ultimate", NUMBER,
             "first(development_factors(measure='incurred_' + measure,"
             " age=min(12 * max(triangle_years.last_report) + 12,"
             " max(development_factors(measure='incurred_' + measure).age))).to_ultimate, None)", optional=True,
             footnote="On incurred losses, at 12 × (last report + 1) months."),
        Line("4", "developing_share", "Share of the limited losses that can still develop", SHARE,
             "(sum(open_claims(injury_type=ANY).open_below_limit)"
             " - open_claims(injury_type='medical_only').open_below_limit)"
             " / sum(open_claims(injury_type=ANY).limited_losses)"
             " if sum(open_claims(injury_type=ANY).limited_losses) > 0"
             " and sum(open_claims(injury_type=ANY).open_claims)"
             " - open_claims(injury_type='medical_only').open_claims >= 30 else None", optional=True,
             footnote="The losses on open indemnity claims below the call's limit / all losses, held to that limit."),
        Line("5", "tail", "Tail", NUMBER,
             "1 + (call_tail - 1) * open_share / developing_share"
             " if given(call_tail) and given(open_share) and first(developing_share, 0) > 0 else None", optional=True),
    ],
    rules=[
        Rule("given(tail) or not given(call_tail) or injury_type != 'major'",
             "Too few claims are open at the last report to give each injury type its own tail",
             "Each takes the call's. To give serious claims a longer one, use inputs/selected_unit_ratios.",
             "note", once=True),
        Rule("max(triangle_years.last_report) > 1 or injury_type != 'major' or claims < 30"
             " or given(selected_unit_ratios(report=1).report)",
             "The records have only first reports, so they can't give serious claims a tail of their own",
             "Add the earlier years' reports, or give each type's tail in inputs/selected_unit_ratios.", once=True),
    ],
    uses=["selected_unit_ratios"],
)  # fmt: skip
