-- Exposures come as an extract, or as WCSTAT.
from raw_unit_exposures
union all by name
from wcstat_exposures
