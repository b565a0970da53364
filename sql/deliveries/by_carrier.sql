create or replace view deliveries_by_carrier_records as
from deliveries_due;

create or replace table deliveries_by_carrier as
pivot (
    select carrier, extract,
        format('{} of {}', sum(received), sum(due))
            || if(sum(received) < sum(due), format(': {} missing', sum(due - received)), '') as status
    from deliveries_by_carrier_records
    group by carrier, extract
)
on extract in ('policy_year_call', 'large_claims', 'expense_call', 'pool_call', 'unit_exposures', 'unit_claims')
using min(status)
order by carrier;
