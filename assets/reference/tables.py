"""What several studies share: the filing's date, and the tables of classes and carriers."""

from ratebureau.columns import (
    AMOUNT,
    CARRIER,
    CLASS_CODE,
    DATE,
    FLAG,
    HAZARD_GROUP,
    INDUSTRY_GROUP,
    POLICY_YEAR,
    RATIO,
    Column,
)
from ratebureau.exhibits.sheet import Sheets
from ratebureau.exhibits.tables import Assumptions, Input
from ratebureau.filing.settings import Settings

filing_dates = Assumptions(
    title="Filing date",
    description="The date on which the proposed rates take effect.",
    section="",
    columns=[Column("effective_date", "The filing's effective date", DATE)],
)

classes = Input(
    title="Classes",
    description="Each class's industry group and hazard group, and whether it is experience rated.",
    keys=[Column("class_code", "Class", CLASS_CODE)],
    columns=[
        Column("industry_group", "Industry group", INDUSTRY_GROUP),
        Column("hazard_group", "Hazard group", HAZARD_GROUP),
        Column("experience_rated", "Experience rated", FLAG),
        Column("rate", "Rate", RATIO.places(2), optional=True),
    ],
    carried=True,
    current={"rate": "class_rates.proposed"},
)

carriers = Input(
    title="Carriers",
    description="The carriers that report, and which are stock agency or Schedule Y companies.",
    keys=[Column("carrier", "Carrier", CARRIER)],
    columns=[Column("stock_agency", "Stock agency", FLAG), Column("schedule_y", "Schedule Y", FLAG)],
    carried=True,
)


def _next_unit_year(settings: Settings, sheets: Sheets) -> int | None:
    latest = settings.at("unit_statistical.latest_policy_year")
    return latest + 1 if latest and "major_thresholds" in sheets else None


major_thresholds = Input(
    title="Major claim thresholds",
    description="The incurred indemnity from which a permanent partial claim is major.",
    keys=[POLICY_YEAR],
    columns=[Column("threshold", "Threshold", AMOUNT)],
    usual={"threshold": (5_000, 2_000_000)},
    awaits=_next_unit_year,
    carried=True,
)
