create view premium_by_industry_group_records as
select industry_group, policy_year as manual_year, source_file, source_row, carrier, policy_number, class_code,
    manual_premium, standard_premium
from current_exposures join classes using (class_code)
join (from unit_periods where study = 'experience_rating') on policy_year between first_year and latest_year
where experience_rated;

create table premium_by_industry_group as
select industry_group, policy_year as manual_year,
    sum(manual_premium)::double as manual_premium, sum(standard_premium)::double as collected_premium
from exposure_totals join classes using (class_code)
join (from unit_periods where study = 'experience_rating') on policy_year between first_year and latest_year
where experience_rated
group by all
order by all;

select 'collected premium', (select sum(collected_premium) from premium_by_industry_group), sum(standard_premium)
from exposure_totals
join (from unit_periods where study = 'experience_rating') on policy_year between first_year and latest_year
where class_code not in (select class_code from classes where not experience_rated);
