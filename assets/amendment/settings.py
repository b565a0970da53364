"""The [amendment] section of filing.toml."""

from typing import Literal

from assets.class_rates.settings import Places
from assets.indication.settings import Basis, Reform
from ratebureau.filing.section import LossRatio, Section, assumption
from ratebureau.filing.settings import Settings


class Amendment(Section):
    filing: str | None = assumption("Approved folder", "The filing whose rates are amended.", default=None)
    reforms: list[Reform] = assumption(
        "Reforms", "Changes in the law that take effect with the amendment.", default=[], cause="Reforms"
    )
    applies_to: Literal["in_force", "new_and_renewal"] = assumption(
        "Applies to", "Whether policies in force are repriced too, or only new and renewal ones."
    )
    basis: Basis = assumption("Basis", "That of the approved filing.", default="rates")
    loss_cost_share: LossRatio | None = assumption(
        "Loss cost share", "Loss costs as a share of the rates in force, with any surcharge offset.", default=None
    )
    places: Places = assumption("Decimal places of a rate", default=2)

    def check_against(self, settings: Settings) -> None:
        """Raises ValueError if the amendment is mixed with a filing of new experience."""
        if mixed := [f"[{name}]" for name in ("indication", "class_rates") if settings.at(name)]:
            raise ValueError(
                f"an amendment has no new experience, so take out {' and '.join(mixed)}. "
                "Write its reforms as [[amendment.reforms]]"
            )
