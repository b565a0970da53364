"""Supplied Tables A and B, beside those that the experience rating study derives."""

from collections.abc import Sequence
from dataclasses import replace

from assets.evidence import Derivation, Evidence, far_apart, side_by_side
from assets.experience_rating import STUDY, expected_losses, plan
from ratebureau.columns import AMOUNT, RATIO, SHARE
from ratebureau.exhibits.tables import Exhibit, Line, Rule


def _compared(derived: Exhibit, name: str, exhibit: str, lines: Sequence[Line], *rules: Rule) -> Evidence:
    """Builds an exhibit that sets a derived table beside the one in inputs/, which its formulas call `supplied`."""
    twin = side_by_side(Derivation(**vars(derived)), name, lines, *rules)
    return replace(twin, exhibit=exhibit, assumed=STUDY.assumed, aliases={name: f"{name}_compared", "supplied": name})


table_a_compared = _compared(
    expected_losses.table_a,
    "table_a",
    "Exhibit M-5",
    [
        Line("", "supplied_rate", "Supplied rate", RATIO.places(2),
             "first(supplied(policy_year=policy_year + max(supplied(class_code=ANY, policy_year=ANY).policy_year)"
             " - max(expected_loss_factors(industry_group=ANY, policy_year=ANY).policy_year))"
             ".expected_loss_rate, None)",
             rounded=False, optional=True,
             footnote="From the supplied table. The years are matched latest to latest."),
    ],
    far_apart("abs(ln((supplied_rate + 0.02) / (expected_loss_rate + 0.02))) < 0.4 if given(supplied_rate) else True",
              "expected loss rate"),
)  # fmt: skip

_AT_THE_START = "From the supplied table, at (1)."
table_b_compared = _compared(
    plan.table_b,
    "table_b",
    "Exhibit M-6",
    [
        Line("", "supplied_from", "Start of the supplied row", AMOUNT,
             "band(supplied(expected_losses_from=ANY).expected_losses_from,"
             " supplied(expected_losses_from=ANY).expected_losses_from, expected_losses_from)"
             " if first(expected_losses_from, -1) >= min(supplied(expected_losses_from=ANY).expected_losses_from)"
             " else None", optional=True, printed=False, footnote=_AT_THE_START),
        Line("7", "supplied_credibility", "Supplied credibility", SHARE.places(3),
             "band(supplied(expected_losses_from=ANY).credibility,"
             " supplied(expected_losses_from=ANY).expected_losses_from, supplied_from)"
             " if given(supplied_from) else None", rounded=False, optional=True, footnote=_AT_THE_START),
        Line("8", "supplied_limit", "Supplied value of one accident", AMOUNT,
             "band(supplied(expected_losses_from=ANY).accident_limit,"
             " supplied(expected_losses_from=ANY).expected_losses_from, supplied_from)"
             " if given(supplied_from) else None", rounded=False, optional=True, footnote=_AT_THE_START),
        Line("9", "supplied_charge", "Supplied limit charge", SHARE,
             "band(supplied(expected_losses_from=ANY).limit_charge,"
             " supplied(expected_losses_from=ANY).expected_losses_from, supplied_from)"
             " if given(supplied_from) else None", rounded=False, optional=True, footnote=_AT_THE_START),
    ],
    far_apart("abs(supplied_credibility - credibility) < 0.2 and abs(ln(supplied_limit / accident_limit)) < 0.7"
              " and abs(supplied_charge - first(limit_charge, supplied_charge)) < 0.2"
              " if given(supplied_from) else True", "Table B"),
)  # fmt: skip
