-- The claims of one accident are limited together, and listed under the first. Grouped claims are each at their average.
create view rated_accidents as
with shared as (
    select source_file, source_row, accident from coded_claims where accident is not null
)
from rated_losses_records anti join shared using (source_file, source_row)
union all by name
select * exclude (accident) replace ((sum(losses) over (partition by accident))::decimal(18, 4) as losses)
from rated_losses_records join shared using (source_file, source_row)
qualify row_number() over (partition by accident order by source_file, source_row) = 1;

create view losses_over_limits_records as
select "interval", source_file, source_row, policy_year, class_code, injury_code, claim_count, losses,
    (losses - greatest(claim_count, 1) * accident_limit)::decimal(18, 4) as losses_above
from rated_accidents join credibility_steps on losses / greatest(claim_count, 1) > accident_limit;

set variable lowest_limit = (select min(accident_limit)::decimal(18, 4) from credibility_steps);

create or replace temp table large_rated_claims as
select greatest(claim_count, 1) as claims, losses
from rated_accidents
where losses > getvariable('lowest_limit');

-- Each claim is added once, to the highest limit that it passes.
create table losses_over_limits as
with limits as (
    select "interval", accident_limit::decimal(18, 4) as accident_limit from credibility_steps
), bands as (
    select passed, sum(claims) as claims, sum(losses) as losses
    from (select *, losses / claims as each from large_rated_claims)
    asof join (select distinct accident_limit as passed from limits) on each > passed
    group by all
)
select "interval", accident_limit::double as accident_limit,
    coalesce(sum(losses - claims * limits.accident_limit), 0)::double as losses_above
from limits left join bands on passed >= limits.accident_limit
group by all
order by all;

select 'losses above the lowest limit', (select max(losses_above) from losses_over_limits),
    sum(greatest(losses - claims * getvariable('lowest_limit'), 0))
from large_rated_claims;
