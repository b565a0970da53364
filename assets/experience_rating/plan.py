"""The plan's parameters, and Table B."""

from math import ceil

from assets.evidence import far_apart
from ratebureau.columns import AMOUNT, COUNT, FACTOR, SHARE, TEXT, WHOLE, Column
from ratebureau.exhibits.rows import Row, each, found_by
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Line, Rule

INTERVAL = Column("interval", "Interval", WHOLE)

experience_rating_parameters = Exhibit(
    title="Experience rating plan parameters",
    description="The eligibility point, the credibility constant K, the self-rating point and the limit on "
    "one accident.",
    exhibit="Exhibit R-3",
    uses=["developed_severities", "countrywide_differentials"],
    lines=[
        Line("1", "eligibility_premium", "Eligibility point", AMOUNT,
             "assumed.annual_eligibility_premium * assumed.experience_years"),
        Line("2", "manual_loss_ratio", "Permissible loss ratio on manual premium", FACTOR,
             "experience_loss_ratio.permissible_loss_ratio"
             " / collectible_premium_ratios(industry_group='total', manual_year='total').ratio"),
        Line("3", "minimum_expected_losses", "Expected losses for the minimum credibility", AMOUNT,
             "eligibility_premium * manual_loss_ratio"),
        Line("4", "minimum_accident_limit", "Value of one accident at the minimum credibility", AMOUNT,
             "assumed.single_accident_swing * minimum_expected_losses / assumed.minimum_credibility"),
        Line("5", "k", "K", AMOUNT,
             "minimum_expected_losses * (1 - assumed.minimum_credibility) / assumed.minimum_credibility"),
        Line("6", "second_interval_start", "Start of the second credibility interval", AMOUNT,
             "k * (assumed.minimum_credibility + assumed.credibility_step / 2)"
             " / (1 - assumed.minimum_credibility - assumed.credibility_step / 2)"),
        Line("7", "first_interval_end", "End of the first credibility interval", AMOUNT,
             "second_interval_start - 1"),
        Line("", "serious_claims", "Serious claims", COUNT,
             "developed_severities(policy_year='total', injury_group='death').claim_count"
             " + developed_severities(policy_year='total', injury_group='permanent_total_major').claim_count"
             " if count(developed_severities.injury_group) > 0 else None", optional=True, printed=False),
        Line("", "developed_serious_claim", "Developed cost of a serious claim", AMOUNT,
             "sum(group.severity * group.claim_count if group.claim_count > 0 else 0"
             " for group in developed_severities(policy_year='total')"
             " if group.injury_group in ('death', 'permanent_total_major')) / serious_claims"
             " if first(serious_claims, 0) > 0 else None", optional=True,
             footnote="Of deaths, permanent totals and major claims, weighted by their number (Exhibit H-5C)."),
        Line("", "countrywide_major_claim", "Countrywide cost of a major claim, for want of any serious claim", AMOUNT,
             "None if given(assumed.average_serious_claim) or given(developed_serious_claim)"
             " else countrywide_differentials(injury_type='major', hazard_group='total').average_cost", optional=True),
        Line("7a", "average_serious_claim", "Average serious claim", AMOUNT,
             "first(assumed.average_serious_claim, developed_serious_claim, countrywide_major_claim)",
             footnote=("the cost that is given", "", "")),
        Line("8", "self_rating_point", "Self-rating point", AMOUNT,
             "assumed.self_rating_multiple * average_serious_claim"),
        Line("9", "indicated_accident_limit", "Indicated accident limit", AMOUNT,
             "round(assumed.accident_limit_share * self_rating_point, -3)"),
        Line("10", "selected_accident_limit", "Selected accident limit", AMOUNT,
             "first(assumed.selected_accident_limit, indicated_accident_limit)"),
        Line("", "basis", "Basis", TEXT, "'selected' if given(assumed.selected_accident_limit) else 'indicated'"),
        Line("11", "current_accident_limit", "Current accident limit", AMOUNT,
             "assumed.current_accident_limit", optional=True),
    ],
    rules=[
        Rule("self_rating_point > minimum_expected_losses", "A risk is self-rated before it is eligible",
             "Check average_serious_claim and self_rating_multiple."),
        far_apart("abs(ln(average_serious_claim / developed_serious_claim)) < 0.25 + 2 / sqrt(serious_claims)"
                  " if given(developed_serious_claim) else True", "average serious claim"),
        Rule("not given(countrywide_major_claim)", "The state has no serious claim, so a countrywide cost stands in",
             "Give average_serious_claim.", "warning"),
    ],
)  # fmt: skip


