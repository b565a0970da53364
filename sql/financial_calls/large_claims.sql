create view large_claims_records as
from raw_large_claims anti join excluded_carriers using (carrier);

create view large_claims as
from large_claims_records anti join (from set_aside where "table" = 'large_claims') using (source_file, source_row);
