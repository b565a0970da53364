"""Spreads each policy's standard premium over its classes."""

import numpy as np

from ratebureau.compiled import Flags, Integers


def spread(policy: Integers, class_code: Integers, weight: Integers, total: Integers) -> tuple[Integers, Flags]:
    """Each class's share of its policy's total in whole dollars, and whether it is the policy's largest class.

    A policy's classes are adjacent. The largest takes the remainder, and of equals the one with the lowest code.
    """
    firsts = np.flatnonzero(np.diff(policy, prepend=-1))
    counts = np.diff(firsts, append=len(policy))

    def of_policy(combine: np.ufunc, values: Integers) -> Integers:
        return np.repeat(combine.reduceat(values, firsts), counts)

    all_weight = np.maximum(of_policy(np.add, weight), 1)
    share = (total * (weight / all_weight)).astype(np.int64)
    # This makes the estimate exact, with halves up. The products may overflow, but their small difference can't.
    share += (2 * (total * weight - share * all_weight) + all_weight) // (2 * all_weight)
    rank = np.where(weight == of_policy(np.maximum, weight), class_code, np.iinfo(np.int64).max)
    is_largest = rank == of_policy(np.minimum, rank)
    return np.maximum(share + is_largest * (total - of_policy(np.add, share)), 0), is_largest
