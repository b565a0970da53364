"""Shows a table's Pandera schema on its asset's page."""

from collections.abc import Iterator, Mapping, Sequence
from math import isfinite

import dagster as dg
import pandera.polars as pa

from checks.schemas import schema_of
from ratebureau.exhibits.tables import Table


def table_schema(table: Table, lineage: Mapping[str, Sequence[dg.TableColumnDep]]) -> dg.TableSchema:
    """Turns the schema that a table is validated against into Dagster's: types, blanks, ranges and the unique key."""
    schema = schema_of(table)
    key = list(schema.unique or ())
    columns = [_column(name, column, key, lineage.get(name, ())) for name, column in schema.columns.items()]
    return dg.TableSchema(columns, dg.TableConstraints([f"unique key ({', '.join(key)})"] if key else []))


def _column(name: str, column: pa.Column, key: Sequence[str], reads: Sequence[dg.TableColumnDep]) -> dg.TableColumn:
    """Describes one column. Its rules and lineage are in the description too, as the asset's overview shows no more."""
    rules = ["part of the unique key"] if name in key and len(key) > 1 else []
    rules += [words for check in column.checks for words in _in_words(check)]
    constraints = dg.TableColumnConstraints(nullable=column.nullable, unique=key == [name], other=rules)
    said = ["May be blank" if column.nullable else "Required", *(["unique"] if constraints.unique else []), *rules]
    description = f"{column.description}. {', '.join(said)}."
    if named := dict.fromkeys(f"`{read.asset_key.to_user_string()}.{read.column_name}`" for read in reads):
        description += f" From {', '.join(named)}."
    return dg.TableColumn(name, str(column.dtype), description, constraints)


def _in_words(check: pa.Check) -> Iterator[str]:
    """Words one of Pandera's checks of a column."""
    given = check.statistics or {}
    if check.name == "isin":
        yield f"one of {' / '.join(map(str, given['allowed_values']))}"
    elif check.name == "in_range":
        low, high = given["min_value"], given["max_value"]
        if isfinite(low):
            yield f"{'at least' if given['include_min'] else 'above'} {low:g}"
        yield f"at most {high:g}" if isfinite(high) else "finite"
    else:
        yield str(check.name)
