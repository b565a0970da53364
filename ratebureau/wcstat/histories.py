"""Follows each policy and claim from unit to unit, to find the few that need the queries' closer look.

It raises no finding and changes no amount. A policy that it is unsure of is doubted, which costs only time.
"""

import numpy as np
import polars as pl
from numpy import uint64 as u
from numpy.typing import NDArray

from ratebureau.compiled import MIXER, Flags, Integers, compiled
from ratebureau.wcstat.summing import sum_losses

NO_DOUBT, OF_UNITS, OF_CLAIMS_TOO = range(3)
_AMOUNTS = ("claim_count", "incurred_indemnity", "incurred_medical")
_BLANK = -1  # The key of a blank identifier.

Rows = NDArray[np.int32]


def doubted_parts(parts: pl.DataFrame, losses: pl.DataFrame, marked: pl.DataFrame) -> pl.DataFrame:
    """Every part of each policy that is in doubt, with the `doubt`.

    `parts` has all of a policy's parts, and `losses` has their losses. `marked` has parts that are doubted already.
    """
    sequence = parts["sequence"].to_numpy()
    before, policy = _chains(_keys(parts["place"]), _keys(parts["policy_number"]), np.argsort(sequence, kind="stable"))
    marked_rows, loss_rows = _rows_of(parts, marked, losses)

    doubt = np.zeros(len(parts), np.int8)  # Of each policy, in the row of its first part.
    doubt[policy[~parts["is_plain"].to_numpy() | ((before < 0) & (sequence != 100))]] = OF_UNITS
    np.maximum.at(doubt, policy[marked_rows[marked_rows >= 0]], marked["doubt"].to_numpy()[marked_rows >= 0])

    # A policy of one plain unit needs no more.
    later, is_followed = np.flatnonzero(before >= 0), doubt != NO_DOUBT
    is_followed[policy[later]] = True
    followed = np.flatnonzero(is_followed.take(policy).take(loss_rows) & (loss_rows >= 0))
    records = _Losses(losses, followed, loss_rows.take(followed))
    np.maximum.at(doubt, policy[later[~_follow_on(parts, later, before[later], records)]], OF_UNITS)
    doubt[policy[records.parts_that_break_step(policy, sequence)]] = OF_CLAIMS_TOO
    return parts.select("part", doubt=doubt.take(policy)).filter(pl.col("doubt") != NO_DOUBT)


def _rows_of(parts: pl.DataFrame, *others: pl.DataFrame) -> list[Rows]:
    """For each row of each other table, that of its part, or -1."""
    own, *theirs = numbers = [_numbers(table["part"]) for table in (parts, *others)]
    row_of = np.full(max(each.max(initial=0) for each in numbers) + 1, -1, np.int32)
    row_of[own] = np.arange(len(own), dtype=np.int32)
    return [row_of.take(each) for each in theirs]


def _follow_on(parts: pl.DataFrame, later: Integers, before: Rows, losses: "_Losses") -> Flags:
    """Whether each later part comes after the one before it, is of the same risk, and has a total to fit its losses."""
    sequence, risk = parts["sequence"].to_numpy(), _keys(parts["risk_id"])
    follows: Flags = (sequence[later] > sequence[before]) & ((risk[later] == risk[before]) | (risk[later] == _BLANK))
    follows &= ~parts["is_old"].to_numpy()[later] | (sequence[later] <= sequence[before] // 100 * 100 + 100)
    for name, net in losses.net(len(parts)).items():
        stated = _numbers(parts[name])
        follows &= stated[later] - stated[before] == net[later]
    return follows


class _Losses:
    """Those of the policies that are followed."""

    def __init__(self, losses: pl.DataFrame, followed: Integers, rows: Rows) -> None:
        self._rows = rows  # Of their parts.
        self._claim = _keys(losses["claim_number"]).take(followed)
        self._is_previous = losses["is_previous"].fill_null(False).to_numpy().take(followed)
        self._amounts = {name: _numbers(losses[name]).take(followed) for name in _AMOUNTS}

    def net(self, parts: int) -> dict[str, Integers]:
        """What each part's R records state, less what its P records withdraw."""
        sums = sum_losses(parts, self._rows, self._is_previous, *self._amounts.values())
        return dict(zip(_AMOUNTS, (sums.net_claims, sums.net_indemnity, sums.net_medical), strict=True))

    def parts_that_break_step(self, policy: Rows, sequence: NDArray[np.int16]) -> Rows:
        """A claim should go R, then the same amounts as P and a new R, and so on."""
        step = sequence.take(self._rows) * 2 + ~self._is_previous
        before, _ = _chains(policy.take(self._rows).astype(np.int64), self._claim, np.argsort(step, kind="stable"))
        is_numbered, (is_answered, is_out_of_step) = self._claim != _BLANK, np.zeros((2, len(step)), np.bool_)
        revised = np.flatnonzero(is_numbered & ~self._is_previous & (before >= 0))
        is_out_of_step[revised] = step[before[revised]] != step[revised] - 1
        is_answered[before[revised]] = True
        previous = np.flatnonzero(is_numbered & self._is_previous)
        reported = before[previous]
        is_sound_p = is_answered[previous] & (reported >= 0)
        for amounts in self._amounts.values():
            is_sound_p &= amounts[previous] == amounts[reported]
        is_out_of_step[previous] = ~is_sound_p
        return self._rows.take(np.flatnonzero(is_out_of_step))


def _numbers(values: pl.Series) -> Integers:
    return values.fill_null(0).to_numpy()


def _keys(values: pl.Series) -> Integers:
    """Equal exactly where the values are."""
    if values.dtype == pl.String:
        values = pl.Series(values.to_arrow().dictionary_encode().indices)
    return values.cast(pl.Int64).fill_null(_BLANK).to_numpy(writable=True)


@compiled
def _chains(one: Integers, other: Integers, order: Integers) -> tuple[Rows, Rows]:
    """For each row, the one before it in `order` with the same two keys, or -1; and the first with them."""
    bits = int(np.log2(len(order) + 1)) + 2
    latest = np.full(1 << bits, -1, np.int32)
    before, first = np.empty(len(order), np.int32), np.empty(len(order), np.int32)
    for row in order.view(u):
        slot = (u(one[row]) * MIXER ^ u(other[row])) * MIXER >> u(64 - bits)
        found = latest[slot]
        while found >= 0 and (one[u(found)] != one[row] or other[u(found)] != other[row]):
            slot = (slot + u(1)) & u(len(latest) - 1)
            found = latest[slot]
        before[row], first[row], latest[slot] = found, first[u(found)] if found >= 0 else np.int32(row), row
    return before, first
