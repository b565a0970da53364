-- The first few findings of each kind, with how many there are in all. A kind's effects come after it.
select * exclude (id, kind, place)
from (
    select number, count, unnest(firsts, recursive := true)
    from (
        select row_number() over (order by kind, cause, count(*) desc, "table", edit) as number, count(*) as count,
            min_by(listed_findings, (place, -dollars, file, "row", "column", message), $each) as firsts
        from listed_findings
        group by kind, cause, "table", edit
    )
)
order by number, place, dollars desc nulls last, file, "row", "column", message
