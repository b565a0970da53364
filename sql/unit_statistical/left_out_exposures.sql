create view left_out_exposures_records as
select 'Standard premium under a federal act or class, from every study' as what, source_file, source_row, carrier,
    policy_number, policy_effective_date, class_code, standard_premium
from standing_exposures
where kind = 'federal';

create table left_out_exposures as
select what, count(distinct (carrier, policy_number)) as records, sum(standard_premium)::double as dollars,
    null::varchar as reason
from left_out_exposures_records
group by all;
