create or replace view deliveries_by_carrier_records as
from deliveries_due;

create or replace table deliveries_by_carrier as
select carrier, extract,
    format('{} of {}', sum(received), sum(due))
        || if(sum(received) < sum(due), format(': {} missing', sum(due - received)), '') as status
from deliveries_by_carrier_records
group by carrier, extract
order by all;
