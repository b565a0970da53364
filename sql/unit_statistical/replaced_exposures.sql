create table exposure_corrections as
select carrier, policy_number, policy_effective_date, max(correction) as last_correction
from unit_exposures
where correction > 0
group by all;
