"""The [sign_off] section of filing.toml."""

import datetime
from typing import Annotated

from pydantic import Field

from ratebureau.filing.section import Section, assumption


class Signature(Section):
    name: Annotated[str, Field(pattern=r"\S")] = assumption("Name")
    date: datetime.date = assumption("Date")
    hash: str | None = assumption(
        "Hash", "That of the inputs and settings that were signed, as the cover prints it.", default=None
    )


class SignOff(Section):
    preparer: Signature | None = assumption("Prepared by", default=None)
    reviewer: Signature | None = assumption("Reviewed by", default=None)
