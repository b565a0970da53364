-- Where a file breaks off, its last unit may too. The file's finding says so, and the unit needs none.
create or replace temp table cut as
select part, last_row
from raw_wcstat_parts
where list_contains($files::varchar[], source_file)
qualify part = max(part) over (partition by source_file) and records > 0;

update raw_wcstat_parts_stored set is_damaged = true, is_plain = false
where part in (select part from cut) and total_row is null;

delete from raw_wcstat_faults where (part, source_row) in (select (part, last_row) from cut);

drop table cut;
