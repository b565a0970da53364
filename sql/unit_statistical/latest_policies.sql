-- As a constant, it spares the scan the rows of other years.
set variable latest_start = (select make_date(latest_policy_year, 1, 1) from unit_assumptions);

create table latest_policies as
select text_of('carrier', carrier_key) as carrier, identifier_of('policy_number', policy_number_key) as policy_number,
    policy_effective_date, standard_premium, large_deductible_credit
from (
    select carrier_key, policy_number_key, policy_effective_date,
        sum(standard_premium)::decimal(18, 4) as standard_premium,
        sum(large_deductible_credit)::decimal(18, 4) as large_deductible_credit
    from current_exposures_keyed
    where policy_effective_date >= getvariable('latest_start')
        and policy_effective_date < (getvariable('latest_start') + interval 1 year)::date
    group by all
);

select 'standard premium', (select sum(standard_premium) from latest_policies), sum(standard_premium)
from exposure_totals
where policy_year = (select latest_policy_year from unit_assumptions);
