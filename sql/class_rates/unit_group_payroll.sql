create view unit_group_payroll_records as
select industry_group, policy_year, source_file, source_row, carrier, policy_number, class_code, payroll
from current_exposures join classes using (class_code)
where kind <> 'individual';

create table unit_group_payroll as
select industry_group, policy_year, sum(payroll)::double as payroll
from exposure_totals join classes using (class_code)
where kind <> 'individual'
group by all
order by all;

select 'payroll', (select sum(payroll::decimal(38, 4)) from unit_group_payroll), sum(payroll)
from exposure_totals anti join (from classes where kind = 'individual') using (class_code);
