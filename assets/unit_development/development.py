"""Selects the link ratios and the factors to ultimate, by injury type."""

from assets.evidence import Evidence
from assets.financial_calls.settings import DEVELOPMENT
from assets.hazard_groups.inputs import INJURY
from assets.unit_development.triangles import AMOUNTS, REPORT
from ratebureau.columns import COUNT, FACTOR, INJURY_TYPE, LABEL, NUMBER, RATIO, TEXT, Column
from ratebureau.exhibits.rows import Row, found_by, listed
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Input, Line, Rule

MEASURE = Column("measure", "Measure", LABEL.only(*(amount.name for amount in AMOUNTS)))
TAIL_SOURCES = ("development_factors", "selected_unit_ratios")
_TYPES_AND_GROUPS = LABEL.only(*INJURY_TYPE.choices, "serious", "non_serious", "all_claims")
_MEASURES = listed(measure=MEASURE.kind.choices)
_IS_LINK = "report < max(this(report=ANY).report)"

selected_unit_ratios = Input(
    title="Selected unit link ratios",
    description="The actuary's selections, which override the averages. One at the last report is that type's tail.",
    keys=[INJURY, MEASURE, REPORT],
    columns=[Column("ratio", "Selected link ratio", FACTOR), Column("reason", "Reason", TEXT, optional=True)],
    optional=True,
    carried=True,
    usual={"ratio": (0.3, 20)},
    cause=DEVELOPMENT,
)


def _reports(triangle_years: Sheet) -> list[Row]:
    return [{"report": report} for report in range(1, max(triangle_years.distinct("last_report")) + 1)]


REPORTS = found_by(_reports)


def _links(triangle_years: Sheet) -> list[Row]:
    return _reports(triangle_years)[:-1]


unit_links = Exhibit(
    title="Unit link ratios",
    description="The amounts at a report and at the next, of all the years that have both.",
    keys=[Column("injury_type", "Injury type", _TYPES_AND_GROUPS), MEASURE, REPORT],
    across="report",
    rows=listed(injury_type=_TYPES_AND_GROUPS.choices) * _MEASURES * found_by(_links),
    printed=False,
    omitted_when_empty=True,
    lines=[
        Line("", "earlier", "Amount at the report", COUNT, {
            "injury_type == 'serious'":
                "this(injury_type='death').earlier + this(injury_type='permanent_total').earlier"
                " + this(injury_type='major').earlier",
            "injury_type == 'non_serious'":
                "this(injury_type='minor').earlier + this(injury_type='temporary_total').earlier"
                " + this(injury_type='medical_only').earlier",
            "injury_type == 'all_claims'":
                "this(injury_type='serious').earlier + this(injury_type='non_serious').earlier",
            "otherwise":
                "sum(cell.claim_count if measure == 'claim_count' else cell.indemnity if measure == 'indemnity'"
                " else cell.medical for cell in unit_triangles"
                " if triangle_years(policy_year=cell.policy_year).averaged_reports > report)",
        }, footnote="The sum over the policy years that also have the next report."),
        Line("", "later", "Amount at the next report", COUNT, {
            "injury_type == 'serious'":
                "this(injury_type='death').later + this(injury_type='permanent_total').later"
                " + this(injury_type='major').later",
            "injury_type == 'non_serious'":
                "this(injury_type='minor').later + this(injury_type='temporary_total').later"
                " + this(injury_type='medical_only').later",
            "injury_type == 'all_claims'": "this(injury_type='serious').later + this(injury_type='non_serious').later",
            "otherwise":
                "sum(cell.claim_count if measure == 'claim_count' else cell.indemnity if measure == 'indemnity'"
                " else cell.medical for cell in unit_triangles(report=report + 1)"
                " if triangle_years(policy_year=cell.policy_year).averaged_reports > report)",
        }, footnote="The sum over the same policy years, a report later."),
        Line("", "ratio", "Link ratio", RATIO, "later / earlier if earlier > 0 else None", optional=True),
    ],
)  # fmt: skip

