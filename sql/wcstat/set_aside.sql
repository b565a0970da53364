insert into set_aside
select 'wcstat_reports', source_file, source_row,
    if(update_type is distinct from 'P' and record_type in (4, 5),
        coalesce(premium, 0) + coalesce(incurred_indemnity, 0) + coalesce(incurred_medical, 0), 0)
from raw_wcstat_records semi join (from unit_parts where status not in ('stands', 'replaced')) using (part)
where record_type < 7
union all
select 'wcstat_reports', source_file, source_row, unread_losses.dollars
from unread_losses semi join standing_parts using (part) join raw_wcstat_parts using (part)
