insert into findings by name
select 'error' as severity, 'valued before the policy year' as edit,
    format('Carrier {}''s policy year {} had not begun.', carrier, policy_year) as message,
    'Correct one of the two years.' as advice, $table as "table", carrier, source_file as file, source_row as "row",
    'valuation_year' as "column", valuation_year as value, abs(incurred_indemnity + incurred_medical) as dollars
from policy_year_call_records
where valuation_year < policy_year;

-- Merged carriers' rows are added up.
create or replace temp table call_amounts as
select carrier, policy_year, valuation_year, measure, sum(amount) as amount,
    min((source_file, source_row))[1] as file, min((source_file, source_row))[2] as "row"
from (
    unpivot policy_year_call_records
    on standard_premium, paid_indemnity, paid_medical, incurred_indemnity, incurred_medical, indemnity_claims
    into name measure value amount
)
group by all;

insert into findings by name
select 'warning' as severity, 'paid above incurred' as edit,
    format('Carrier {}''s {} paid losses are above its incurred, {:,}.', carrier, policy_year, incurred.amount::bigint)
        as message,
    'Ask the carrier.' as advice, $table as "table", carrier, paid.file, paid."row", paid.measure as "column",
    paid.amount::bigint as value, paid.amount - incurred.amount as dollars
from call_amounts as paid join call_amounts as incurred using (carrier, policy_year, valuation_year)
where paid.measure like 'paid%' and incurred.measure = replace(paid.measure, 'paid', 'incurred')
    and paid.amount > incurred.amount;

insert into findings by name
select 'warning' as severity, 'negative amount' as edit,
    format('Carrier {} reports a negative amount for {}.', carrier, policy_year) as message,
    'It is used as reported.' as advice, $table as "table", carrier, file, "row", measure as "column",
    amount::bigint as value, -amount as dollars
from call_amounts
where amount < 0;

-- A carrier that enters or runs off has such years. What is at stake is the lesser premium on either side.
insert into findings by name
with years as (
    select carrier, policy_year, bool_and(amount = 0) as is_empty, min((file, "row")) as place,
        max(amount) filter (measure = 'standard_premium') as premium
    from call_amounts
    group by all
)
select 'warning' as severity, 'year of zeros' as edit,
    format('Carrier {} reports nothing but zeros for {}.', carrier, policy_year) as message,
    'They are used as zeros.' as advice, $table as "table", carrier, place[1] as file, place[2] as "row",
    greatest(0, least(lag(premium) over by_year, lead(premium) over by_year)) as dollars
from years
window by_year as (partition by carrier order by policy_year)
qualify is_empty;

-- A policy year is still being written and earned until 24 months. A small carrier swings with one claim, so a swing
-- warns only when it also moves all carriers' amount. Only a carrier's three largest warn.
insert into findings by name
with swings as (
    select carrier, policy_year, measure, after.file, after."row", before.amount as was, after.amount as now,
        after.valuation_year, abs(now - was) as dollars,
        sum(abs(was)) over (partition by policy_year, measure, after.valuation_year) as market
    from call_amounts as before join call_amounts as after using (carrier, policy_year, measure)
    where after.valuation_year = before.valuation_year + 1 and before.valuation_year > policy_year
)
select if(dollars >= $material_share * market and row_number() over (
        partition by carrier, dollars >= $material_share * market order by dollars desc, file, "row", measure
    ) <= 3, 'warning', 'note') as severity, 'large swing' as edit,
    format('Carrier {}''s {} amount moved from {:,} in one year, by {:.1f}% of all carriers'' amount.',
        carrier, policy_year, was::bigint, 100 * dollars::double / greatest(market, 1)) as message,
    'Ask the carrier, or raise quality.large_swing.' as advice, $table as "table", carrier, file, "row",
    measure as "column", now::bigint as value, dollars
from swings
where (measure not like 'paid%' or now < was) and dollars > greatest($large_swing * abs(was), $material_amount);

insert into findings by name
select 'warning' as severity, 'unknown excluded carrier' as edit,
    format('financial_calls.exclude_carriers names {}, which is not in the call.', carrier) as message,
    'Correct the code.' as advice, $table as "table", 'filing.toml' as file
from excluded_carriers anti join raw_policy_year_call using (carrier) anti join carrier_successors using (carrier);
