"""Spreads each policy's standard premium over its classes."""

import numpy as np
from numpy import uint64 as u

from ratebureau.compiled import Flags, Integers, compiled


@compiled
def spread(policy: Integers, class_code: Integers, weight: Integers, total: Integers) -> tuple[Integers, Flags]:
    """Each class's share of its policy's total in whole dollars, and whether it is the policy's largest class.

    A policy's classes are adjacent. The largest takes the remainder, and of equals the one with the lowest code.
    """
    share, is_largest, end = np.empty(len(policy), np.int64), np.zeros(len(policy), np.bool_), 0
    while end < len(policy):
        first, largest, all_weight = end, end, 0
        while end < len(policy) and policy[end] == policy[first]:
            if (weight[end], class_code[largest]) > (weight[largest], class_code[end]):
                largest = end
            all_weight, end = all_weight + weight[end], end + 1
        all_weight, rest = max(all_weight, 1), total[first]
        for at in range(first, end):
            if at != largest:
                about = np.int64(total[at] * (weight[at] / all_weight))
                # This makes the estimate exact, with halves up. The products may wrap round; their difference is small.
                left = np.int64(u(total[at]) * u(weight[at]) - u(about) * u(all_weight))
                share[at] = about + (2 * left + all_weight) // (2 * all_weight)
                rest -= share[at]
        share[largest], is_largest[largest] = max(rest, 0), True
    return share, is_largest
