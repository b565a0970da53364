create view adjustment_expenses_records as
from expense_call
where calendar_year > (select max(calendar_year) from expense_call) - (select years from expense_period);

create table adjustment_expenses as
select calendar_year, sum(columns(['alae', 'ulae', 'net_losses', 'large_deductible_losses']))::double
from adjustment_expenses_records
group by all
order by all;

insert into findings by name
select 'warning' as severity, 'too few calendar years' as edit,
    format('The expense call has {} of the latest {} calendar years.', (select count(*) from adjustment_expenses), years)
        as message,
    'The averages are of those that there are.' as advice, 'adjustment_expenses' as "table"
from expense_period
where years > (select count(*) from adjustment_expenses);

select 'net losses', (select sum(net_losses) from adjustment_expenses), sum(net_losses)
from expense_call
where calendar_year >= (select min(calendar_year) from adjustment_expenses);
