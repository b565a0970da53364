-- Of each table and carrier, the largest error of a whole file and of a record, and each finding about a delivery.
select *, row_number() over (order by dollars desc nulls first, id) as position
from (
    select arg_max(findings.rowid, (coalesce(findings.dollars, 0), -findings.rowid)) as id, findings."table", edit,
        coalesce(carrier, '') as carrier, severity, source_row is null as is_of_a_file,
        if(list_contains($whole::varchar[], findings."table") or list_contains($edits::varchar[], edit), message, '')
            as words,
        max(findings.dollars) as dollars
    from findings
    left join set_aside on set_aside."table" = findings."table" and source_file = file and source_row = "row"
    where severity = 'error' or (severity = 'warning' and words <> '')
    group by all
)
