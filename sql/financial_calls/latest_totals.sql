-- All carriers, at each policy year's newest valuation.
create view latest_totals_records as
from limited_call
qualify age = max(age) over (partition by policy_year);

create table latest_totals as
select measure, policy_year, age, count(*) as carriers, sum(amount)::double as latest
from latest_totals_records
group by all
order by all;

select 'standard premium', (select sum(latest) from latest_totals where measure = 'standard_premium'),
    sum(standard_premium)
from policy_year_call
where (policy_year, valuation_year) in (select policy_year, max(valuation_year) from policy_year_call group by all);
