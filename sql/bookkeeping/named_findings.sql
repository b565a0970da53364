select rowid as id, severity, edit, message, '' as advice,
    coalesce(columns(['table', 'carrier', 'file']), ''), "row", coalesce("column", '') as "column"
from findings
where list_contains($edits::varchar[], lower(edit)) and severity <> 'note'
