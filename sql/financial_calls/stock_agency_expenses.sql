create view stock_agency_expenses_records as
from expense_call semi join (from carriers where stock_agency) using (carrier)
where calendar_year > (select max(calendar_year) from expense_call) - (select years from expense_period);

create table stock_agency_expenses as
select calendar_year,
    sum(columns(['standard_premium', 'large_deductible_premium', 'commission', 'other_acquisition', 'general']))::double
from stock_agency_expenses_records
group by all
order by all;

select 'standard premium', (select sum(standard_premium) from stock_agency_expenses), sum(standard_premium)
from expense_call
where calendar_year > (select max(calendar_year) from expense_call) - (select years from expense_period)
    and carrier not in (select carrier from carriers where not stock_agency);
