create or replace temp table idle_findings as
select -row_number() over () as id, * from idle_entries;

create or replace temp view raised_findings as
select id, severity, edit, message, "row", dollars,
    coalesce(columns(['advice', 'table', 'carrier', 'file', 'column', 'value']), '')
from (select rowid as id, * from findings union all by name from idle_findings);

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
-- Only numbers are sorted and kept, as there may be millions of findings.
create or replace temp table places as
with causes as (
    select cause_id as id, bool_or(severity = 'error') as stops from effects group by all
), heads as materialized (
    select id, case when stops then 'error' when accepted is null then severity else 'note' end as grade,
        "table", edit, if(stops, '', coalesce(accepted, '')) as reason, stops is not null as is_cause,
        dollars, file, "row", hash("column", message) as tie
    from raised_findings
    anti join effects using (id) left join causes using (id) left join accepted_findings using (id)
), kinds as (
    select grade, "table", edit, reason, row_number() over (
        order by list_position(['error', 'warning', 'note'], grade), reason = '', not bool_or(is_cause),
            coalesce(sum(dollars), if(grade = 'error', 'inf'::double, 0)) desc, "table", edit, reason
    ) as kind
    from heads
    group by grade, "table", edit, reason
), files as (
    select file, row_number() over (order by file) as file_number from raised_findings group by file
), placed as materialized (
    -- The low half of a place is left for the effects.
    select id, kind, row_number() over (order by kind, dollars desc nulls last, file_number, "row", tie) << 32 as place
    from heads join kinds using (grade, "table", edit, reason) join files using (file)
)
select id, kind, place, grade, reason, '' as cause
from placed join kinds using (kind)
union all
select id, kind, place + row_number() over (
        partition by cause_id order by found.edit, dollars desc nulls last, file_number, "row", hash("column", message)
    ), 'note', '', head.edit
from raised_findings as found join effects using (id) join files using (file)
join (select id as cause_id, kind, place, edit from placed join kinds using (kind)) as head using (cause_id);

create or replace temp view listed_findings as
select found.* replace (grade as severity), reason as accepted, cause, kind, place
from raised_findings as found join places using (id);
