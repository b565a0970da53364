"""Declares the assumptions and the tables that the excess loss factors start from."""

from collections.abc import Iterator
from typing import Any

from assets.excess_losses.claims import ENTRY_RATIO, FINE_SHARE, GROUP
from assets.excess_losses.settings import ExcessLosses
from assets.hazard_groups.inputs import GROUP as HAZARD_GROUP
from ratebureau.columns import AMOUNT, BOUND, DOLLARS, SHARE, Column
from ratebureau.exhibits.tables import Assumptions, Given, Input, Rule
from ratebureau.filing.settings import Settings

CAUSE = "Excess losses"
LIMIT = Column("limit", "Limit", BOUND)
USUAL_SEVERITY = (100, 20_000_000)
FALLS = Rule(
    "excess_ratio <= min(earlier(this(entry_ratio=ANY).excess_ratio))"
    " if entry_ratio > min(this(entry_ratio=ANY).entry_ratio) else True",
    "The excess ratio rises with the entry ratio",
    "It is the share of losses above the limit, so it falls from 1. Take a share below the limit from 1.",
    once=True,
)

excess_assumptions = Assumptions.of(ExcessLosses, "excess_losses", "Excess loss assumptions")


def _limits(settings: Settings) -> Iterator[dict[str, Any]]:
    positions = {limit: position for position, limit in enumerate(settings.section(ExcessLosses).limits)}
    for limit, position in positions.items():
        yield {"limit": int(limit), "amount": Given(int(limit), f"excess_losses.limits.{position}")}


excess_limits = Assumptions(
    title="Excess loss limits",
    description="The limits that have an excess loss factor.",
    section="excess_losses",
    keys=[LIMIT],
    columns=[Column("amount", "Loss limit", BOUND)],
    rows=_limits,
    usual={"amount": (5_000, 100_000_000)},
)

excess_curves = Input(
    title="Excess curves",
    description="The share of an injury group's losses above a multiple of its average claim. It is read between "
    "rows by straight line.",
    exhibit="Exhibit X-4",
    keys=[GROUP, ENTRY_RATIO],
    across="injury_group",
    columns=[Column("excess_ratio", "Excess ratio", FINE_SHARE)],
    rules=[FALLS],
    carried=True,
    cause=CAUSE,
)  # fmt: skip

excess_severities = Input(
    title="Severities and weights",
    description="Each injury group's average claim and share of the losses, by hazard group. `losses` weights the "
    "hazard groups in the state's total; left out, the hazard group study does.",
    exhibit="Exhibit X-2",
    keys=[HAZARD_GROUP, GROUP],
    across="hazard_group",
    columns=[
        Column("severity", "Average claim", AMOUNT),
        Column("weight", "Share of the hazard group's losses", SHARE.places(3)),
        Column("losses", "Developed losses", DOLLARS, optional=True),
    ],
    rules=[
        Rule("severity > 0 or weight == 0", "An injury group with a weight has no severity"),
        Rule("abs(sum(this(injury_group=ANY).weight) - 1) <= 0.02", "A hazard group's weights don't add up to 1",
             "Give every injury group its share, medical only too.", once=True),
        Rule("given(losses) or count(this(hazard_group=ANY, injury_group=ANY).losses) == 0",
             "Other rows have losses and this one has none", "Give every row its losses, or none.", once=True),
    ],
    usual={"severity": USUAL_SEVERITY},
    cause=CAUSE,
)  # fmt: skip
