from raw_unit_exposures_keyed
union all by name
from wcstat_exposures_keyed
