"""The rows of the class exhibits. A row of one class table that has no match in another is refused, never dropped."""

from collections.abc import Container, Iterable, Iterator

from assets.class_rates.settings import PARTITIONS
from assets.reference.tables import codes_of
from ratebureau.exhibits.rows import Row
from ratebureau.exhibits.sheet import Sheet
from ratebureau.filing.loading import FILE
from ratebureau.findings import FilingError, Finding, suggest
from ratebureau.reading.headers import squeezed

ALL_CLASSES = "all"
_MOST_NAMED = 20


def _fault(sheet: Sheet, row: int, column: str, edit: str, message: str, advice: str) -> Finding:
    file, number = sheet.places[row] if sheet.places else ("", None)
    return Finding("error", edit, message, advice, sheet.name, "", file, number, column, str(sheet.value(column, row)))


def _refuse(faults: Iterable[Finding]) -> None:
    if found := list(faults):
        more = f"And {len(found) - _MOST_NAMED:,} more like those."
        rest = [Finding("error", found[-1].edit, more, table=found[-1].table)] if len(found) > _MOST_NAMED else []
        raise FilingError(*found[:_MOST_NAMED], *rest)


def _strangers(sheet: Sheet | None, column: str, known: Container[object]) -> Iterator[tuple[Sheet, int]]:
    """Yields the first row of each value in a column that is not among the known ones."""
    if sheet:
        values = sheet.column(column)
        yield from ((sheet, values.index(value)) for value in dict.fromkeys(values) if value not in known)


def _unknown_classes(classes: Sheet, *sheets: Sheet | None) -> Iterator[Finding]:
    advice, known = "Correct the code, or add the class to inputs/classes.", codes(classes)
    for sheet, row in (found for each in sheets for found in _strangers(each, "class_code", known)):
        yield _fault(sheet, row, "class_code", "unknown class", "This class is not in the classes table.", advice)


def loaded_classes(classes: Sheet, rate_loadings: Sheet) -> list[Row]:
    """Lists the rows of the credit programs, and refuses one whose class is unknown."""
    advice = "Correct the code, or leave it blank for all classes."
    _refuse(
        _fault(sheet, row, "class_code", "unknown class", "This class is not in the classes table.", advice)
        for sheet, row in _strangers(rate_loadings, "class_code", {ALL_CLASSES, *codes(classes)})
    )
    return list(map(rate_loadings.keyed, rate_loadings.body))


def period(class_payroll: Sheet, class_period: Sheet) -> list[Row]:
    years = class_payroll.distinct("policy_year")
    return [{"policy_year": year} for year in years if year > max(years) - class_period.value("years")]


def grouped_classes(classes: Sheet, class_payroll: Sheet, selected_class_rates: Sheet | None) -> list[Row]:
    advice = "Give its rate, or leave the cell blank for a new class."
    priced = _priced_rows(classes)
    zeros = (row for row in priced if classes.value("rate", row) == 0)
    _refuse(_fault(classes, row, "rate", "zero rate", "No change can be made to a rate of 0.", advice) for row in zeros)
    _refuse(_unknown_classes(classes, class_payroll, selected_class_rates))
    return [{"industry_group": classes.value("industry_group", row), **classes.keyed(row)} for row in priced]


def _priced_rows(classes: Sheet) -> list[int]:
    return [classes.index[code,] for code in codes_of(classes, "rated", "non_ratable")]


def priced_classes(classes: Sheet) -> list[Row]:
    """Lists the classes that get a rate. Statistical codes, federal classes and individually rated ones don't."""
    return list(map(classes.keyed, _priced_rows(classes)))


def priced_groups(classes: Sheet) -> list[Row]:
    groups = dict.fromkeys(classes.value("industry_group", row) for row in _priced_rows(classes))
    return [{"industry_group": group} for group in groups]


def codes(sheet: Sheet | None) -> set[str]:
    return set(sheet.distinct("class_code")) if sheet else set()


def rated_codes(classes: Sheet) -> set[str]:
    """Returns the codes of the classes that have a current rate. Any other class is new."""
    return {classes.value("class_code", row) for row in _priced_rows(classes) if classes.value("rate", row) is not None}


def rated_classes(classes: Sheet, class_exposures: Sheet) -> list[Row]:
    rated = rated_codes(classes)
    return [{"industry_group": group, "class_code": code} for group, code in class_exposures.rows if code in rated]


