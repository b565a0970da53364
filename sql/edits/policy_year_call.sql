insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'error', 'valued before the policy year', format('Policy year {} had not begun.', policy_year),
    'Correct one of the two years.', $table, carrier, source_file, source_row, 'valuation_year', valuation_year
from policy_year_call_records
where valuation_year < policy_year;

create or replace temp view call_amounts as
unpivot policy_year_call_records
on standard_premium, paid_indemnity, paid_medical, incurred_indemnity, incurred_medical, indemnity_claims
into name measure value amount;

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'paid above incurred',
    format('Carrier {}''s {} paid losses are above its incurred, {:,}.', carrier, policy_year, incurred.amount::bigint),
    'Ask the carrier.', $table, carrier, source_file, source_row, paid.measure, paid.amount::bigint
from call_amounts as paid
join (select source_file, source_row, measure, amount from call_amounts) as incurred using (source_file, source_row)
where paid.measure like 'paid%' and incurred.measure = replace(paid.measure, 'paid', 'incurred')
    and paid.amount > incurred.amount;

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'negative amount', format('Carrier {} reports a negative amount for {}.', carrier, policy_year),
    'It is used as reported.', $table, carrier, source_file, source_row, measure, amount::bigint
from call_amounts
where amount < 0;

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'year of zeros', format('Carrier {} reports nothing but zeros for {}.', carrier, policy_year),
    'They are used as zeros.', $table, carrier,
    min((source_file, source_row))[1], min((source_file, source_row))[2], '', ''
from call_amounts
group by carrier, policy_year
having bool_and(amount = 0);

-- A policy year is still being written and earned until 24 months.
insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'large swing',
    format('Carrier {}''s {} amount moved from {:,} in one year.', carrier, policy_year, before.amount::bigint),
    'Ask the carrier, or raise quality.large_swing.',
    $table, carrier, after.source_file, after.source_row, measure, after.amount::bigint
from call_amounts as before join call_amounts as after using (carrier, policy_year, measure)
where after.valuation_year = before.valuation_year + 1 and before.valuation_year > policy_year
    and (measure not like 'paid%' or after.amount < before.amount)
    and abs(after.amount - before.amount) > greatest($large_swing * abs(before.amount), $material_amount);

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
with valuations as (select distinct policy_year, valuation_year from policy_year_call_records),
reported as (
    select carrier, policy_year, min(valuation_year) as first, min(source_file) as file
    from policy_year_call_records
    group by all
)
select 'warning', 'missing valuation',
    format('Carrier {} has no {} valuation of policy year {}.', carrier, valuation_year, policy_year),
    'It is left out of each figure that needs that valuation.', $table, carrier, file, null, '', ''
from reported join valuations using (policy_year)
anti join policy_year_call_records using (carrier, policy_year, valuation_year);

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'unknown excluded carrier',
    format('financial_calls.exclude_carriers names {}, which is not in the call.', carrier),
    'Correct the code.', $table, '', 'filing.toml', null, '', ''
from excluded_carriers anti join raw_policy_year_call using (carrier);
