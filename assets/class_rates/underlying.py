"""Underlying pure premiums: last year's, or else the loss part of the current rate, on the proposed level."""

from assets.class_rates import matching
from assets.class_rates.inputs import CLASS, PARTITION, PURE_PREMIUM
from assets.evidence import Derivation
from assets.indication.inputs import GROUP
from ratebureau.columns import AMOUNT, DOLLARS, LABEL, RATIO, SHARE, Column
from ratebureau.exhibits.rows import Row, each, found_by
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Line, Rule
from ratebureau.reading.headers import squeezed

_CARRIED = {
    "count(current_pure_premiums(partition=ANY).class_code) > 0":
        "current_pure_premiums.pure_premium * class_rate_targets(industry_group=classes.industry_group).level",
}  # fmt: skip
_EACH_PARTITION = "A class needs a pure premium for each partition of the losses."
_FROM_THE_RATE = (
    "last year's pure premium × the change in level (Exhibit C-1)",
    "the current rate × proposed losses per dollar of it × the partition's share of the industry group's losses",
)

GROUP_LOSSES = Line(
    "1", "losses", "Adjusted losses", DOLLARS,
    "sum(row.losses for row in class_losses if row.policy_year >= min(class_years.policy_year)"
    " and given(class_exposures(class_code=row.class_code).class_code))",
    total="sum(losses)", footnote="the losses of the industry group's classes over the period",
)  # fmt: skip
LOSS_SHARE = Line(
    "2", "share", "Share of the group's losses", SHARE,
    "losses / this(partition='total').losses if this(partition='total').losses > 0"
    " else this(industry_group='total').losses / this(industry_group='total', partition='total').losses",
    advice="The years of class experience have no losses at all. Check the claims, or class_losses.",
                  footnote=("(1) over its total for the industry group",
                            "the state's share, as the group has no losses"),
)  # fmt: skip


def _derivable(
    classes: Sheet,
    current_pure_premiums: Sheet | None,
    unit_loss_shares: Sheet | None,
    class_loss_ratio: Sheet,
    class_standards: Sheet,
) -> list[Row]:
    priced = {row["class_code"] for row in matching.priced_classes(classes)}
    carried = [key for key in current_pure_premiums.rows if key[0] in priced] if current_pure_premiums else []
    split = unit_loss_shares.distinct("partition") if unit_loss_shares and class_loss_ratio.value("loss_ratio") else []
    if not set(map(squeezed, split)) <= set(map(squeezed, class_standards.distinct("partition"))):
        split = []  # Supplied losses are divided in another way than the records are.
    others = matching.rated_codes(classes) - {code for code, _ in carried}
    keys = [*carried, *((code, partition) for code in others for partition in split)]
    return [{"class_code": code, "partition": partition} for code, partition in keys]


underlying_pure_premiums = Derivation(
    title="Underlying pure premiums",
    description="Last year's pure premiums, or else the loss part of the current rate, on the proposed level.",
    keys=[CLASS, PARTITION],
    across="partition",
    rows=found_by(_derivable),
    uses=["current_pure_premiums", "unit_loss_shares"],
    omitted_when_empty=True,
    printed=False,
    lines=[
        Line("", "pure_premium", "Underlying pure premium", PURE_PREMIUM, {
            **_CARRIED,
            "otherwise":
                "classes.rate * class_rate_targets(industry_group=classes.industry_group).loss_part"
                " * unit_loss_shares(industry_group=classes.industry_group).share",
        }, advice=_EACH_PARTITION, footnote=_FROM_THE_RATE),
    ],
)  # fmt: skip

class_partitions = Exhibit(
    title="Partitions",
    description="The parts that losses are divided into, each with its standard for full credibility.",
    keys=[PARTITION, Column("standard", "Name in filing.toml", LABEL)],
    rows=found_by(matching.partitions),
    uses=["underlying_pure_premiums"],
    printed=False,
    lines=[
        Line("", "full_credibility", "Expected losses for full credibility", AMOUNT,
             "class_standards(partition=standard).full_credibility"),
    ],
)  # fmt: skip


# The two tables below serve the classes that have no underlying pure premium. That table can't read class_losses,
# whose test correction reads it.
_PARTITIONS = each("class_partitions", "partition")

class_loss_shares = Exhibit(
    title="Division of the current rates",
    description="A class with no underlying pure premium takes the loss part of its current rate, divided as its "
    "industry group's losses are.",
    exhibit="Exhibit C-7",
    keys=[GROUP, PARTITION],
    across="partition",
    rows=(found_by(matching.on_current_rates) * _PARTITIONS).with_total("partition").with_total("industry_group"),
    uses=["underlying_pure_premiums", "current_pure_premiums"],
    omitted_when_empty=True,
    lines=[
        GROUP_LOSSES,
        LOSS_SHARE,
        Line("3", "premium", "Premium at current rates", DOLLARS, {},
             total="sum(own.payroll * first(classes(class_code=own.class_code).rate, 0) for own in class_exposures)"
                   " / 100 if partition == 'total' and industry_group != 'total' else None",
             optional=True, footnote="payroll of the period / 100 × current rate, summed over the group's classes"),
        Line("4", "factor", "Pure premium per dollar of current rate", RATIO,
             "share * first(class_rate_targets.loss_part,"
             " this(partition='total').losses / this(partition='total').premium)",
             advice="The industry group has no payroll. Supply inputs/underlying_pure_premiums."),
    ],
    rules=[
        Rule("given(class_loss_ratio.loss_ratio)", "The filing has no permissible loss ratio",
             "The loss part of a current rate is taken to be its industry group's own loss ratio.", "note", once=True),
    ],
)  # fmt: skip

unlisted_pure_premiums = Exhibit(
    title="Other underlying pure premiums",
    description="Those of the classes that underlying_pure_premiums lacks.",
    keys=[CLASS, PARTITION],
    across="partition",
    rows=found_by(matching.unlisted_classes) * _PARTITIONS,
    uses=["underlying_pure_premiums", "current_pure_premiums", "class_loss_shares"],
    omitted_when_empty=True,
    printed=False,
    lines=[
        Line("", "pure_premium", "Underlying pure premium", PURE_PREMIUM, {
            **_CARRIED,
            "otherwise": "classes.rate * class_loss_shares(industry_group=classes.industry_group).factor",
        }, advice=_EACH_PARTITION, footnote=_FROM_THE_RATE),
    ],
)  # fmt: skip
