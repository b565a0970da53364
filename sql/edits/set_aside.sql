-- A fault of a whole file names its first row, and is never set aside.
insert into set_aside
select $table, source_file, source_row, sum(dollars)
from editing semi join (
    from findings
    where "table" = $table and severity = 'error' and edit not in ('identifier spelled two ways', 'policy sent again')
) as faults on source_file = faults.file and source_row = faults."row"
group by all
