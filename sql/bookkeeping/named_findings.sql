-- Findings that no entry could tell apart come as one.
select list(rowid) as id, severity, edit, if($by_words, message, '') as words, '' as advice,
    coalesce(columns(['table', 'carrier', 'file']), ''), if($by_row, "row", null) as line, coalesce("column", '') as field
from findings
where list_contains($edits::varchar[], lower(edit)) and severity <> 'note'
group by all
