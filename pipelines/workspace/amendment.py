"""Makes the folder of a law-only filing from the rates in force, and brings an amendment's effects into next year."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

import tomlkit

from assets import catalog
from assets.financial_calls.on_level import date_in_force
from assets.rating_values.rate_table import RATE_TABLES, expected_loss_rates_of, places_of, rates_of
from pipelines.build.recalculation import FinishedRun
from pipelines.workspace.next_year import own_rows, write_rows
from ratebureau.exhibits.rows import Row
from ratebureau.exhibits.sheet import Sheets
from ratebureau.filing.creating import new_folder, path_between, refuse_inside
from ratebureau.filing.cycle import in_force
from ratebureau.filing.loading import FILE
from ratebureau.filing.settings import Settings
from ratebureau.findings import FilingError
from ratebureau.output.figures import write_csv
from ratebureau.output.privacy import close_to_others
from ratebureau.reading.headers import squeezed

_ABOUT = """\
# A law-only filing: the rates in force, times the effect of a change in the law. It has no new experience.
# Give each new change in benefits as a row of inputs/benefit_levels.csv, or each reform as below.
"""
_REFORM = """\

# Write applies_to = "new_and_renewal" above if the policies in force keep their rates.

# [[amendment.reforms]]
# name = "Fee schedule"
# indemnity = 1.0
# medical = 0.95

"""


def amend(folder: Path, target: Path, effective_date: date) -> Path:
    """Writes the amendment's folder, and returns that of the approved filing that it starts from."""
    filing = catalog.open_filing(in_force(folder))
    name, settings = filing.folder.name, filing.settings
    refuse_inside(target, filing.folder)
    if not settings.at("order"):
        raise FilingError(f"{name} has no order, so its rates are not in force. Run `ratebureau approve` first.")
    if effective_date <= date_in_force(settings):
        raise FilingError(f"The amendment must take effect after {date_in_force(settings)}, when {name} did.")
    with new_folder(target) as draft:
        approved = FinishedRun.open(filing.folder)
        approved.refuse_if_changed()
        sheets = approved.results.sheets
        if not sheets.keys() & RATE_TABLES:
            raise FilingError(f"{name} has no class rates to amend. It needs [class_rates].")
        for table, rows in _tables(sheets):
            write_rows(draft, table, rows)
        close_to_others(draft / "inputs" / "class_weights.csv")
        header = [column.name for column in catalog.inputs()["benefit_levels"].all_columns]
        write_csv(draft / "inputs" / "benefit_levels.csv", header, [])
        text = _settings_text(settings, sheets, effective_date, path_between(target, filing.folder))
        (draft / FILE).write_text(text, encoding="utf-8")
        catalog.open_filing(draft)
    return filing.folder


def _settings_text(settings: Settings, sheets: Sheets, effective_date: date, approved: str) -> str:
    basis = settings.at("indication.basis") or settings.at("amendment.basis") or "rates"
    share = (sheets.get("class_loss_ratio") or sheets["law_change"]).value("loss_cost_share")
    top = {"format_version": 1, "state": settings.state, "effective_date": effective_date}
    amendment = {"filing": approved, "applies_to": "in_force", "basis": basis, "places": places_of(sheets)}
    amendment |= {"loss_cost_share": round(share, 8)} if share and basis == "rates" else {}
    values = own.model_dump(exclude_none=True) if (own := settings.at("rating_values")) else {}
    if (constant := settings.at("expenses.expense_constant.amount")) is not None:
        values.setdefault("expense_constant", constant)
    return "".join(
        [
            _ABOUT,
            tomlkit.dumps(top | ({"synthetic": True} if settings.synthetic else {}) | {"amendment": amendment}),
            _REFORM,
            tomlkit.dumps({"rating_values": values} if values else {}),
        ]
    )


