"""Exhibit IV: the average premium discount, on the proposed table and on the current one."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from assets.expenses.settings import PremiumDiscount
from assets.rules import IN_THOUSANDS
from ratebureau.columns import BOUND, COUNT, DOLLARS, PERCENT, Column
from ratebureau.exhibits.assumed import given
from ratebureau.exhibits.rows import each
from ratebureau.exhibits.tables import Assumptions, Exhibit, Input, Line, Rule
from ratebureau.filing.settings import Settings

BAND = Column("lower_bound", "Risk size from", BOUND)
BLOCK = Column("block", "Discount block from", BOUND)


def _block_rows(key: str, settings: Settings) -> Iterator[dict[str, Any]]:
    for position, block in enumerate(settings.at(key)):
        yield {"block": block.start, **given(block, f"{key}.{position}", "discount")}


def _blocks(title: str, key: str) -> Assumptions:
    return Assumptions(
        title=title,
        description="The discount on each block of a risk's standard premium.",
        section=key,
        keys=[BLOCK],
        columns=[Column("discount", "Discount", PERCENT.places(3))],
        rows=partial(_block_rows, key),
    )


def _size_bands(title: str) -> Input:
    return Input(
        title=title,
        description="Schedule Y carriers' policies in the latest manual year, banded by standard premium.",
        keys=[BAND],
        columns=[Column("risk_count", "Risks", COUNT), Column("standard_premium", "Standard premium", DOLLARS)],
        rules=[
            Rule("standard_premium >= risk_count * lower_bound - 0.5",
                 "The band's average risk is below its lower bound", IN_THOUSANDS, once=True),
            Rule("risk_count > 0 or standard_premium == 0", "A band has premium but no risks"),
        ],
    )  # fmt: skip


def _distribution(title: str, exhibit: str, bands: str, blocks: str, optional: bool = False) -> Exhibit:
    return Exhibit(
        title=title,
        description="Every risk in a size band fills the blocks below the band; the rest falls in its own.",
        exhibit=exhibit,
        keys=[BAND, BLOCK],
        across="block",
        rows=(each(bands) * each(blocks)).where(lambda lower_bound, block: block <= lower_bound),
        aliases={"bands": bands, "blocks": blocks},
        optional=optional,
        lines=[
            Line("", "premium", "Premium in the block", DOLLARS, {
                "block == max(own.block for own in blocks(block=ANY) if own.block <= lower_bound)":
                    "bands.standard_premium - bands.risk_count * block",
                "otherwise":
                    "bands.risk_count * (min(later(blocks(block=ANY).block)) - block)",
            },
                 footnote="The block's width for each risk that is above it, and the rest of the premium of each risk"
                          " within it."),
        ],
    )  # fmt: skip


def _shares(title: str, exhibit: str, bands: str, blocks: str, spread: str, optional: bool = False) -> Exhibit:
    return Exhibit(
        title=title,
        description="Each block's share of premium, times its discount.",
        exhibit=exhibit,
        keys=[BLOCK],
        rows=each(blocks).with_total("block"),
        aliases={"bands": bands, "blocks": blocks, "spread": spread},
        optional=optional,
        lines=[
            Line("1", "premium", "Premium", DOLLARS, "sum(spread.premium)", total="sum(premium)"),
            Line("2", "share", "Share of premium", PERCENT, "premium / sum(spread(block=ANY).premium)"),
            Line("3", "discount", "Discount", PERCENT.places(3), "blocks.discount"),
            Line("4", "weighted_discount", "Weighted discount", PERCENT, "share * discount",
                 total="sum(weighted_discount)"),
        ],
        rules=[
            Rule("given(bands(lower_bound=block).risk_count)", "No size band starts at this block",
                 f"{bands} needs a band from each block's start, even if it is empty."),
            Rule("abs(premium - sum(bands.standard_premium)) <= count(bands.standard_premium)",
                 "The blocks don't add up to the size bands", on="totals"),
            Rule("abs(sum(share) - 1) <= 0.000051 * count(share)", "The shares don't add up to 1", on="totals"),
        ],
    )  # fmt: skip


discount_assumptions = Assumptions.of(PremiumDiscount, "expenses.premium_discount", "Premium discount assumptions")

discount_blocks = _blocks("Proposed discount table", "expenses.premium_discount.blocks")
premium_by_size = _size_bands("Premium by size of risk")
premium_by_discount_block = _distribution(
    "Distribution of premium to discount blocks", "Exhibit IV-A", "premium_by_size", "discount_blocks"
)
discount_block_shares = _shares(
    "Average premium discount",
    "Exhibit IV-B",
    "premium_by_size",
    "discount_blocks",
    "premium_by_discount_block",
)

current_discount_blocks = _blocks("Current discount table", "expenses.premium_discount.current_blocks")
premium_by_current_size = _size_bands("Premium by size of risk, at the current blocks")
premium_by_current_block = _distribution(
    "Distribution of premium to the current blocks",
    "Exhibit IV-C",
    "premium_by_current_size",
    "current_discount_blocks",
    optional=True,
)
current_block_shares = _shares(
    "Average premium discount on the current table",
    "Exhibit IV-D",
    "premium_by_current_size",
    "current_discount_blocks",
    "premium_by_current_block",
    optional=True,
)

premium_discount = Exhibit(
    title="Premium discount provision",
    description="The average discount on intrastate risks, and with the addition for interstate ones.",
    exhibit="Exhibit IV-E",
    assumed="discount_assumptions",
    uses=["current_block_shares", "current_discount_blocks"],
    lines=[
        Line("1", "risk_count", "Risks", COUNT, "sum(premium_by_size.risk_count)"),
        Line("2", "intrastate", "Intrastate premium discount", PERCENT,
             "discount_block_shares(block='total').weighted_discount"),
        Line("3", "interstate", "Interstate premium discount", PERCENT,
             "intrastate + assumed.interstate_addition"),
        Line("4", "current_intrastate", "Intrastate discount on the current table", PERCENT,
             "first(current_block_shares(block='total').weighted_discount, None)", optional=True),
        Line("5", "current_interstate", "Interstate discount on the current table", PERCENT,
             "current_intrastate + assumed.interstate_addition if given(current_intrastate) else None",
             optional=True),
    ],
    rules=[
        Rule("given(current_intrastate) or count(current_discount_blocks.block) == 0",
             "The current discount table is not compared",
             "That needs unit exposures, or premium_by_current_size in inputs/.", "warning"),
    ],
)  # fmt: skip
