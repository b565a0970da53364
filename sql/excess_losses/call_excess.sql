create view call_excess_records as
select policy_year, age, source_file, source_row, carrier, measure, amount + excess as losses, excess
from limited_call
where measure like 'incurred%'
qualify age = max(age) over (partition by policy_year);

create table call_excess as
with years as (
    select policy_year, age, sum(losses)::double as losses, sum(excess)::double as excess
    from call_excess_records
    group by all
), passing as (
    select policy_year, 12 * (valuation_year - policy_year + 1) as age, count(*) as claims
    from large_claims left join loss_limits using (policy_year) left join call_loss_limit on true
    where incurred_indemnity + incurred_medical > coalesce(loss_limits.loss_limit, call_loss_limit.loss_limit)
    group by all
)
select policy_year, age, coalesce(claims, 0) as claims, losses, excess
from years left join passing using (policy_year, age)
order by all;
