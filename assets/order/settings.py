"""The [order] section of filing.toml."""

from datetime import date

from ratebureau.filing.section import SMALL_CHANGE, Change, Section, assumption
from ratebureau.filing.settings import Settings

_MOST_DAYS_MOVED = 364


class Order(Section):
    change: Change = assumption(
        "Ordered change",
        "The overall change in rates, or in loss costs if only those are filed: `-0.02` for a cut of 2%.",
        usual=SMALL_CHANGE,
    )
    loss_cost_change: Change | None = assumption(
        "Ordered change in loss costs",
        "Left out, loss costs keep the share of the rate that was filed.",
        default=None,
        usual=SMALL_CHANGE,
    )
    effective_date: date | None = assumption(
        "Ordered effective date", "When the rates take effect. The indication keeps the filed date.", default=None
    )
    reference: str | None = assumption("Reference", "The order's number or docket.", default=None)
    filing: str | None = assumption("Filed folder", "The filing that the order decides.", default=None)
    filed_change: Change | None = assumption("Filed change", "As the filed output gave it.", default=None)
    filed_loss_cost_change: Change | None = assumption("Filed change in loss costs", "The same.", default=None)

    def check_against(self, settings: Settings) -> None:
        """Raises ValueError if the filing has nothing that the order could decide, or their dates are far apart."""
        if not any(map(settings.at, ("indication", "class_rates", "amendment"))):
            raise ValueError("an order needs a change in rates: the filing has no [indication] and no [class_rates]")
        if self.effective_date and abs((self.effective_date - settings.effective_date).days) > _MOST_DAYS_MOVED:
            raise ValueError(
                f"the order's date, {self.effective_date}, is a year or more from the filing's, "
                f"{settings.effective_date}. Correct it"
            )
        has_both = settings.at("indication.basis") == "rates" or settings.at("amendment.loss_cost_share")
        if self.loss_cost_change is not None and not has_both:
            raise ValueError("the filing has only one overall change, so leave the order's change in loss costs out")
