-- Lists the records that are left out for a fault. A unit that was replaced is no fault.
insert into set_aside
select 'wcstat_reports', source_file, source_row, dollars
from unit_records semi join (from units where status not in ('stands', 'replaced')) using (unit)
union all
select 'wcstat_reports', source_file, source_row, dollars
from unread_losses semi join standing_units using (unit)
