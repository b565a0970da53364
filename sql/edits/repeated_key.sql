-- Hashes find the few suspects cheaply; the keys themselves then decide.
-- Of identical records the first is sound. Records that differ are all faulty: any may be the wrong one.
insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
with suspects as (
    select hash(key) as hash from editing group by all having count(*) > 1
), repeated as (
    select *,
        row_number() over (alike order by source_file, source_row) as position,
        count(*) over alike as records,
        min(content) over alike <> max(content) over alike as differ,
        min((source_file, source_row)) over alike as first,
        max((source_file, source_row)) over alike as last
    from editing
    where hash(key) in (from suspects)
    window alike as (partition by key)
)
select 'error', 'repeated key',
    format('This record has the same key as row {} of {}, {}.',
        if(position = 1, last, first)[2], if(position = 1, last, first)[1],
        if(differ, 'with other values', 'and the same values')),
    'Keep one of them.', $table, carrier, source_file, source_row, $key,
    key_text
from repeated
where records > 1 and (differ or position > 1)
