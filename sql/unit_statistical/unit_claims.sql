select *, 1::bigint as claim_count from raw_unit_claims_keyed
union all by name
from wcstat_claims_keyed
