-- An individually rated class gets no rate, and a non-ratable element has no payroll of its own.
create view class_payroll_records as
select class_code, policy_year, source_file, source_row, carrier, policy_number, payroll
from current_exposures anti join (from class_kinds where kind in ('individual', 'non_ratable')) using (class_code),
    unit_assumptions, class_period
where policy_year between latest_policy_year - years + 1 and latest_policy_year;

create table class_payroll as
select class_code, policy_year, sum(payroll)::double as payroll from class_payroll_records group by all order by all;

select 'payroll', (select sum(payroll::decimal(38, 4)) from class_payroll), sum(payroll)
from exposure_totals, unit_assumptions, class_period
where latest_policy_year - policy_year + 1 between 1 and years
    and class_code not in (select class_code from class_kinds where kind = 'individual');
