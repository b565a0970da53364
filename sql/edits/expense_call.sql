insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'negative amount', format('Carrier {} reports a negative amount for {}.', carrier, calendar_year),
    'It is used as reported.', $table, carrier, source_file, source_row, item, amount::bigint
from (
    unpivot expense_call_records
    on columns(* exclude (source_file, source_row, carrier, calendar_year))
    into name item value amount
)
where amount < 0;
