-- No two records have the same key.
-- Of identical records the first is sound. Records that differ are all faulty: any may be the wrong one.
insert into findings by name
with repeated as (
    select *,
        row_number() over (alike order by source_file, source_row) as position,
        min(content) over alike <> max(content) over alike as differ,
        min((source_file, source_row)) over alike as first,
        max((source_file, source_row)) over alike as last
    from editing
    -- Equal keys have equal hashes, which are quicker to group. The window compares the keys themselves.
    where hash(key) in (select hash(key) from editing group by all having count(*) > 1)
    window alike as (partition by key)
)
select 'error' as severity, 'repeated key' as edit,
    format('This record has the same key as row {} of {}, {}.',
        if(position = 1, last, first)[2], if(position = 1, last, first)[1],
        if(differ, 'with other values', 'and the same values')) as message,
    'Keep one of them.' as advice, $table as "table", carrier, source_file as file, source_row as "row",
    $key as "column", key_text as value, abs(dollars) as dollars
from repeated
where differ or position > 1
