"""Lays made-up unit reports out as carriers send them: as tables, or as WCSTAT."""

import polars as pl

from pipelines.synthetic.state import NON_RATABLE, PER_CAPITA, STATE_CODE
from pipelines.synthetic.units import Units
from ratebureau.wcstat.layout import EXPOSURE, FILE_TOTAL, HEADER, LINK, LOSS, UNIT_TOTAL, layout

POLICY = ("carrier", "policy_number", "policy_effective_date")
CREDIT_CODE = "9663"
_UNIT = ("policy", "report", "correction")
_LOSSES = ("incurred_indemnity", "incurred_medical")
_CODES = ("catastrophe_number", "coverage_act", "settlement_code", "fraud_code")
_PAID = {"paid_indemnity": "incurred_indemnity", "paid_medical": "incurred_medical"}
_NAME = 2
_EXPENSE_CONSTANT, _TERRORISM, _SMALL_POLICY = "0900", "9740", 2_000


def as_tables(units: Units) -> dict[str, pl.DataFrame]:
    policies = units.policies.select("policy", *POLICY, "risk_id")
    premium = ("payroll", "manual_premium", "standard_premium", "large_deductible_credit", "risk_id", "coverage_act")
    # Only the smallest policies show their expense constant, so that there are about as many rows as were asked for.
    charges = _statistical_lines(units.exposures).filter(pl.col("total") < _SMALL_POLICY, class_code=_EXPENSE_CONSTANT)
    exposures = pl.concat([units.exposures.drop("policy_effective_date"), charges], how="diagonal_relaxed").sort(
        "policy", maintain_order=True
    )
    claim = (
        "report",
        "correction",
        "claim_number",
        "accident_date",
        "class_code",
        "injury_code",
        *_LOSSES,
        *_CODES,
        "policy_expiration_date",
    )
    return {
        name: rows.join(policies, on="policy", maintain_order="left").select(*POLICY, *columns)
        for name, rows, columns in (
            ("unit_exposures", exposures, ("correction", "class_code", *premium)),
            ("unit_claims", units.claims, claim),
        )
    }


def _statistical_lines(exposures: pl.DataFrame) -> pl.DataFrame:
    """Returns each policy's expense constant and terrorism charge, which are no part of its standard premium."""
    units = exposures.group_by("policy", "correction", maintain_order=True).agg(pl.col("total").first())
    charges = pl.DataFrame({"class_code": [_EXPENSE_CONSTANT, _TERRORISM], "manual_premium": [300, 20]})
    zeros = dict.fromkeys(("payroll", "standard_premium", "large_deductible_credit", "modification", "rate"), 0)
    return units.join(charges, how="cross", maintain_order="left").with_columns(coverage_act=1, **zeros)


def as_wcstat(units: Units) -> tuple[pl.Series, int]:
    """Returns the WCSTAT records, without trailing blanks, and the number of units that they make."""
    exposures, losses = _exposure_records(units), _loss_records(units)
    heads = pl.concat([exposures.select(_UNIT), losses.select(_UNIT)]).unique().sort(_UNIT)
    details = pl.concat([exposures, losses], how="diagonal").with_columns(
        sign=pl.when(update_type="P").then(-1).otherwise(1)
    )
    # A unit's payroll total leaves out persons, and the payroll that a non-ratable element repeats.
    details = details.with_columns(pl.col("payroll") * ~pl.col("class_code").is_in([PER_CAPITA, NON_RATABLE]))
    changes = details.group_by(_UNIT).agg(
        *((pl.col(name) * pl.col("sign")).sum() for name in ("payroll", "claim_count", *_LOSSES)),
        premium=pl.col("total").max(),
        record_count=pl.len() + 3,
        has_exposures=pl.col("payroll").is_not_null().any(),
        has_losses=pl.col("claim_count").is_not_null().any(),
    )
    totals = changes.sort(_UNIT).with_columns(
        pl.col("payroll").cum_sum().over("policy") * pl.col("has_exposures"),
        pl.col("claim_count", *_LOSSES).cum_sum().over("policy") * pl.col("has_losses"),
    )
    correction_type = (
        pl.when(correction=0).then(pl.lit(" "))
        .when(has_exposures=False).then(pl.lit("L"))
        .when(has_losses=False).then(pl.lit("E"))
        .otherwise(pl.lit("M"))
    )  # fmt: skip
    policies = units.policies.select("policy", *POLICY, "risk_id", state=STATE_CODE)
    terms = units.policies.select(
        "policy",
        pl.col("policy_expiration_date").fill_null(pl.col("policy_effective_date").dt.offset_by("1y")),
        three_year_policy=pl.when("is_three_year").then(pl.lit("Y")).otherwise(pl.lit("N")),
    )
    parts = {
        HEADER: totals.select(*_UNIT, correction_type=correction_type).join(terms, on="policy", maintain_order="left"),
        _NAME: heads,
        EXPOSURE: exposures,
        LOSS: losses,
        UNIT_TOTAL: totals,
    }
    lines = [
        rows.join(policies, on="policy", maintain_order="left").pipe(_lines, kind).select(*_UNIT, "line")
        for kind, rows in parts.items()
    ]
    return pl.concat(lines).sort(_UNIT, maintain_order=True)["line"], heads.height


