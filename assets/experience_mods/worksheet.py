"""Lays out one risk's payroll, claims and arithmetic."""

from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal, localcontext

from assets.experience_mods.finding_risks import RatedRisk, Record, period_of
from ratebureau.output.results import Results
from ratebureau.printing import exact
from ratebureau.reports.statement import Part, Statement

_NOT_RATED = "not rated"


def worksheet_for(results: Results, risk: RatedRisk) -> Statement:
    with localcontext(prec=60):
        return Statement(
            title=f"Experience rating worksheet for risk {risk.rating['risk']}",
            context=f"{results.title}; {period_of(results)}",
            marks=results.marks,
            result=f"Modification: {risk.rating['mod']:.3f}",
            parts=[_payroll(risk.payroll), _claims(risk), _arithmetic(results, risk.rating)],
            footer="Confidential: this worksheet holds an employer's and claimants' records.",
        )


def _dollars(amount: Decimal | int, places: int | None = None) -> str:
    """Writes an amount in dollars, with cents only where it has any."""
    places = (2 if amount % 1 else 0) if places is None else places
    return f"{Decimal(amount).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP):,f}"


def _factor(value: Decimal, least_places: int) -> str:
    return f"{value:.{max(least_places, -int(value.normalize().as_tuple().exponent))}f}"


def _total(records: list[Record], column: str, places: int | None = None) -> str:
    return _dollars(sum(record[column] or 0 for record in records if record["experience_rated"]), places)


def _payroll(records: list[Record]) -> Part:
    rows = [
        [
            *(str(record[name]) for name in ("carrier", "policy_number", "policy_effective_date", "class_code")),
            _dollars(record["manual_premium"]),
            _dollars(record["payroll"]),
            *_expected(record),
        ]
        for record in records
    ]
    sums = [
        _total(records, "manual_premium"),
        _total(records, "payroll"),
        "",
        "",
        _total(records, "expected_losses", 2),
    ]
    return Part(
        "Payroll and expected losses",
        ["Carrier", "Policy", "Effective", "Class"],
        ["Manual premium", "Payroll", "Year of the rate", "Rate", "Expected losses"],
        rows,
        ["Rated classes", "", "", "", *sums],
        "Expected losses are payroll / 100 × the expected loss rate of that year. A class that is rated by the person "
        "shows persons, and its rate is for one. Only the total is rounded.",
    )


def _expected(record: Record) -> list[str]:
    if (rate := record["expected_loss_rate"]) is None:
        return ["", "", "" if record["experience_rated"] else _NOT_RATED]
    return [str(record["table_a_year"]), _factor(rate, 2), _dollars(record["expected_losses"], 2)]


def _claims(risk: RatedRisk) -> Part:
    if not risk.claims:
        return Part("Claims", note="The risk has no claims in the period.")
    rows = [
        [
            record["carrier"],
            record["policy_number"],
            _claim_name(record),
            str(record["accident_date"] or record["policy_year"]),
            record["class_code"],
            record["injury_code"],
            str(record["report"]),
            _dollars(record["incurred_losses"]),
            _dollars(record["limited_losses"]) if record["experience_rated"] else _why_left_out(record),
        ]
        for record in risk.claims
    ]
    grouped = any(record["claim_count"] > 1 for record in risk.claims)
    return Part(
        "Claims",
        ["Carrier", "Policy", "Claim", "Accident", "Class", "Injury"],
        ["Report", "Incurred", "Limited"],
        rows,
        ["Claims that count", *[""] * 6, _total(risk.claims, "incurred_losses"), _total(risk.claims, "limited_losses")],
        f"Each claim is held to the accident limit of {_dollars(risk.rating['accident_limit'])}."
        + " Grouped claims have it once for each." * grouped
        + " The claims of one accident share it." * any(record["accident"] for record in risk.claims),
    )


def _claim_name(record: Record) -> str:
    if record["accident"]:
        return f"{record['claim_number']} (accident {record['catastrophe_number']})"
    count = int(record["claim_count"])
    return f"{record['claim_number']}" + f" ({count:,} claims)" * (count > 1)


def _why_left_out(record: Record) -> str:
    if record["left_out"] == "catastrophe":
        return f"catastrophe {record['catastrophe_number']}"
    return str(record["left_out"] or _NOT_RATED).replace("_", "-")


def _arithmetic(results: Results, rating: Record) -> Part:
    rows = [[f"({number})", *line] for number, line in enumerate(_steps(results, rating), 1)]
    return Part("The modification", ["", "Line", "From"], ["Figure"], rows[:-1], rows[-1], is_headed=False)


def _steps(results: Results, rating: Record) -> Iterator[tuple[str, str, str]]:
    plan = results.sheets["mod_plan"]
    expected, limited = rating["expected_losses"], rating["limited_losses"]
    credibility, charge = rating["credibility"], rating["limit_charge"]
    e, ap, c = _dollars(expected), _dollars(limited), _factor(credibility, 3)
    terms = [limited * credibility, expected * credibility * charge, expected * (1 - credibility)]
    point = _dollars(exact(plan.value("eligibility_premium")))
    yield "Manual premium", f"eligible from {point}", _dollars(rating["manual_premium"])
    yield "Expected losses, E", "the total above, in dollars", e
    yield "Credibility, C", "Table B, for that E", c
    yield "Limit charge, L", "Table B", _factor(charge, 3)
    yield "Accident limit", "Table B", _dollars(rating["accident_limit"])
    yield "Limited losses, Ap", "the total above", ap
    yield "Ap × C", f"{ap} × {c}", _dollars(terms[0], 2)
    yield "E × C × L", f"{e} × {c} × {_factor(charge, 3)}", _dollars(terms[1], 2)
    yield "E × (1 − C)", f"{e} × {_factor(1 - credibility, 3)}", _dollars(terms[2], 2)
    yield "Weighted losses", "(7) + (8) + (9), before rounding", _dollars(sum(terms), 2)
    if rating["maximum_mod"] is None:
        yield "Modification", "(10) / (2)", f"{rating['mod']:.3f}"
        return
    base, per_dollar = exact(plan.value("maximum_base")), exact(plan.value("maximum_per_dollar"))
    maximum = f"{_factor(base, 2)} + {_factor(per_dollar, 0)} × {e}" if per_dollar else "the plan's"
    yield "Modification by formula", "(10) / (2)", f"{rating['formula_mod']:.3f}"
    yield "Maximum modification", maximum, f"{rating['maximum_mod']:.3f}"
    yield "Modification", "the lesser of (11) and (12)", f"{rating['mod']:.3f}"
