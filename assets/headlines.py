"""The figures that a reader wants first."""

from collections.abc import Iterator, Mapping

from ratebureau.columns import PERCENT
from ratebureau.exhibits.display import as_change, show, show_cell, show_row
from ratebureau.exhibits.sheet import Sheet
from ratebureau.output.results import Headline

CHANGE, SHARE, AS_PRINTED = "change", "share", "as printed"

# Table, column, label and form. A label with {} stands for each row; any other, for the row named.
HEADLINES: tuple[tuple[str, str, str, str, tuple[str, ...]], ...] = (
    ("rate_level_changes", "residual_indicated", "Residual market rates, indicated", CHANGE, ()),
    ("rate_level_changes", "residual_compromise", "Residual market rates, after compromise", CHANGE, ()),
    ("rate_level_changes", "voluntary_indicated", "Voluntary loss costs, indicated", CHANGE, ()),
    ("rate_level_changes", "voluntary_compromise", "Voluntary loss costs, after compromise", CHANGE, ()),
    ("trend_fits", "selected", "Annual trend: {}", AS_PRINTED, ()),
    ("expense_provisions", "provision", "Production expense", SHARE, ("production",)),
    ("expense_provisions", "provision", "General expense", SHARE, ("general",)),
    ("lae_ratios", "lae_to_gross", "Loss adjustment expense", SHARE, ("average",)),
    ("premium_discount", "interstate", "Premium discount", SHARE, ()),
    ("uncollectible_provision", "selected", "Uncollectible premium", SHARE, ()),
    ("expense_loading", "permissible_loss_ratio", "Permissible loss ratio", SHARE, ()),
    ("collectible_premium_ratios", "ratio", "Collectible premium ratio", AS_PRINTED, ("total", "total")),
    ("experience_rating_parameters", "k", "Credibility constant K", AS_PRINTED, ()),
    ("experience_rating_parameters", "self_rating_point", "Self-rating point", AS_PRINTED, ()),
    ("experience_rating_parameters", "selected_accident_limit", "Accident limit", AS_PRINTED, ()),
    ("hazard_group_relativities", "selected", "Relativity of hazard group {}", AS_PRINTED, ()),
    ("loss_elimination_ratios", "premium_credit", "Credit for a ${} deductible", SHARE, ()),
)
# For a filing of financial calls alone.
_WITHOUT_STUDIES = (("call_loss_ratios", "loss_ratio", "Loss and LAE ratio: {}", AS_PRINTED, ()),)


def headlines(sheets: Mapping[str, Sheet]) -> list[Headline]:
    return list(_found(sheets, HEADLINES)) or list(_found(sheets, _WITHOUT_STUDIES))


def _found(
    sheets: Mapping[str, Sheet], wanted: tuple[tuple[str, str, str, str, tuple[str, ...]], ...]
) -> Iterator[Headline]:
    for table, column, label, form, key in wanted:
        if sheet := sheets.get(table):
            every = [row for row in range(len(sheet.rows)) if not sheet.is_total(row)]
            for row in every if "{}" in label else [sheet.index[key]]:
                value = sheet.value(column, row)
                places = max(3, sheet.headings[column].kind.decimals)
                texts = {CHANGE: as_change(value), SHARE: show(PERCENT, value, places)}
                text = texts.get(form) or show_cell(sheet, column, row)
                yield Headline(
                    label.replace("{}", show_row(sheet, row)), text, value, table, row, column, form == CHANGE
                )
