"""What a column holds: its type, its printed digits and the values that are possible."""

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

TOTAL = "total"
AVERAGE = "average"
RESERVED = (TOTAL, AVERAGE)

ValueType = Literal["text", "code", "label", "flag", "date", "integer", "number"]


class Limit(NamedTuple):
    """One end of a range. `test(value, bound)` holds for a possible value, whether a number or a Polars expression."""

    test: Callable[[Any, float], Any]
    bound: float
    words: str  # They end a sentence about a value that fails the test.


@dataclass(frozen=True)
class Kind:
    """The type, digits and range of a column's values.

    Text is kept as typed, a code regains its leading zeros, and a label matches in any case.
    """

    type: ValueType
    decimals: int = 0
    style: Literal["plain", "grouped", "dollars", "percent"] = "plain"
    minimum: float | None = None
    above: float | None = None
    maximum: float | None = None
    additive: bool = False  # A total row is the sum of the others.
    width: int = 0  # A code of digits alone is padded with zeros to this.
    lettered: bool = False  # Counting runs on from 9 with A, as report levels do.
    fixed: bool = False  # It decides which rows an exhibit has or reads, so a workbook can't follow a change.
    known: tuple[str, ...] = ()  # Usual labels, in their usual spelling and order. Others are welcome.
    # A label's or a code's only values, in printed order, each with its other spellings.
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)

    @property
    def numeric(self) -> bool:
        return self.type in ("integer", "number")

    @property
    def limits(self) -> list[Limit]:
        """Lists the ends of the range. The readers and the schemas all take it from here."""
        ends = (
            (operator.ge, self.minimum, "can't be negative" if self.minimum == 0 else "can't be below {:g}"),
            (operator.gt, self.above, "must be above {:g}"),
            (operator.le, self.maximum, "can't be above {:g}"),
        )
        return [Limit(test, bound, words.format(bound)) for test, bound, words in ends if bound is not None]

    def out_of_range(self, value: float) -> str:
        """Says what is wrong with a value, as the end of a sentence, or returns nothing."""
        return next((limit.words for limit in self.limits if not limit.test(value, limit.bound)), "")

    def places(self, decimals: int) -> "Kind":
        return replace(self, decimals=decimals)

    def only(self, *names: str) -> "Kind":
        return replace(self, choices={name: self.choices.get(name, ()) for name in names})


TEXT = Kind("text")
VERBATIM = Kind("text", fixed=True)  # Kept to the last character, even a trailing ".0".
LABEL = Kind("label")
FLAG = Kind("flag")
DATE = Kind("date")
YEAR = Kind("integer", minimum=1900, maximum=2200)
WHOLE = Kind("integer", minimum=0)
SETTING = Kind("integer", minimum=0, fixed=True)
BOUND = Kind("integer", style="dollars", minimum=0)
COUNT = Kind("integer", style="grouped", minimum=0, additive=True)
DOLLARS = Kind("number", style="dollars", minimum=0, additive=True)
SIGNED_DOLLARS = Kind("number", style="dollars", additive=True)
AMOUNT = Kind("number", style="dollars", minimum=0)  # Dollars that don't add up: an average, a limit.
NUMBER = Kind("number", 4)
RATIO = Kind("number", 4, minimum=0)
WEIGHT = Kind("number", style="grouped", minimum=0, additive=True)  # A count or a weight that need not be whole.
FACTOR = Kind("number", 4, above=0)
SHARE = Kind("number", 4, minimum=0, maximum=1)
PERCENT = Kind("number", 4, "percent", minimum=0, maximum=1)
CHANGE = Kind("number", 4, "percent", above=-1)

HAZARD_GROUP = Kind("label", known=(*"ABCDEFGH", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X"))
INDUSTRY_GROUP = Kind("label", known=("manufacturing", "contracting", "office", "services", "other"))
CARRIER = Kind("code", width=5)
CLASS_CODE = Kind("code", width=4)
INJURY_CODE = Kind("code", width=2)
INJURY_TYPE = Kind(
    "label",
    choices={
        "death": ("Fatal",),
        "permanent_total": ("P.T.",),
        "major": ("Major permanent partial",),
        "minor": ("Minor permanent partial",),
        "temporary_total": ("T.T.",),
        "medical_only": ("Med. Only", "Medical"),
    },
)
INJURY_GROUP = Kind(
    "label",
    choices={
        "death": ("Fatal",),
        "permanent_total_major": ("P.T./Major",),
        "minor": (),
        "temporary_total": ("T.T.",),
        "minor_temporary_total": ("Minor/T.T.", "T.T./Minor"),
    },
)
MEASURE = Kind("label").only(
    "standard_premium",
    "paid_indemnity",
    "paid_medical",
    "incurred_indemnity",
    "incurred_medical",
    "indemnity_claims",
)


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    kind: Kind
    optional: bool = False  # A cell may be blank, and a file may leave the column out.
    default: str | None = None  # What a blank in an optional column means.


POLICY_YEAR = Column("policy_year", "Policy year", YEAR)
