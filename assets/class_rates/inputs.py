"""What the class rates start from."""

from collections.abc import Iterator
from typing import Any

from assets.class_rates.settings import ClassRates
from assets.indication.inputs import GROUP
from ratebureau.columns import AMOUNT, CHANGE, CLASS_CODE, DOLLARS, FACTOR, POLICY_YEAR, RATIO, TEXT, Column, Kind
from ratebureau.exhibits.tables import Assumptions, Given, Input
from ratebureau.filing.keys import single_values
from ratebureau.filing.section import SMALL_CHANGE
from ratebureau.filing.settings import Settings

CLASS = Column("class_code", "Class", CLASS_CODE)
PARTITION = Column("partition", "Partition", Kind("label", known=("serious", "non_serious", "indemnity", "medical")))
PURE_PREMIUM = RATIO.places(3)
RATE = RATIO.places(2)
_KEYS = {key.attribute: key for key in single_values(ClassRates)}


def _assumptions(title: str, description: str, *names: str) -> Assumptions:
    usual = {name: bounds for name in names if (bounds := _KEYS[name].declared.usual)}
    columns = [_KEYS[name].column for name in names]
    return Assumptions(title=title, description=description, section="class_rates", columns=columns, usual=usual)


# Apart from those below, so that a change in one of these sums no records again.
class_rate_assumptions = _assumptions(
    "Class rate assumptions",
    "How far a class's own experience may move its rate.",
    "credibility_power",
    "swing",
    "places",
)

class_period = _assumptions(
    "Class experience",
    "The years that count, and how unit records are summed for them.",
    "years",
    "claim_limit",
    "partitions",
)


def _standards(settings: Settings) -> Iterator[dict[str, Any]]:
    for name, losses in settings.section(ClassRates).full_credibility.items():
        yield {"partition": name, "full_credibility": Given(losses, f"class_rates.full_credibility.{name}")}


class_standards = Assumptions(
    title="Standards for full credibility",
    description="The expected losses at which a class's own experience stands alone.",
    section="class_rates",
    keys=[PARTITION],
    columns=[Column("full_credibility", "Expected losses for full credibility", AMOUNT)],
    rows=_standards,
)

class_payroll = Input(
    title="Payroll by class",
    description="In dollars, not hundreds. A class with no row for a year has no payroll in it.",
    keys=[CLASS, POLICY_YEAR],
    across="policy_year",
    columns=[Column("payroll", "Payroll", DOLLARS)],
)

class_losses = Input(
    title="Losses by class",
    description="At ultimate, and on the proposed benefit and trend level. A row that is left out has no losses.",
    keys=[CLASS, POLICY_YEAR, PARTITION],
    across="partition",
    columns=[Column("losses", "Adjusted losses", DOLLARS)],
)

underlying_pure_premiums = Input(
    title="Underlying pure premiums",
    description="The losses per $100 of payroll that a class is expected to have, on the proposed level.",
    keys=[CLASS, PARTITION],
    across="partition",
    columns=[Column("pure_premium", "Underlying pure premium", PURE_PREMIUM)],
)

current_pure_premiums = Input(
    title="Current pure premiums",
    description="Last year's formula pure premiums, on the level of the current rates.",
    keys=[CLASS, PARTITION],
    across="partition",
    columns=[Column("pure_premium", "Current pure premium", PURE_PREMIUM)],
    optional=True,
    carried=True,
    current={"pure_premium": "class_pure_premiums.formula"},
)

industry_group_targets = Input(
    title="Industry group targets",
    description="The change that each industry group's rates are balanced to: 0.05 for a rise of 5%.",
    keys=[GROUP],
    columns=[Column("change", "Target change", CHANGE)],
    usual={"change": SMALL_CHANGE},
)

selected_class_rates = Input(
    title="Selected class rates",
    description="The actuary's selections, which override the formula and the swing limits.",
    keys=[CLASS],
    columns=[Column("rate", "Selected rate", FACTOR.places(2)), Column("reason", "Reason", TEXT, optional=True)],
    optional=True,
    carried=True,
)