def _steps_to_full_credibility(experience_assumptions: Sheet) -> list[Row]:
    left = 1 - experience_assumptions.value("minimum_credibility")
    steps = ceil(round(left / experience_assumptions.value("credibility_step"), 9))
    return [{"interval": interval} for interval in range(1, steps + 2)]


credibility_steps = Exhibit(
    title="Credibility steps",
    description="Where each step starts: the expected losses at which E / (E + K) is half a step below it.",
    keys=[INTERVAL],
    rows=found_by(_steps_to_full_credibility),
    printed=False,
    lines=[
        Line("", "credibility", "Step's credibility", SHARE.places(3),
             "round(min(1, assumed.minimum_credibility + (interval - 1) * assumed.credibility_step), 6)"),
        Line("", "start", "Step's start", AMOUNT, {
            "interval == 1": "0",
            "otherwise":
                "experience_rating_parameters.k * (credibility - assumed.credibility_step / 2)"
                " / (1 - credibility + assumed.credibility_step / 2)"
                " if credibility < 1 else experience_rating_parameters.self_rating_point",
        }),
        Line("", "accident_limit", "Step's value of one accident", AMOUNT,
             "min(assumed.single_accident_swing * experience_rating_parameters.k / round(1 - credibility, 6),"
             " experience_rating_parameters.selected_accident_limit)"
             " if start < experience_rating_parameters.self_rating_point"
             " else experience_rating_parameters.selected_accident_limit"),
    ],
)  # fmt: skip

table_b = Exhibit(
    title="Credibility and the value of one accident",
    description="One interval of expected losses for each credibility step, up to the self-rating point.",
    exhibit="Table B",
    keys=[INTERVAL],
    # Steps past the self-rating point stay blank, so that a workbook can follow a change in it.
    rows=each("credibility_steps"),
    uses=["rated_losses", "losses_over_limits"],
    lines=[
        Line("1", "expected_losses_from", "Expected losses from", AMOUNT, {
            "interval == 1": "credibility_steps.start",
            "otherwise":
                "min(credibility_steps.start, experience_rating_parameters.self_rating_point)"
                " if credibility_steps(interval=interval - 1).start"
                " < experience_rating_parameters.self_rating_point else None",
        }, optional=True,
             footnote="The expected losses at which the interval's credibility begins."),
        Line("2", "expected_losses_to", "Expected losses to", AMOUNT,
             "table_b(interval=interval + 1).expected_losses_from - 1"
             " if given(table_b(interval=interval + 1).expected_losses_from) else None", optional=True),
        Line("3", "credibility", "Credibility", SHARE.places(3),
             "credibility_steps.credibility if given(expected_losses_to)"
             " else 1 if given(expected_losses_from) else None", optional=True,
             footnote="It rises by one step in each interval, and is 1 from the self-rating point."),
        Line("4", "accident_limit", "Value of one accident", AMOUNT,
             "credibility_steps.accident_limit if given(expected_losses_from) else None", optional=True,
             footnote="The swing of one accident × K / [1 − (3)], up to the selected accident limit (Exhibit R-3)."),
        Line("5", "limit_charge", "Limit charge", SHARE,
             "losses_over_limits.losses_above / sum(rated_losses.losses)"
             " if given(losses_over_limits.interval) and given(accident_limit) and sum(rated_losses.losses) > 0"
             # In a workbook the limit may have moved since the records were summed.
             " and abs(credibility_steps.accident_limit - losses_over_limits.accident_limit) < 0.5 else None",
             optional=True,
             footnote="The share of the period's reported losses, in rated classes, that lies above (4)."),
        Line("6", "weighted_charge", "Weighted charge", SHARE,
             "limit_charge * credibility if given(limit_charge) else None", optional=True),
    ],
    rules=[
        Rule("expected_losses_to >= expected_losses_from if given(expected_losses_to) else True",
             "The interval ends before it starts", "Widen credibility_step."),
    ],
)  # fmt: skip
