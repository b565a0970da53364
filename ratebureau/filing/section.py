"""What every section of filing.toml has in common."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

Share = Annotated[float, Field(ge=0, le=1)]
PartShare = Annotated[float, Field(ge=0, lt=1)]
Positive = Annotated[float, Field(gt=0)]
Amount = Annotated[float, Field(ge=0)]
Change = Annotated[float, Field(gt=-1, lt=1)]
Years = Annotated[int, Field(ge=1, le=100)]
Year = Annotated[int, Field(ge=1900, le=2200)]


class Section(BaseModel):
    # Strict, or `true` and "7" would pass as numbers.
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)
