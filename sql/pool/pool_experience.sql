-- Amounts are cumulative, so only each servicing carrier's newest valuation counts.
create view pool_experience_records as
from pool_call
qualify valuation_date = max(valuation_date) over (partition by servicing_carrier, policy_year);

create table pool_experience as
select policy_year, sum(gross_written_premium)::double as gross_written_premium,
    sum(uncollectible_premium)::double as uncollectible_premium
from pool_experience_records
group by all
order by all;

select 'written premium', (select sum(gross_written_premium) from pool_experience), sum(newest)
from (
    select arg_max(gross_written_premium, valuation_date) as newest
    from pool_call
    group by servicing_carrier, policy_year
);
