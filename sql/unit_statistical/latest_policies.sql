-- Each policy of the latest year has one row, with the sum of its classes.
create table latest_policies as
select carrier, policy_number, policy_effective_date,
    sum(standard_premium)::decimal(18, 4) as standard_premium,
    sum(large_deductible_credit)::decimal(18, 4) as large_deductible_credit
from current_exposures
where policy_year = (select latest_policy_year from unit_assumptions)
group by all;

select 'standard premium', (select sum(standard_premium) from latest_policies), sum(standard_premium)
from exposure_totals
where policy_year = (select latest_policy_year from unit_assumptions);
