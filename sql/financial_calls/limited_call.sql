-- The call has no accident dates. An exclusion holds for each policy year whose accidents may be within its dates.
create view excluded_catastrophe_losses as
select catastrophe_call.*, reason
from catastrophe_call join catastrophe_rulings using (catastrophe_number)
where treatment = 'exclude' and policy_year between year(first_day) - 1 and year(last_day);

insert into findings by name
select 'error' as severity, 'catastrophe with no ruling' as edit,
    format('The catastrophe call has catastrophe {}, and inputs/catastrophes does not say whether to count it.',
        catastrophe_number) as message,
    'Add a row with the columns catastrophe_number, treatment and reason. The treatment is exclude or include.' as advice,
    'limited_call' as "table", min(source_file) as file, 'catastrophe_number' as "column", catastrophe_number as value
from catastrophe_call anti join catastrophe_rulings using (catastrophe_number)
group by catastrophe_number;

-- A large claim of an excluded catastrophe comes off whole with it, so it has no excess.
create or replace temp view claims_with_limits as
select large_claims.*, coalesce(loss_limits.loss_limit, call_loss_limit.loss_limit) as loss_limit
from large_claims
anti join excluded_catastrophe_losses using (carrier, policy_year, valuation_year, catastrophe_number)
left join loss_limits using (policy_year) left join call_loss_limit on true;

insert into findings by name
select 'error' as severity, 'missing row' as edit,
    format('Policy year {} has large claims, and financial_calls.loss_limit has no limit for it.', policy_year) as message,
    'Add the year, or give one limit for all years.' as advice, 'limited_call' as "table", 'filing.toml' as file
from claims_with_limits
where loss_limit is null and exists (from loss_limits)
group by all;

insert into findings by name
with limits as (
    select min(loss_limit) as loss_limit from (select loss_limit from loss_limits union select loss_limit from call_loss_limit)
), losses as (
    select sum(latest) as losses
    from (
        select arg_max(incurred_indemnity + incurred_medical, valuation_year) as latest
        from policy_year_call
        group by carrier, policy_year
    )
)
-- A small state may well have none.
select if($is_delivered and losses < 1000 * loss_limit, 'note', 'warning') as severity,
    'limit with no large claims' as edit, 'A loss limit is given, and there are no large claims to limit.' as message,
    'Add them to inputs/large_claims.' as advice, 'limited_call' as "table", 'filing.toml' as file
from limits, losses
where loss_limit is not null and not exists (from large_claims);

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
    reported, coalesce(catastrophes, 0) as catastrophes, coalesce(excess, 0) as excess,
    reported - coalesce(catastrophes, 0) - coalesce(excess, 0) as amount
from (
    unpivot policy_year_call
    on standard_premium, paid_indemnity, paid_medical, incurred_indemnity, incurred_medical, indemnity_claims
    into name measure value reported
)
left join (
    select carrier, policy_year, valuation_year, measure, sum(own)::decimal(18, 4) as catastrophes
    from (
        unpivot excluded_catastrophe_losses
        on paid_indemnity, paid_medical, incurred_indemnity, incurred_medical, indemnity_claims into name measure value own
    )
    group by all
) using (carrier, policy_year, valuation_year, measure)
left join excess_losses using (carrier, policy_year, valuation_year, measure);

-- A carrier's cells most likely share one cause, so only the one that is furthest out is named.
insert into findings by name
select 'error' as severity, 'catastrophe above reported losses' as edit,
    format('Carrier {}''s catastrophes of {} come to more than all it reports.', carrier, policy_year)
        || if(count(*) over own > 1, format(' So it is in {} of its cells.', count(*) over own), '') as message,
    'The policy year call must include the losses that the catastrophe call gives.' as advice, 'limited_call' as "table",
    carrier, source_file as file, source_row as "row", measure as "column", reported::bigint as value,
    catastrophes - reported as dollars
from limited_call
where catastrophes > greatest(reported, 0)
window own as (partition by carrier)
qualify row_number() over (own order by catastrophes - reported desc, policy_year, age, measure) = 1;

insert into findings by name
select 'warning' as severity, 'excess above reported losses' as edit,
    format('Carrier {}''s large claims of {} exceed the limit by more than all it reports.', carrier, policy_year)
        as message,
    'Ask the carrier.' as advice, 'limited_call' as "table", carrier, source_file as file, source_row as "row",
    measure as "column", reported::bigint as value, -amount as dollars
from limited_call
where excess > 0 and amount < 0 and catastrophes <= reported;

select 'incurred losses before limiting',
    (select sum(amount + catastrophes + excess) from limited_call where measure like 'incurred%'),
    sum(incurred_indemnity + incurred_medical)
from policy_year_call;
