"""How a key of filing.toml is declared. All that the product says and does about it follows from that."""

from dataclasses import dataclass
from enum import Enum
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field
from pydantic_core import PydanticUndefined

from ratebureau import columns
from ratebureau.columns import Kind

# Each has its range, and the kind that it prints as unless its declaration gives another.
Share = Annotated[float, Field(ge=0, le=1), columns.SHARE]
PartShare = Annotated[float, Field(ge=0, lt=1), columns.SHARE]
Positive = Annotated[float, Field(gt=0), columns.FACTOR]
Amount = Annotated[float, Field(ge=0), columns.AMOUNT]
Limit = Annotated[float, Field(gt=0), columns.AMOUNT]
LossRatio = Annotated[float, Field(gt=0, le=2), columns.FACTOR]
Change = Annotated[float, Field(gt=-1, lt=1), columns.CHANGE]
Years = Annotated[int, Field(ge=1, le=100), columns.SETTING]
Year = Annotated[int, Field(ge=1900, le=2200), columns.YEAR]

# Usual ranges.
NEAR_ONE = (0.5, 1.5)
SMALL_CHANGE = (-0.3, 0.3)
LARGE_CLAIM = (10_000, 50_000_000)


class NextYear(Enum):
    """What rolling forward does with a key. The values are the manual's words."""

    KEEP = "stays"
    REVIEW = "stays, for review"
    MOVE_ON = "moves on a year"
    MOVE_ON_AND_REVIEW = "moves on a year, for review"
    REVIEW_AND_EXTEND = "stays, for review; given by year, it awaits the new one"
    AWAIT = "is awaited"
    CLEAR = "is cleared"


@dataclass(frozen=True)
class Assumption:
    label: str  # As exhibits and forms print it.
    about: str = ""  # A sentence or two for the manual and the template.
    kind: Kind | None = None
    example: str = ""  # As TOML. A key with one is in the template of a new filing.
    next_year: NextYear = NextYear.KEEP
    # Next year it holds this year's value of another key, or a result named as `table.column`.
    current_of: str = ""
    usual: tuple[float, float] | None = None  # Outside these, it may be on another basis.
    fed_by: str = ""  # The section that derives it when it is left out. Without that, it is needed.
    cause: str = ""  # What `diff` puts a change in it down to. Left out, that of the key that holds it.


def assumption(
    label: str,
    about: str = "",
    *,
    default: object = PydanticUndefined,
    key: str | None = None,
    kind: Kind | None = None,
    example: str = "",
    next_year: NextYear = NextYear.KEEP,
    current_of: str = "",
    usual: tuple[float, float] | None = None,
    fed_by: str = "",
    cause: str = "",
) -> Any:
    """Declares a key of filing.toml.

    With no default, it is needed. `key` is its name in the file, where Python can't use that name.
    """
    field: Any = Field(None if fed_by else default, alias=key)
    field.metadata.append(Assumption(label, about, kind, example, next_year, current_of, usual, fed_by, cause))
    return field


class Section(BaseModel):
    # Strict, or `true` and "7" would pass as numbers.
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)
