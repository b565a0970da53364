update findings
set severity = 'warning', message = message || ' The record is set aside.'
where "table" = $table and severity = 'error'
    and edit not in ('identifier spelled two ways', 'policy sent again') and exists (
    from set_aside
    where set_aside."table" = $table and source_file = findings.file and source_row = findings."row"
)
