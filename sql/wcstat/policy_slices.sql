-- Slices of the policies, by carrier and date, with about $rows parts and losses in each.
-- A file is mostly of one carrier, so that a slice need read little else.
create or replace temp macro place_of(carrier_key, day) as carrier_key::bigint * 1048576 + (day - date '1900-01-01');

select min(carrier_key) as first_carrier, max(carrier_key) as last_carrier, min(day) as first_day, max(day) as last_day,
    min(place_of(carrier_key, day)) as first_place, max(place_of(carrier_key, day)) as last_place
from (
    select carrier_key, policy_effective_date as day,
        sum(count(*) + sum(loss_records)) over (order by carrier_key, day) // $rows as slice
    from raw_wcstat_parts_keyed
    where carrier_key is not null and day is not null
    group by carrier_key, day
)
group by slice;
