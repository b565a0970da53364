create or replace temp view claims_with_limits as
select large_claims.*, coalesce(loss_limits.loss_limit, call_loss_limit.loss_limit) as loss_limit
from large_claims left join loss_limits using (policy_year) left join call_loss_limit on true;

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select distinct 'error', 'missing row',
    format('Policy year {} has large claims, and financial_calls.loss_limit has no limit for it.', policy_year),
    'Add the year, or give one limit for all years.', 'limited_call', '', 'filing.toml', null::bigint, '', ''
from claims_with_limits
where loss_limit is null and exists (from loss_limits);

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'limit with no large claims', 'A loss limit is given, and there are no large claims to limit.',
    'Add inputs/large_claims.', 'limited_call', '', 'filing.toml', null, '', ''
where (exists (from loss_limits) or exists (from call_loss_limit)) and not exists (from large_claims);

-- Paid and incurred are limited separately at each valuation. A claim's excess comes off pro rata:
-- indemnity's part in whole dollars, and medical takes the rest.
create or replace temp table excess_losses as
with claims as (
    select carrier, policy_year, valuation_year, loss_limit, unnest(['paid', 'incurred']) as basis,
        unnest([paid_indemnity, incurred_indemnity]) as indemnity,
        unnest([paid_indemnity + paid_medical, incurred_indemnity + incurred_medical]) as losses
    from claims_with_limits
), over_the_limit as (
    select *, losses - loss_limit as excess, round(excess * indemnity / losses) as indemnity_excess
    from claims
    where losses > loss_limit
)
select carrier, policy_year, valuation_year, unnest([basis || '_indemnity', basis || '_medical']) as measure,
    unnest([sum(indemnity_excess), sum(excess - indemnity_excess)])::decimal(18, 4) as excess
from over_the_limit
group by carrier, policy_year, valuation_year, basis;

create table limited_call as
select source_file, source_row, carrier, measure, policy_year, 12 * (valuation_year - policy_year + 1) as age,
    reported, coalesce(excess, 0) as excess, reported - coalesce(excess, 0) as amount
from (
    unpivot policy_year_call
    on standard_premium, paid_indemnity, paid_medical, incurred_indemnity, incurred_medical, indemnity_claims
    into name measure value reported
)
left join excess_losses using (carrier, policy_year, valuation_year, measure);

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'excess above reported losses',
    format('Carrier {}''s large claims of {} exceed the limit by more than all it reports.', carrier, policy_year),
    'Ask the carrier.', 'limited_call', carrier, source_file, source_row, measure, reported::bigint
from limited_call
where excess > 0 and amount < 0;

select 'incurred losses before limiting',
    (select sum(amount + excess) from limited_call where measure like 'incurred%'),
    sum(incurred_indemnity + incurred_medical)
from policy_year_call;
