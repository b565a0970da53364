create or replace view deliveries_by_year_records as
select extract, 'All' as carrier, year, carrier as reporting_carrier, due, received
from deliveries_due
union all
select extract, carrier, year, carrier, due, received
from deliveries_due
qualify bool_or(received < due) over (partition by extract, carrier);

create or replace table deliveries_by_year as
select extract, carrier, year,
    if(sum(received) < sum(due), format('{} missing', sum(due - received)), sum(received)::varchar) as status
from deliveries_by_year_records
group by extract, carrier, year
order by all;