def _tables(sheets: Sheets) -> Iterator[tuple[str, list[Row]]]:
    """Yields the amendment's tables, which hold the rates in force and what they are weighted by."""
    rates = dict(zip(rates_of(sheets).column("class_code"), rates_of(sheets).values["proposed"], strict=True))
    classes = own_rows(catalog.inputs()["classes"], sheets)
    yield "classes", [row | {"rate": rates.get(row["class_code"], row["rate"])} for row in classes]
    yield "class_weights", [_weights(sheets, str(code)) for code in rates]
    if by_year := expected_loss_rates_of(sheets):
        rows: list[Row] = [
            {"class_code": code, "policy_year": year, "expected_loss_rate": rate}
            for year, own in by_year.items()
            for code, rate in own.items()
        ]
        yield "expected_loss_rates", rows


def _weights(sheets: Sheets, code: str) -> Row:
    """Returns a class's latest payroll, and indemnity's share of its pure premium."""

    def figure(table: str, column: str, *key: object) -> float | None:
        sheet = sheets.get(table)
        return sheet.value(column, sheet.index[key]) if sheet and key in sheet.index else None

    if "amended_rates" in sheets:
        payroll, share = (figure("class_weights", column, code) for column in ("payroll", "indemnity_share"))
        indemnity, effect = figure("law_effects", "factor", "indemnity"), figure("class_law_effects", "effect", code)
        share = share and indemnity and effect and share * indemnity / effect
    else:
        classes, year = sheets["classes"], max(sheets["class_years"].distinct("policy_year"))
        scale = figure("class_exposures", "scale", classes.value("industry_group", classes.index[code,]), code)
        payroll = (figure("class_payroll", "payroll", code, year) or 0) * (scale or 0)
        parts = {
            own: figure("class_pure_premiums", "formula", code, own) or 0 for own, _ in sheets["class_partitions"].rows
        }
        medical = [amount for own, amount in parts.items() if _is_medical(own)]
        # Losses that are not divided into indemnity and medical take the state's division.
        is_divided = medical and sum(parts.values())
        share = (
            1 - sum(medical) / sum(parts.values())
            if is_divided
            else figure("projected_loss_ratios", "share", "indemnity")
        )
    return {"class_code": code, "payroll": payroll, "indemnity_share": share and min(round(share, 4), 1)}


def _is_medical(partition: object) -> bool:
    return squeezed(str(partition)) == "medical"


def after_amendment(name: str, rows: Sequence[Row], settings: Settings, sheets: Sheets) -> list[Row] | None:
    """Returns next year's rows of a table once an amendment is in force, or None if it leaves the table alone."""
    rates, law, day = sheets["amended_rates"], sheets["law_change"], str(date_in_force(settings))
    match name:
        case "classes":
            amended = {code: rates.value("proposed", row) for (code,), row in rates.index.items()}
            return [row | {"rate": amended.get(row["class_code"], row["rate"])} for row in rows]
        case "current_pure_premiums":
            is_divided = any(_is_medical(row["partition"]) for row in rows)
            return [row | {"pure_premium": _amended_pure_premium(row, is_divided, sheets)} for row in rows]
        case "rate_levels" if settings.at("order"):
            applies_to = settings.at("amendment.applies_to") if law.value("in_force") != 1 else "new_and_renewal"
            return [*rows, {"effective_date": day, "applies_to": applies_to, "change": settings.at("order.change")}]
        case "benefit_levels":
            reforms: list[Row] = [
                {
                    "effective_date": str(reform.effective_date or settings.effective_date),
                    "applies_to": "in_force",
                    "indemnity_change": round(reform.indemnity - 1, 10),
                    "medical_change": round(reform.medical - 1, 10),
                }
                for reform in settings.at("amendment.reforms")
            ]
            return [*rows, *own_rows(catalog.inputs()[name], sheets), *reforms]
    return None


def _amended_pure_premium(row: Row, is_divided: bool, sheets: Sheets) -> float:
    """Brings one of last year's pure premiums to the level of the amended rates."""
    key = ("medical" if _is_medical(row["partition"]) else "indemnity") if is_divided else row["class_code"]
    sheet, column = (sheets["law_effects"], "factor") if is_divided else (sheets["class_law_effects"], "effect")
    factor = sheet.value(column, sheet.index[key,]) * sheets["law_change"].value("multiplier")
    return float(round(row["pure_premium"] * factor, 3))
