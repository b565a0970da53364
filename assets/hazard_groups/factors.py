"""The study's development factors, from the unit records. A supplied table stands in, and is shown beside them."""

from assets.evidence import Derivation, far_apart, side_by_side
from assets.hazard_groups.inputs import INJURY, SEVERITY_GROUP, SEVERITY_GROUPS
from assets.hazard_groups.severities import YEARS
from assets.rules import INCURRED_TAILS_ARE_CHOSEN
from ratebureau.columns import AMOUNT, COUNT, FACTOR, INJURY_TYPE, POLICY_YEAR
from ratebureau.exhibits.rows import listed
from ratebureau.exhibits.tables import Line, Rule

_TYPES = YEARS * listed(injury_type=INJURY_TYPE.choices)
_SELECT = (
    "Exhibit U-3 has no link ratio or no tail for it. Add those to inputs/selected_unit_ratios, with the columns "
    "injury_type, measure, report, ratio; or supply this table."
)
_AMENDMENT = "today's benefits against the policy year's, by the parallelogram method, × any reforms"
_SAME_REPORT = Rule(
    "first(losses_by_injury.report, triangle_years.due_report) == triangle_years.due_report"
    " if given(triangle_years.policy_year) else False",
    "The unit records don't have this year at the report that losses_by_injury does",
    "Check unit_statistical.latest_policy_year and years, or supply this table.",
    once=True,
)
# A few claims can't show a factor to be wrong, so each tolerance widens as they get fewer.
_CLAIMS = Line("", "claims", "Reported claims", COUNT, "first(unit_ultimates.claim_count, 0)", printed=False)

injury_factors = Derivation(
    title="Amendment and development factors",
    description="They bring each policy year's losses to the current benefit level and through any reforms, and to "
    "ultimate.",
    exhibit="Exhibit H-4A",
    keys=[POLICY_YEAR, INJURY],
    across="injury_type",
    rows=_TYPES,
    uses=["unit_benefit_factors", "reforms", "selected_tails", "unit_development"],
    lines=[
        Line("1", "indemnity_amendment", "Indemnity amendment factor", FACTOR,
             "first(unit_benefit_factors.indemnity, 1) * product(reforms.indemnity)", footnote=_AMENDMENT),
        Line("2", "medical_amendment", "Medical amendment factor", FACTOR,
             "first(unit_benefit_factors.medical, 1) * product(reforms.medical)", footnote=_AMENDMENT),
        Line("3", "claim_development", "Claim development", FACTOR, "first(unit_ultimates.claim_development, None)",
             optional=True, footnote="The factor to ultimate from the year's report (Exhibit U-3)."),
        Line("4", "indemnity_development", "Indemnity development", FACTOR,
             "first(unit_ultimates.indemnity_development, None)", optional=True, footnote="As (3)."),
    ],
    rules=[
        _SAME_REPORT,
        INCURRED_TAILS_ARE_CHOSEN,
        Rule("given(claim_development) and given(indemnity_development) or not given(triangle_years.policy_year)",
             "The records give no factor to ultimate", _SELECT, once=True),
        Rule("given(unit_benefit_factors.policy_year)",
             "There is no benefit history, so the amendment factors hold no past change",
             "Add inputs/benefit_levels if benefits have changed.", "note", once=True),
    ],
)  # fmt: skip

injury_factors_compared = side_by_side(
    injury_factors,
    "injury_factors",
    [
        Line("5", "supplied_indemnity_amendment", "Supplied indemnity amendment", FACTOR,
             "first(injury_factors.indemnity_amendment, None)", optional=True),
        Line("6", "supplied_medical_amendment", "Supplied medical amendment", FACTOR,
             "first(injury_factors.medical_amendment, None)", optional=True),
        Line("7", "supplied_claim_development", "Supplied claim development", FACTOR,
             "first(injury_factors.claim_development, None)", optional=True),
        Line("8", "supplied_indemnity_development", "Supplied indemnity development", FACTOR,
             "first(injury_factors.indemnity_development, None)", optional=True),
        _CLAIMS,
    ],
    far_apart("abs(ln(first(supplied_indemnity_amendment, indemnity_amendment) / indemnity_amendment)) < 0.1"
              " and abs(ln(first(supplied_medical_amendment, medical_amendment) / medical_amendment)) < 0.1"
              " if given(unit_benefit_factors.policy_year) or count(reforms.reform) > 0 else True", "amendment factor"),
    far_apart("abs(ln(supplied_claim_development / claim_development)) < 0.2 + 1 / sqrt(claims)"
              " if given(supplied_claim_development) and given(claim_development) and claims > 0 else True",
              "claim development"),
    far_apart("abs(ln(supplied_indemnity_development / indemnity_development)) < 0.2 + 2 / sqrt(claims)"
              " if injury_type != 'medical_only' and given(supplied_indemnity_development)"
              " and given(indemnity_development) and claims > 0 else True", "indemnity development"),
)  # fmt: skip

