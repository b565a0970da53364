"""The section of filing.toml that says how deliveries are checked."""

from typing import Annotated

from pydantic import Field

from ratebureau import columns
from ratebureau.filing.section import Amount, Limit, NextYear, PartShare, Positive, Section, Share, assumption

Words = Annotated[str, Field(pattern=r"\S")]


class Accepted(Section):
    """A warning that the actuary knows of. It must match every key that is given."""

    finding: Words = assumption("Finding", "The kind of warning, as the column `edit` of findings.csv has it.")
    reason: Words = assumption("Reason", "Why it is accepted. It is printed with the warning.")
    carrier: str | int | None = assumption("Carrier", "Only this carrier's warnings.", default=None)
    table: str | None = assumption("Table", "Only those about this table or extract.", default=None)
    file: str | None = assumption("File", "Only those in this file. `*` stands for any text.", default=None)
    row: int | None = assumption("Row", "Only those in this row of the file.", default=None)
    column: str | None = assumption("Column", "Only those in this column.", default=None)
    containing: str | None = assumption(
        "Words", "Only those whose message has this text, such as a year.", default=None
    )


class Quality(Section):
    set_aside_share: PartShare = assumption(
        "Share of records that may be set aside",
        "Faulty records up to this share of an extract are left out, and do not stop the filing.",
        default=0.0,
    )
    material_change: Positive = assumption(
        "Material change", "A total that moves by this share, and by the material amount, warns.", default=0.10
    )
    material_effect: Share = assumption(
        "Material effect",
        "Changes to an extract are material if together they move the rates by this much: 0.005 is half a point.",
        default=0.005,
    )
    material_amount: Amount = assumption(
        "Material amount", "A change or a doubt of fewer dollars than this does not warn.", default=10_000
    )
    material_share: Share = assumption(
        "Material share",
        "A doubt about a carrier's call that is under this share of all carriers' amount is only a note.",
        default=0.01,
    )
    large_swing: Positive = assumption(
        "Large swing", "How far a carrier's amount in the call may move in a year, as a share.", default=0.50
    )
    premium_tolerance: Positive = assumption(
        "Premium tolerance", "How far a carrier's unit premium may be from its call premium, as a share.", default=0.25
    )
    minimum_rows: Annotated[int, Field(ge=0), columns.COUNT] = assumption(
        "Fewest records", "An extract with fewer records warns.", default=1
    )
    largest_empty_share: Share = assumption(
        "Largest share of empty records", "Of a carrier's unit records of a year, those with no amount.", default=0.25
    )
    largest_claim: Limit = assumption("Largest claim", "A claim above this warns.", default=25_000_000)
    largest_loss_ratio: Positive = assumption(
        "Largest loss ratio", "Of one carrier and policy year, in the policy year call.", default=3.0
    )
    largest_expense_ratio: Positive = assumption(
        "Largest expense ratio", "Of one carrier and calendar year, in the expense call.", default=0.60
    )
    largest_uncollectible_share: Share = assumption(
        "Largest uncollectible share", "Of one servicing carrier's written premium of a policy year.", default=0.25
    )
    accepted: list[Accepted] = assumption(
        "Accepted warnings",
        "Known warnings, each with a reason that is printed. An error can't be accepted.",
        default=[],
        next_year=NextYear.REVIEW,
    )
