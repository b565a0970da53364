insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'uncollectible above written',
    format('Carrier {} reports more uncollectible than written for {}.', servicing_carrier, policy_year),
    'Ask the carrier.', $table, servicing_carrier, source_file, source_row,
    'uncollectible_premium', uncollectible_premium::bigint
from pool_call_records
where uncollectible_premium > gross_written_premium;

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'negative amount',
    format('Carrier {} reports a negative amount for {}.', servicing_carrier, policy_year),
    'It is used as reported.', $table, servicing_carrier, source_file, source_row, item, amount::bigint
from (unpivot pool_call_records on gross_written_premium, uncollectible_premium into name item value amount)
where amount < 0;