medical_tail_factors = Derivation(
    title="Medical tail factors",
    description="Medical development to ultimate, beyond that of the number of claims.",
    exhibit="Exhibit H-4B",
    keys=[POLICY_YEAR, INJURY],
    across="injury_type",
    rows=_TYPES,
    lines=[
        Line("1", "factor", "Medical tail factor", FACTOR,
             "unit_ultimates.medical_development / unit_ultimates.claim_development"
             " if given(unit_ultimates.medical_development) and given(unit_ultimates.claim_development) else None",
             optional=True, footnote="Medical development / claim development (Exhibit U-4)."),
    ],
    rules=[Rule("given(factor)", "The records give no medical factor to ultimate", _SELECT, once=True)],
)  # fmt: skip

medical_tail_factors_compared = side_by_side(
    medical_tail_factors,
    "medical_tail_factors",
    [
        Line("2", "supplied", "Supplied factor", FACTOR, "first(medical_tail_factors.factor, None)", optional=True),
        _CLAIMS,
    ],
    # One supplied factor serves all the years.
    far_apart("abs(ln(supplied / average(this(policy_year=ANY).factor)))"
              " < 0.2 + 2 / sqrt(sum(this(policy_year=ANY).claims))"
              " if given(supplied) and given(factor) and claims > 0 else True", "medical tail factor"),
)  # fmt: skip

severity_development = Derivation(
    title="Severity development factors",
    description="The average cost of a claim at ultimate, against that reported. A year with no claims has none.",
    exhibit="Exhibit H-4C",
    keys=[POLICY_YEAR, SEVERITY_GROUP],
    across="injury_group",
    rows=YEARS * listed(injury_group=SEVERITY_GROUPS),
    lines=[
        Line("1", "claims", "Reported claims", COUNT, {
            "injury_group == 'permanent_total_major'":
                "first(unit_ultimates(injury_type='permanent_total').claim_count, 0)"
                " + first(unit_ultimates(injury_type='major').claim_count, 0)",
            "otherwise": "first(unit_ultimates(injury_type=injury_group).claim_count, 0)",
        }, footnote="From Exhibit U-4."),
        Line("2", "reported", "Reported average cost", AMOUNT.places(2),
             "sum(part.indemnity + part.medical for part in unit_ultimates if part.injury_type == injury_group"
             " or (injury_group == 'permanent_total_major' and part.injury_type in ('permanent_total', 'major')))"
             " / claims if claims > 0 else None", optional=True, footnote="Reported losses / (1)."),
        Line("3", "developed", "Developed average cost", AMOUNT.places(2), {
            "injury_group == 'permanent_total_major'":
                "(unit_ultimates(injury_type='permanent_total').ultimate_losses"
                " + unit_ultimates(injury_type='major').ultimate_losses)"
                " / (unit_ultimates(injury_type='permanent_total').ultimate_count"
                " + unit_ultimates(injury_type='major').ultimate_count)"
                " if claims > 0 and given(unit_ultimates(injury_type='total').ultimate_losses)"
                " and given(unit_ultimates(injury_type='total').ultimate_count) else None",
            "otherwise":
                "unit_ultimates(injury_type=injury_group).ultimate_losses"
                " / unit_ultimates(injury_type=injury_group).ultimate_count"
                " if claims > 0 and given(unit_ultimates(injury_type='total').ultimate_losses)"
                " and given(unit_ultimates(injury_type='total').ultimate_count) else None",
        }, optional=True, footnote="Ultimate losses / ultimate claims."),
        Line("4", "factor", "Severity development", FACTOR,
             "developed / reported if first(developed, 0) > 0 else None", optional=True),
    ],
    rules=[Rule("given(factor) or claims == 0", "The records give no developed cost", _SELECT, once=True)],
)  # fmt: skip

severity_development_compared = side_by_side(
    severity_development,
    "severity_development",
    [Line("5", "supplied", "Supplied factor", FACTOR, "first(severity_development.factor, None)", optional=True)],
    far_apart("abs(ln(supplied / factor)) < 0.2 + 1 / sqrt(claims) if given(supplied) and given(factor) else True",
              "severity development"),
)  # fmt: skip
