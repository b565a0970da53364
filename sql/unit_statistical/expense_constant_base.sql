create view expense_constant_base_records as
select year(policy_effective_date) as manual_year, *
from latest_policies semi join (from carriers where stock_agency) using (carrier);

create table expense_constant_base as
select (select latest_policy_year from unit_assumptions) as manual_year, count(*) as policy_count,
    coalesce(sum(standard_premium - large_deductible_credit), 0)::double as net_premium,
    coalesce(sum(standard_premium), 0)::double as gross_premium
from expense_constant_base_records;

select 'standard premium', (select gross_premium from expense_constant_base), sum(standard_premium)
from latest_policies
where carrier not in (select carrier from carriers where not stock_agency);
