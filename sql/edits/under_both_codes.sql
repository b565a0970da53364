-- Merged carriers' rows add up, so the same row under the old code and the new would count twice.
insert into findings by name
select 'error' as severity, 'record under two codes' as edit,
    format('The same record is under carrier {}, which inputs/carrier_codes joins to this one.',
        min(reported_carrier) over alike) as message,
    'Keep one of them.' as advice, $table as "table", reported_carrier as carrier, source_file as file,
    source_row as "row", abs(dollars) as dollars
from editing
where dollars <> 0 and carrier in (select carrier from carrier_successors)
window alike as (partition by content)
qualify reported_carrier > min(reported_carrier) over alike