def file_total(records: int, units: int) -> str:
    line = _lines(pl.DataFrame({"record_count": records, "unit_count": units}), FILE_TOTAL)["line"].item()
    return str(line.lstrip().rjust(len(line), "9"))


def _exposure_records(units: Units) -> pl.DataFrame:
    lines = pl.concat([units.exposures, _statistical_lines(units.exposures)], how="diagonal_relaxed")
    lines = lines.with_columns(report=pl.lit(1, pl.Int64))
    common = (*_UNIT, "modification", "total")
    classes = lines.select(
        *common,
        "class_code",
        pl.col("payroll") * pl.when(class_code=PER_CAPITA).then(10).otherwise(1),  # Persons have one implied decimal.
        premium="manual_premium",
        rate=(pl.col("rate") * 1000).round(),
        exposure_act="coverage_act",
    )
    credits = lines.filter(pl.col("large_deductible_credit") > 0).select(
        *common,
        class_code=pl.lit(CREDIT_CODE),
        payroll=0,
        premium="large_deductible_credit",
        rate=0,
        exposure_act=0,
    )
    stated = pl.concat([classes, credits], how="vertical_relaxed")
    return _with_previous(stated, ("class_code", "exposure_act"), ("payroll", "premium"), changed_only=True)


def _loss_records(units: Units) -> pl.DataFrame:
    paid = {name: pl.col(incurred) * pl.col("report") // 6 for name, incurred in _PAID.items()}
    stated = units.claims.drop("policy_expiration_date").with_columns(claim_count=1, **paid)
    return _with_previous(stated, ("claim_number",), (*_LOSSES, *_PAID, "injury_code"), changed_only=False)


def _with_previous(
    stated: pl.DataFrame, key: tuple[str, ...], amounts: tuple[str, ...], changed_only: bool
) -> pl.DataFrame:
    """Puts a P record before each R record that restates another."""
    rows = stated.sort(_UNIT, maintain_order=True).with_columns(
        pl.col(amounts).shift().over("policy", *key).name.prefix("was_")
    )
    if changed_only:
        rows = rows.filter(pl.any_horizontal(pl.col(name).ne_missing(pl.col(f"was_{name}")) for name in amounts))
    previous = rows.drop_nulls(f"was_{amounts[0]}").with_columns(**{name: f"was_{name}" for name in amounts})
    both = [previous.with_columns(update_type=pl.lit("P")), rows.with_columns(update_type=pl.lit("R"))]
    return pl.concat(both).drop(pl.selectors.starts_with("was_"))


def _lines(rows: pl.DataFrame, record_type: int) -> pl.DataFrame:
    rows = rows.with_columns(record_type=record_type)
    places = {**layout()[LINK], **layout().get(record_type, {})}
    pieces, position = [], 1
    for name, (start, end) in sorted(places.items(), key=lambda field: field[1]):
        if name in rows:
            value, width = pl.col(name), end - start + 1
            if rows[name].dtype == pl.Date:
                value = value.dt.to_string("%y%m%d")
            elif rows[name].dtype != pl.String:
                value = value.fill_null(0).cast(pl.Int64).cast(pl.String).str.zfill(width)
            text = value.str.pad_start(width) if name == "claim_number" else value.str.pad_end(width)
            pieces += [pl.lit(" " * (start - position)), text]
            position = end + 1
    if record_type == _NAME:
        pieces.append(pl.lit("SYNTHETIC INSURED"))
    return rows.with_columns(line=pl.concat_str(pieces).str.strip_chars_end())
