-- The first few findings of each kind, with how many there are in all.
select count, unnest(unnest(firsts))
from (
    select
        count(*) as count,
        min_by(findings, (file, "row", "column", message), $each) as firsts,
        list_position(['error', 'warning', 'note'], severity) as rank, "table", edit
    from findings
    group by severity, "table", edit
    order by rank, "table", edit
)
