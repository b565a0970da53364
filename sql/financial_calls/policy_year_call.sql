create view policy_year_call_records as
from raw_policy_year_call anti join excluded_carriers using (carrier);

create view policy_year_call as
from policy_year_call_records anti join (from set_aside where "table" = 'policy_year_call') using (source_file, source_row);
