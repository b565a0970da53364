-- The first few findings of each kind, with how many there are in all.
select *
from (
    select count, unnest(firsts, recursive := true)
    from (
        select count(*) as count, min_by(findings, (file, "row", "column", message), $each) as firsts
        from findings
        group by severity, "table", edit
    )
)
order by list_position(['error', 'warning', 'note'], severity), "table", edit, file, "row", "column", message
