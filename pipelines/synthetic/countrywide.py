"""Makes the countrywide excess tables from another made-up state, whose claims differ from the filing's own."""

import numpy as np

from assets.excess_losses.claims import ENTRY_RATIOS
from pipelines.synthetic.claims import INJURIES, Injury
from pipelines.synthetic.factors import Rows
from pipelines.synthetic.sizes import GROUPS, ClaimSizes
from pipelines.synthetic.state import State

_LEVELS = (0.75, 1.3)  # Of all its costs, against the filing's state.
_DIFFERENCE = 0.1  # The most that an injury's frequency, means and spread differ by, beyond that.
_RECORDS, _CLASSES = 1_000, 100  # Only its classes are used.


def another_state(random: np.random.Generator) -> ClaimSizes:
    """Draws a state with its own classes and cost level, and its own frequency, means and spread for each injury."""
    level = random.uniform(*_LEVELS)

    def differing(injury: Injury) -> Injury:
        share, indemnity, medical, spread = random.uniform(1 - _DIFFERENCE, 1 + _DIFFERENCE, 4)
        means = (injury.means[0] * indemnity, injury.means[1] * medical)
        return injury._replace(share=injury.share * share, means=means, spread=injury.spread * spread)

    sizes = ClaimSizes.of(State.made_up(_RECORDS, _CLASSES, random), random, list(map(differing, INJURIES)))
    return ClaimSizes(sizes.amounts * level, sizes.types, sizes.weights)


def excess_tables(sizes: ClaimSizes) -> dict[str, Rows]:
    groups = {name: sizes.group(name) for name in GROUPS}
    losses = {name: group.mean * group.weights.sum() for name, group in groups.items()}
    curves = {name: group.curve(ENTRY_RATIOS) for name, group in groups.items()}
    return {
        "countrywide_excess_curves": [
            ("injury_group", "entry_ratio", "excess_ratio"),
            *((name, ratio, f"{excess:.6f}") for name in GROUPS for ratio, excess in curves[name].items()),
        ],
        "countrywide_excess_severities": [
            ("injury_group", "severity", "weight"),
            *((name, round(groups[name].mean), f"{losses[name] / sum(losses.values()):.4f}") for name in GROUPS),
        ],
    }
