insert into findings by name
select 'warning' as severity, 'negative amount' as edit,
    format('Carrier {} reports a negative amount for {}.', carrier, calendar_year) as message,
    'It is used as reported.' as advice, $table as "table", carrier, source_file as file, source_row as "row",
    item as "column", amount::bigint as value, -amount as dollars
from (
    unpivot expense_call_records
    on columns(* exclude (source_file, source_row, carrier, reported_carrier, calendar_year))
    into name item value amount
)
where amount < 0;
