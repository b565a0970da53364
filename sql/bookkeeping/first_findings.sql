-- The first few findings of each kind, with how many there are in all. A kind's effects come after it.
with kinds as (
    select row_number() over (order by kind, cause, count(*) desc, "table", edit) as number, count(*) as count,
        min_by(id, place, $each) as firsts
    from listed_findings
    group by kind, cause, "table", edit
)
select number, count, listed_findings.* exclude (id, kind, place)
from listed_findings join (select number, count, unnest(firsts) as id from kinds) using (id)
order by number, place
