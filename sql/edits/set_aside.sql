insert into set_aside
select $table, source_file, source_row, sum(dollars)
from editing semi join (from findings where "table" = $table and severity = 'error') as faults
    on source_file = faults.file and source_row = faults."row"
group by all