def partitions(
    classes: Sheet,
    class_losses: Sheet,
    underlying_pure_premiums: Sheet | None,
    class_years: Sheet,
    class_period: Sheet,
    class_standards: Sheet,
) -> list[Row]:
    """Lists each partition of the losses with its name in filing.toml, and refuses rows that don't match."""
    is_supplied = class_losses.origin == "supplied"
    names = class_losses.distinct("partition") if is_supplied else PARTITIONS[class_period.value("partitions")]
    standards = {squeezed(name): name for name in class_standards.distinct("partition")}
    years = class_years.distinct("policy_year")
    message, advice = "class_payroll has no payroll in this year.", "Add the year's payroll, or remove its losses."
    _refuse(_unknown_classes(classes, class_losses, underlying_pure_premiums))
    _refuse(
        _fault(sheet, row, "policy_year", "losses with no payroll", message, advice)
        for sheet, row in _strangers(class_losses, "policy_year", years)
        if sheet.value("policy_year", row) > max(years) - class_period.value("years")
    )
    if lacking := [name for name in names if squeezed(name) not in standards]:
        message = f"class_rates.full_credibility has no standard for {' or '.join(lacking)}."
        advice = f"The losses are divided into {', '.join(names)}: give one for each"
        advice += "." if is_supplied else ", or change class_rates.partitions."
        raise FilingError(Finding("error", "missing value", message, advice, file=FILE))
    _refuse(
        _other_partition(sheet, row, names) for sheet, row in _strangers(underlying_pure_premiums, "partition", names)
    )
    return [{"partition": name, "standard": standards[squeezed(name)]} for name in names]


def _other_partition(underlying: Sheet, row: int, names: Iterable[str]) -> Finding:
    name = underlying.value("partition", row)
    message = f"There are pure premiums for the partition {name}, and the losses have no such partition."
    advice = f"{suggest(name, names)} If it had no losses, give it a row of 0 in class_losses."
    if underlying.origin != "supplied":
        advice = "Divide inputs/current_pure_premiums as the losses are, or remove it to start from the current rates."
    return _fault(underlying, row, "partition", "unknown partition", message, advice)


def unlisted_classes(
    classes: Sheet, underlying_pure_premiums: Sheet | None, current_pure_premiums: Sheet | None
) -> list[Row]:
    """Lists the classes with no underlying pure premium yet. A supplied table has all classes, or only new ones."""
    listed, carried = codes(underlying_pure_premiums), codes(current_pure_premiums)
    rated = rated_codes(classes)
    unlisted = [row for row in _priced_rows(classes) if classes.value("class_code", row) not in listed]
    is_whole = underlying_pure_premiums and underlying_pure_premiums.origin == "supplied" and listed & rated
    known = rated | carried
    new = "This class is new, as it has no current rate, and it has no underlying pure premium."
    left_out = "underlying_pure_premiums has other classes that have rates, and not this one."
    advice = "Add a row for each of its partitions to inputs/underlying_pure_premiums."
    _refuse(
        _fault(classes, row, "class_code", "no underlying pure premium", new if is_new else left_out, advice)
        for row in unlisted
        if (is_new := classes.value("class_code", row) not in known) or is_whole
    )
    return [{"industry_group": classes.value("industry_group", row), **classes.keyed(row)} for row in unlisted]


def on_current_rates(
    classes: Sheet, underlying_pure_premiums: Sheet | None, current_pure_premiums: Sheet | None
) -> list[Row]:
    """Lists the classes that start from their current rate, as they have no pure premium, given or last year's."""
    rows = unlisted_classes(classes, underlying_pure_premiums, current_pure_premiums)
    carried = codes(current_pure_premiums)
    return [row for row in rows if row["class_code"] not in carried]


def groups_with_underlying_levels(
    classes: Sheet, underlying_pure_premiums: Sheet | None, current_pure_premiums: Sheet | None, class_loss_ratio: Sheet
) -> list[Row]:
    if on_current_rates(classes, underlying_pure_premiums, current_pure_premiums) and not class_loss_ratio.value(
        "loss_ratio"
    ):
        message = "The filing has no permissible loss ratio, to tell how much of a current rate is for losses."
        advice = "Add [expenses.loading] or [indication], or supply inputs/underlying_pure_premiums for every class."
        raise FilingError(Finding("error", "no underlying pure premium", message, advice, file=FILE))
    return priced_groups(classes)


def unit_partitions(class_period: Sheet) -> list[Row]:
    return [{"partition": name} for name in PARTITIONS[class_period.value("partitions")]]
