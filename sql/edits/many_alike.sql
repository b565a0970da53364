-- Small carriers' calls are untidy. Of a kind of warning that is raised many times, each carrier's largest stays
-- if it is material to the whole market. The rest become notes, and one warning counts them.
create or replace temp table slight as
select rowid as id, edit, carrier, dollars
from findings
where "table" = $table and severity = 'warning' and list_contains($edits::varchar[], edit)
qualify count(*) over (partition by edit) > 10 and (
    dollars < $material_share * $market
    or row_number() over (partition by edit, carrier order by dollars desc, file, "row", "column") > 1
);

update findings set severity = 'note' where rowid in (select id from slight);

insert into findings by name
select 'warning' as severity, edit,
    format('{:,} smaller or repeated findings of the kind "{}", of {:,} carrier{}, are notes in findings.csv. '
        || 'The largest is of ${:,}, for carrier {}.',
        count(*), edit, count(distinct carrier), if(count(distinct carrier) = 1, '', 's'),
        max(dollars)::bigint, arg_max(carrier, (dollars, carrier))) as message,
    'They are used as reported.' as advice, $table as "table",
    if(count(distinct carrier) = 1, min(carrier), '') as carrier, max(dollars) as dollars
from slight
group by edit;
