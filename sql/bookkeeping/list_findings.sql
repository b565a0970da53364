create or replace temp table raised_findings as
select id, severity, edit, message, "row", dollars,
    coalesce(columns(['advice', 'table', 'carrier', 'file', 'column', 'value']), '')
from (select rowid as id, * from findings union all by name select -row_number() over () as id, * from idle_entries);

create or replace temp table effects as
from (
    select id, found.edit, found.severity, arg_min(cause_id, rank) as cause_id, arg_min(fewest, rank) as fewest
    from raised_findings as found join explanations as rule on found."table" = rule."table"
        and rule.edit in ('', found.edit) and rule.carrier in ('', found.carrier)
    where found.severity <> 'note' and id not in (select cause_id from explanations)
    group by all
)
qualify count(*) over (partition by cause_id, edit) >= fewest;

-- The cause of an error is an error. An error with no amount is of a whole file, and so comes first.
create or replace temp table listed_findings as
with causes as (
    select cause_id as id, bool_or(severity = 'error') as stops from effects group by all
), heads as (
    select found.* replace (case when stops then 'error' when accepted is null then severity else 'note' end as severity),
        if(stops, '', coalesce(accepted, '')) as accepted, stops is not null as is_cause
    from raised_findings as found
    anti join effects using (id) left join causes using (id) left join accepted_findings using (id)
), kinds as (
    select severity, "table", edit, accepted, row_number() over (
        order by list_position(['error', 'warning', 'note'], severity), accepted = '', not bool_or(is_cause),
            coalesce(sum(dollars), if(severity = 'error', 'inf'::double, 0)) desc, "table", edit, accepted
    ) as kind
    from heads
    group by severity, "table", edit, accepted
), placed as materialized (
    select * exclude (is_cause), '' as cause,
        row_number() over (order by kind, dollars desc nulls last, file, "row", "column", message) as place
    from heads join kinds using (severity, "table", edit, accepted)
)
from placed
union all by name
select found.* replace ('note' as severity), '' as accepted, head.edit as cause, head.kind, head.place
from raised_findings as found join effects using (id) join placed as head on head.id = cause_id;
