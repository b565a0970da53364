create view pool_call_records as
from raw_pool_call;

create view pool_call as
from pool_call_records anti join (from set_aside where "table" = 'pool_call') using (source_file, source_row);
