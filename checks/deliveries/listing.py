"""Finds a loss limit that is below the size from which large claims are listed.

The claims between the two would stay unlimited in the call, and be loaded for excess as well.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from checks.deliveries.cells import LARGE, Delivery, Doubt
from ratebureau.filing.loading import FILE
from ratebureau.findings import Finding

BELOW_THE_LISTING = "limit below the large claims"
_UNLIKELY = 0.002
_FEWEST_LISTED, _FEWEST_IN_UNITS = 3, 8
_NEAR_THE_LIMIT = 1.25  # A listed claim under this many times the limit shows that the listing reaches down to it.
_ALWAYS_LISTED = 1_000_000  # No call for large claims begins above this.
_ADVICE = (
    "Claims that are over the limit and not listed stay unlimited, and are loaded for excess too. Raise the limit, or "
    "have the claims listed from the limit up."
)
_STATE_IT = " If they are listed already, give the size from which they are as financial_calls.large_claims_from."


class Over(NamedTuple):
    """A claim that has been over its year's loss limit."""

    limit: float
    amount: float  # The most that it has been valued at.


@dataclass(frozen=True)
class Listing:
    """What is known of the claims that pass the loss limit."""

    limits: Mapping[int, float] = field(default_factory=dict)  # By policy year of the call.
    threshold: float | None = None  # As the filing states it.
    listed: Sequence[Over] = ()
    in_units: Sequence[Over] = ()


def large_claims_with_no_limit(delivery: Delivery) -> Iterator[Doubt]:
    """Warns when large claims are listed and no limit applies to them, as the limit may have been forgotten."""
    if LARGE in delivery.sent and not any(map(delivery.limit, delivery.sent[LARGE].years)):
        message = "large_claims is given, and there is no financial_calls.loss_limit, so losses are unlimited."
        advice = "Give the limit. To use unlimited losses, remove inputs/large_claims."
        yield Doubt(LARGE, Finding("warning", "no loss limit", message, advice, file=FILE), is_gap=True)


def limit_below_the_listing(listing: Listing) -> Iterator[Doubt]:
    """Judges by the stated threshold, or else by the sizes of the listed claims and by the unit data."""
    if not listing.limits:
        return
    low, high = min(listing.limits.values()), max(listing.limits.values())
    limit = f"The loss limit, financial_calls.loss_limit, is ${low:,.0f}{' at its lowest' * (low < high)}"
    finding = Finding("error", BELOW_THE_LISTING, "", _ADVICE, file=FILE)
    if listing.threshold is None:
        if evidence := " ".join(filter(None, (_by_sizes(listing.listed), _by_units(listing)))):
            message = f"{limit}, and large_claims seems to list only larger claims. {evidence}"
            yield Doubt(LARGE, replace(finding, message=message, advice=_ADVICE + _STATE_IT), is_gap=True)
    elif low < listing.threshold:
        message = f"{limit}, and large_claims lists only the claims from ${listing.threshold:,.0f}."
        yield Doubt(LARGE, replace(finding, message=message), is_gap=True)


def _by_sizes(listed: Sequence[Over]) -> str:
    """Says so if too few of the listed claims are just over the limit.

    Claims grow rarer with size at least as fast as 1 / size: half of those over a limit are under twice the limit.
    """
    if len(listed) < _FEWEST_LISTED:
        return ""
    from scipy.special import bdtr  # Slow to import.

    ordered = sorted(listed, key=lambda claim: claim.amount / claim.limit)
    shares = [1 - claim.limit / claim.amount for claim in ordered]
    chances = bdtr(range(len(ordered)), len(ordered), shares)  # That so few are under each claim.
    # The very largest claims say nothing of where a listing begins.
    under = min(range(len(ordered) // 2 + 1), key=chances.__getitem__)
    if chances[under] >= _UNLIKELY:
        return ""
    return (
        f"Of its {len(ordered):,} claims over the limit, {under or 'none'} {'are' if under > 1 else 'is'} under "
        f"${ordered[under].amount:,.0f}, where a whole listing would have {shares[under]:.0%} or more."
    )


def _by_units(listing: Listing) -> str:
    """Says so if the unit data has many claims that are over the limit, and smaller than any that is listed."""
    least = min((claim.amount / claim.limit for claim in listing.listed), default=float("inf"))
    unlisted = sum(claim.amount / claim.limit < least for claim in listing.in_units if claim.limit < _ALWAYS_LISTED)
    if unlisted < _FEWEST_IN_UNITS or least < _NEAR_THE_LIMIT:
        return ""
    others = "and smaller than any of those that are listed" if listing.listed else "and none is listed"
    return f"The unit data has {unlisted:,} claims that are over the limit, {others}."
