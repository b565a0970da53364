"""The top of filing.toml. Each study adds its own section to it."""

from datetime import date
from typing import Annotated, Any, Literal, Protocol, Self, TypeVar, runtime_checkable

from pydantic import Field, model_validator

from ratebureau.filing.describing import keys_of
from ratebureau.filing.keys import values_of
from ratebureau.filing.quality_settings import Quality
from ratebureau.filing.reading_settings import Reading
from ratebureau.filing.reasons import NONE, ROW, Reason
from ratebureau.filing.section import NextYear, Section, assumption
from ratebureau.filing.sign_off import SignOff

# Keys that move no figure.
BOOKKEEPING = ("filed", "review", "awaiting", "note", "sign_off")

Wanted = TypeVar("Wanted", bound=Section)


@runtime_checkable
class CrossChecked(Protocol):
    """A section whose values must fit the rest of the file."""

    def check_against(self, settings: "Settings") -> None:
        """Raises ValueError if the section is at odds with the rest of the file."""


class Excusing(Section):
    """A section with keys that some filings need neither to give nor to derive."""

    def excuses(self, name: str, settings: "Settings") -> bool:
        raise NotImplementedError


class Settings(Section):
    format_version: Literal[1] = assumption("Format version", default=1)
    state: Annotated[str, Field(min_length=1)] = assumption("State", example='"DE"')
    effective_date: date = assumption(
        "Filing's effective date",
        "When the proposed rates take effect.",
        example="2027-12-01",
        next_year=NextYear.MOVE_ON,
    )
    note: str = assumption("Note", "Printed on the exhibits.", default="", next_year=NextYear.REVIEW)
    synthetic: bool = assumption("Synthetic data", "Marks every exhibit as made up.", default=False)
    filed: bool = assumption("Filed", "Once it is filed, nothing rebuilds it.", default=False, example="true")
    prior_filing: str | None = assumption(
        "Prior filing",
        "Last year's folder. The extracts are compared with its own.",
        default=None,
        example='"../de-2026"',
    )
    awaiting: list[str] = assumption("Awaiting", "Keys, files and rows that must be there before a run.", default=[])
    review: list[str] = assumption(
        "To review", "Keys and files that were carried over. The exhibits are a draft while it has any.", default=[]
    )
    reasons: list[Reason] = assumption(
        "Reasons", "Why an assumption has its value. Each prints on the page of data and selections.", default=[]
    )
    sign_off: SignOff | None = assumption(
        "Sign-off", "Who prepared the filing, and who reviewed it.", default=None, next_year=NextYear.CLEAR
    )
    reading: Reading = assumption("Reading files", default=Reading())
    quality: Quality = assumption("Checking deliveries", default=Quality())

    def as_stored(self) -> dict[str, Any]:
        return self.model_dump(mode="json", by_alias=True, exclude_none=True)

    def at(self, key: str) -> Any:
        """Returns the value at a dotted key, or None where a section on the way is left out."""
        value: Any = self
        for part in filter(None, key.split(".")):
            value = None if value is None else getattr(value, part)
        return value

    def stored_at(self, key: str) -> Any:
        """Returns the value at a dotted key as a manifest stores it, or "none" if it is left out."""
        value: Any = self.as_stored()
        for part in key.split("."):
            value = value.get(part) if isinstance(value, dict) else None
        return NONE if value is None else value

    def reason_for(self, key: str) -> str | None:
        """Returns the reason that is given for the value that a key now has."""
        given = (own.model_dump(mode="json") for own in self.reasons if own.key == key)
        return next((own["reason"].strip() for own in given if own["value"] in (None, self.stored_at(key))), None)

    def section(self, wanted: type[Wanted]) -> Wanted:
        """Returns a study's own section, which is there whenever its tables are built."""
        return next(value for _, value in self if isinstance(value, wanted))

    @model_validator(mode="after")
    def _sections_fit_together(self) -> Self:
        for own in self.reasons:
            if not own.key.startswith(ROW) and own.key not in keys_of(type(self)):
                raise ValueError(f"there is a reason for {own.key}, which is no key. Correct it")
        unfed: dict[str, list[str]] = {}
        for key, value in values_of(self):
            if isinstance(value, Section) and isinstance(value, CrossChecked):
                value.check_against(self)
            elif value is None and (source := key.declared.fed_by) and self.at(source) is None:
                home = self.at(key.home)
                if not (isinstance(home, Excusing) and home.excuses(key.attribute, self)):
                    unfed.setdefault(source, []).append(key.dotted)
        if unfed:
            ways = (
                f"give {' and '.join(keys)}, or add [{source}] to derive the value" for source, keys in unfed.items()
            )
            raise ValueError("; ".join(ways))
        return self
