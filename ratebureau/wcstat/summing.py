"""The loops that sum each part's exposures and losses. `part` has each record's part, and an unread number is 0."""

from typing import NamedTuple

import numpy as np
from numpy import uint64 as u

from ratebureau.compiled import Flags, Integers, compiled

_CLASS_CODES = 10_000


class ExposureSums(NamedTuple):
    records: Integers
    net_payroll: Integers
    net_per_capita: Integers
    dollars: Integers
    has_classes_to_spread: Flags  # Each class has one record, and nothing is withdrawn.
    is_per_capita: Flags  # Of each record.


class LossSums(NamedTuple):
    records: Integers
    net_claims: Integers
    net_indemnity: Integers
    net_medical: Integers
    dollars: Integers


@compiled
def sum_exposures(
    parts: int,
    part: Integers,
    is_previous: Flags,
    is_class: Flags,
    class_code: Integers,
    payroll: Integers,
    premium: Integers,
    rate: Integers,
) -> ExposureSums:
    records, net_payroll, net_per_capita, dollars = np.zeros((4, parts), np.int64)
    has_class, is_mixed = np.zeros((2, parts), np.bool_)
    is_per_capita, last_part_of = np.empty(len(part), np.bool_), np.full(_CLASS_CODES, -1)
    for at in range(len(part)):
        own = u(part[at])
        # Such an exposure is a count with one implied decimal, and its premium is not per $100.
        is_per_capita[at] = premium[at] > 10 and abs(payroll[at] * (rate[at] / 10_000) - premium[at]) <= 1
        records[own] += 1
        dollars[own] += 0 if is_previous[at] else premium[at]
        is_mixed[own] |= is_previous[at]
        if is_class[at]:
            signed, code = -payroll[at] if is_previous[at] else payroll[at], u(class_code[at]) % u(_CLASS_CODES)
            net_payroll[own] += signed
            net_per_capita[own] += signed * is_per_capita[at]
            is_mixed[own] |= last_part_of[code] == part[at]
            has_class[own], last_part_of[code] = True, part[at]
    return ExposureSums(records, net_payroll, net_per_capita, dollars, has_class & ~is_mixed, is_per_capita)


@compiled
def sum_losses(
    parts: int, part: Integers, is_previous: Flags, claim_count: Integers, indemnity: Integers, medical: Integers
) -> LossSums:
    records, net_claims, net_indemnity, net_medical, dollars = np.zeros((5, parts), np.int64)
    for at in range(len(part)):
        own, sign = u(part[at]), 1 - 2 * is_previous[at]
        records[own] += 1
        net_claims[own] += sign * max(claim_count[at], 1)
        net_indemnity[own] += sign * indemnity[at]
        net_medical[own] += sign * medical[at]
        dollars[own] += (indemnity[at] + medical[at]) * (sign > 0)
    return LossSums(records, net_claims, net_indemnity, net_medical, dollars)
