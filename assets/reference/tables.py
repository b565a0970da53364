"""What several studies share: the filing's date, and the tables of classes and carriers."""

from ratebureau.columns import (
    AMOUNT,
    CARRIER,
    CLASS_CODE,
    DATE,
    FLAG,
    HAZARD_GROUP,
    INDUSTRY_GROUP,
    LABEL,
    POLICY_YEAR,
    RATIO,
    TEXT,
    Column,
)
from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.exhibits.tables import Assumptions, Input, Rule
from ratebureau.filing.settings import Settings

filing_dates = Assumptions(
    title="Filing date",
    description="The date on which the proposed rates take effect.",
    section="",
    columns=[Column("effective_date", "The filing's effective date", DATE)],
)

_KINDS = LABEL.only("rated", "non_ratable", "statistical", "federal", "individual")
_BASES = LABEL.only("payroll", "per_capita", "other")
CLASS_KIND = Column("kind", "Kind of class", _KINDS, optional=True, default="rated")
EXPOSURE_BASIS = Column("exposure_basis", "Exposure basis", _BASES, optional=True, default="payroll")
# The expense constant, the two premium discounts and the terrorism charge.
STATISTICAL_CODES = ("0900", "0063", "0064", "9740")


def codes_of(classes: Sheet, *kinds: str) -> list[str]:
    """Lists the codes of the classes of these kinds. A national statistical code is none, whatever its row says."""
    pairs = zip(classes.column("class_code"), classes.values["kind"], strict=True)
    return [str(code) for code, kind in pairs if kind in kinds and code not in STATISTICAL_CODES]


classes = Input(
    title="Classes",
    description="Each class's industry group and hazard group, and whether it is experience rated. Its rate is for "
    "$100 of payroll, or for one unit of another exposure basis.",
    keys=[Column("class_code", "Class", CLASS_CODE)],
    columns=[
        Column("industry_group", "Industry group", INDUSTRY_GROUP),
        Column("hazard_group", "Hazard group", HAZARD_GROUP),
        Column("experience_rated", "Experience rated", FLAG),
        Column("rate", "Rate", RATIO.places(2), optional=True),
        CLASS_KIND,
        EXPOSURE_BASIS,
        Column("name", "Name", TEXT, optional=True),
    ],
    rules=[
        Rule("kind != 'non_ratable' or not experience_rated", "A non-ratable element can't be experience rated",
             "Write N for experience_rated."),
    ],
    carried=True,
    current={"rate": "class_rates.proposed"},
)  # fmt: skip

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
    is_selection=True,
    carried=True,
)