unit_development = Evidence(
    title="Development by injury type",
    description="Link ratios by starting report, and the tail at the last. A type with under 30 claims in its base "
    "takes its group's ratio: serious (death, permanent total, major) or non-serious. Each type's tail on losses is "
    "from Exhibit U-3A.",
    exhibit="Exhibit U-3",
    keys=[INJURY, MEASURE, REPORT],
    across="report",
    reasons={"selected": "reason"},
    rows=listed(injury_type=INJURY_TYPE.choices) * _MEASURES * REPORTS,
    uses=[*TAIL_SOURCES, "unit_tails"],
    omitted_when_empty=True,
    lines=[
        Line("1", "claims", "Claims in the base", COUNT, {_IS_LINK: "unit_links(measure='claim_count').earlier"},
             optional=True, footnote="At the report, in the policy years that also have the next."),
        Line("2", "average", "Average link ratio", RATIO, {_IS_LINK: "first(unit_links.ratio, None)"}, optional=True,
             footnote="Weighted by volume, over all the policy years that have both reports."),
        Line("", "group_average", "Its group's average", RATIO, {
            _IS_LINK: "first(unit_links(injury_type='serious' if injury_type in ('death', 'permanent_total', 'major')"
                      " else 'non_serious').ratio, None)",
        }, optional=True, printed=False, footnote="The same, of serious or of non-serious claims."),
        Line("", "call_tail", "The call's factor to ultimate", NUMBER, {
            _IS_LINK: "None",
            "injury_type == 'medical_only'":
                "1 if count(development_factors(measure=ANY).age)"
                " + count(selected_unit_ratios(injury_type=ANY, measure=ANY).report) > 0 else None",
            "otherwise":
                "first(development_factors(measure='indemnity_claims' if measure == 'claim_count'"
                " else 'incurred_' + measure, age=min(12 * report + 12, max(development_factors("
                "measure='indemnity_claims' if measure == 'claim_count' else 'incurred_' + measure).age)))"
                ".to_ultimate, None)",
        }, optional=True, printed=False,
             footnote=("1", "the financial calls' factor to ultimate at 12 × (report + 1) months")),
        Line("3", "selected", "Selected link ratio", RATIO, {
            _IS_LINK:
                "first(selected_unit_ratios.ratio, average if claims >= 30 and first(average, 0) > 0"
                " else group_average if first(group_average, 0) > 0"
                " else unit_links(injury_type='all_claims').ratio"
                " if first(unit_links(injury_type='all_claims').ratio, 0) > 0 else None)",
            "otherwise":
                "first(selected_unit_ratios.ratio, unit_tails.tail if first(unit_tails.tail, 0) > 0"
                " else call_tail if first(call_tail, 0) > 0 else None)",
        }, optional=True,
             footnote=("the link ratio that the basis names",
                       "the link ratio that the basis names",
                       "the link ratio that the basis names",
                       "the link ratio that the basis names",
                       "the actuary's selection",
                       "the type's tail (Exhibit U-3A)",
                       "")),
        Line("", "basis", "Basis", TEXT, {
            "given(selected_unit_ratios.report)": "'selected'",
            _IS_LINK:
                "'average' if claims >= 30 and first(average, 0) > 0"
                " else ('serious group' if injury_type in ('death', 'permanent_total', 'major')"
                " else 'non-serious group') if first(group_average, 0) > 0"
                " else 'all claims' if given(selected) else 'no claims'",
            "otherwise":
                "('closed' if injury_type == 'medical_only' else 'open claims' if first(unit_tails.tail, 0) > 0"
                " else 'call') if given(selected) else 'no tail'",
        }),
        Line("", "reason", "Reason", TEXT, {"given(selected_unit_ratios.reason)": "selected_unit_ratios.reason"},
             optional=True),
        Line("4", "to_ultimate", "Factor to ultimate", RATIO, {
            _IS_LINK: "selected * this(report=report + 1).to_ultimate"
                      " if given(selected) and given(this(report=report + 1).to_ultimate) else None",
            "otherwise": "selected",
        }, optional=True),
    ],
    rules=[
        Rule("report < max(this(report=ANY).report) or count(later(selected_unit_ratios(report=ANY).ratio)) == 0",
             "selected_unit_ratios has a ratio past the last report, which is not used",
             "A tail goes at the last report.", "warning"),
        Rule("selected < 1.1 * first(average, group_average, selected)"
             " if given(selected_unit_ratios.report) and report == max(this(report=ANY).report) - 1"
             " and not given(selected_unit_ratios(report=report + 1).report) else True",
             "The last selected link ratio may hold the tail as well",
             "The call's tail is applied after it. If the records have gained a report, move the selection on by one.",
             "warning"),
        Rule("unit_links(injury_type='serious').earlier >= 30"
             " if injury_type == 'major' and measure == 'claim_count' and given(claims) else True",
             "Even the serious group has under 30 claims in its base",
             "Its ratio is little more than chance: consider inputs/selected_unit_ratios.", "note", once=True),
        Rule("count(development_factors(measure=ANY).age) == 0 or report < max(this(report=ANY).report)"
             " or max(development_factors(measure='indemnity_claims').age) >= 12 * report + 12",
             "The call ends at an earlier age than the unit reports, so its tail covers some of their development",
             "Select the tails in inputs/selected_unit_ratios.", "note", once=True),
    ],
)  # fmt: skip
