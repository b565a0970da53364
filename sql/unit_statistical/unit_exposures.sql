create view unit_exposures_records as
from raw_unit_exposures
union all by name
from wcstat_exposures;

create view unit_exposures as
from unit_exposures_records anti join (from set_aside where "table" = 'unit_exposures') using (source_file, source_row);
