create view premium_by_hazard_group_records as
select hazard_group, source_file, source_row, carrier, policy_number, policy_year, class_code, standard_premium
from current_exposures join classes using (class_code)
join (from unit_periods where study = 'hazard_groups') on policy_year between first_year and latest_year;

-- A hazard group that the state has no premium in still has its row.
create table premium_by_hazard_group as
select hazard_group, coalesce(standard_premium, 0)::double as standard_premium
from (
    select hazard_group from classes where kind not in ('statistical', 'federal')
    union
    select hazard_group from countrywide_severities where hazard_group <> 'total'
)
left join (
    select hazard_group, sum(standard_premium) as standard_premium
    from exposure_totals join classes using (class_code)
    join (from unit_periods where study = 'hazard_groups') on policy_year between first_year and latest_year
    group by all
) using (hazard_group)
order by all;

select 'standard premium', (select sum(standard_premium) from premium_by_hazard_group), sum(standard_premium)
from exposure_totals
join (from unit_periods where study = 'hazard_groups') on policy_year between first_year and latest_year;
