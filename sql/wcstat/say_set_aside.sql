-- A finding that sets a record aside also says when the rest of its unit goes with it.
update findings
set advice = advice || ' Its whole unit is left out, with any later ones that build on it.'
where "table" = 'wcstat_reports' and severity = 'warning' and (file, "row") in (
    select (source_file, "row") from unit_faults join units using (unit) where severity = 'error' and status <> 'stands'
)
