insert into findings by name
select 'error' as severity, 'valued before the policy year' as edit,
    format('Carrier {}''s policy year {} had not begun.', servicing_carrier, policy_year) as message,
    'Correct the year or the date.' as advice, $table as "table", servicing_carrier as carrier, source_file as file,
    source_row as "row", 'valuation_date' as "column", valuation_date as value, abs(gross_written_premium) as dollars
from pool_call_records
-- Premium may be booked a little ahead.
where valuation_date < make_date(policy_year - 1, 10, 1);

insert into findings by name
select 'warning' as severity, 'uncollectible above written' as edit,
    format('Carrier {} reports more uncollectible than written for {}.', servicing_carrier, policy_year) as message,
    'Ask the carrier.' as advice, $table as "table", servicing_carrier as carrier, source_file as file,
    source_row as "row", 'uncollectible_premium' as "column", uncollectible_premium::bigint as value,
    uncollectible_premium - gross_written_premium as dollars
from pool_call_records
where uncollectible_premium > gross_written_premium;

insert into findings by name
select 'warning' as severity, 'negative amount' as edit,
    format('Carrier {} reports a negative amount for {}.', servicing_carrier, policy_year) as message,
    'It is used as reported.' as advice, $table as "table", servicing_carrier as carrier, source_file as file,
    source_row as "row", item as "column", amount::bigint as value, -amount as dollars
from (unpivot pool_call_records on gross_written_premium, uncollectible_premium into name item value amount)
where amount < 0;
