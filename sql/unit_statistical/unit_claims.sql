-- Claims come as an extract, whose rows are one claim each, or as WCSTAT.
select *, 1::bigint as claim_count from raw_unit_claims
union all by name
from wcstat_claims
