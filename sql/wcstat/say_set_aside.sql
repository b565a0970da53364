update findings
set advice = advice || ' Its whole unit is left out, with any later ones that build on it.'
where "table" = 'wcstat_reports' and severity = 'warning' and (file, "row") in (
    select (source_file, "row")
    from unit_faults join units using (unit) join raw_wcstat_parts on part = unit
    where severity = 'error' and status <> 'stands'
)
