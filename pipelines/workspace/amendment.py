"""Makes the folder of a law-only filing from the rates in force, and brings an amendment's effects into next year."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

import tomlkit

from assets import catalog
from assets.financial_calls.on_level import date_in_force
from assets.rating_values.rate_table import RATE_TABLES, expected_loss_rates_of, places_of, rates_of
from assets.reference.benefit_history import is_same_change
from pipelines.build.recalculation import FinishedRun
from pipelines.workspace.next_year import own_rows, rewritten_rows, write_rows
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

_DATE = "effective_date"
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
_BENEFITS = """\
# inputs/benefit_formulas.csv has the formulas that the rates in force allow for. Add a later one to price it.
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
        for table, rows in (*_tables(sheets), *_benefit_tables(sheets, date_in_force(settings))):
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
            f"{_BENEFITS}{tomlkit.dumps({'benefits': settings.at('benefits').model_dump()})}\n"
            if "benefit_formulas" in sheets
            else "",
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


def _benefit_tables(sheets: Sheets, start: date) -> Iterator[tuple[str, list[Row]]]:
    """Yields what prices a new formula: the wages, the weights, and the formulas that the rates already allow for."""
    if formulas := own_rows(catalog.inputs()["benefit_formulas"], sheets):
        latest = {row["injury_type"]: row | {"effective_date": str(start)} for row in formulas}
        yield "benefit_formulas", list(latest.values())
        yield "wage_distribution", own_rows(catalog.inputs()["wage_distribution"], sheets)
        if weights := sheets.get("benefit_weights"):
            yield (
                "benefit_weights",
                [{**weights.keyed(n), "indemnity": weights.value("indemnity", n)} for n in weights.body],
            )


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


def after_amendment(
    name: str, rows: Sequence[Row], annual: Sheets, settings: Settings, sheets: Sheets
) -> list[Row] | None:
    """Returns next year's rows of a table once an amendment is in force, or None if it leaves the table alone.

    `annual` has the sheets of the annual filing, and `sheets` those of the amendment.
    """
    # Next year goes on pricing the formulas itself if the annual filing did.
    is_priced = "benefit_formulas" in annual and "benefit_formulas" in sheets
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
            added = [*_history(sheets, *["typed"] if is_priced else ["typed", "derived"]), *reforms]
            # A typed row would stand in for a derived change of the same month, so that one is typed too.
            derived = [*_history(annual, "derived"), *(_history(sheets, "derived") if is_priced else ())]
            kept = [own for own in derived if any(is_same_change(own[_DATE], row[_DATE]) for row in added)]
            return [*rows, *kept, *added]
        case "benefit_formulas" | "fee_schedule_changes" if is_priced:
            priced = sheets["priced_benefit_changes"].distinct(_DATE) if "priced_benefit_changes" in sheets else []
            table = catalog.inputs()[name]
            own = rewritten_rows(table, settings, sheets) or own_rows(table, sheets)
            keyed = {
                tuple(row[key.name] for key in table.keys): row
                for row in [*rows, *(r for r in own if r[_DATE] in priced)]
            }
            return list(keyed.values())
    return None


def _history(sheets: Sheets, *bases: str) -> list[Row]:
    """Returns a filing's typed or derived changes in benefits, as rows of benefit_levels."""
    if (sheet := sheets.get("benefit_changes")) is None:
        return []
    names = [column.name for column in catalog.inputs()["benefit_levels"].all_columns]
    return [
        {name: sheet.value(name, row) for name in names} for row in sheet.body if sheet.value("basis", row) in bases
    ]


def _amended_pure_premium(row: Row, is_divided: bool, sheets: Sheets) -> float:
    """Brings one of last year's pure premiums to the level of the amended rates."""
    key = ("medical" if _is_medical(row["partition"]) else "indemnity") if is_divided else row["class_code"]
    sheet, column = (sheets["law_effects"], "factor") if is_divided else (sheets["class_law_effects"], "effect")
    factor = sheet.value(column, sheet.index[key,]) * sheets["law_change"].value("multiplier")
    return float(round(row["pure_premium"] * factor, 3))
