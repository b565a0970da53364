create view unit_claims_records as
select *, 1::bigint as claim_count from raw_unit_claims
union all by name
from wcstat_claims;

create view unit_claims as
from unit_claims_records anti join (from set_aside where "table" = 'unit_claims') using (source_file, source_row);
