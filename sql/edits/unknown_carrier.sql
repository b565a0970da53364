-- With the codes found first, sound records are never read whole.
create or replace temp table unknown_codes as
from each_carrier anti join carriers using (carrier)
where exists (from carriers);

insert into findings by name
select 'error' as severity, 'unknown carrier' as edit, 'This carrier is not in the carriers table.' as message,
    'Correct the code, or add the carrier to inputs/carriers or to inputs/carrier_codes.' as advice,
    $table as "table", carrier, source_file as file, source_row as "row", 'carrier' as "column", carrier as value,
    abs(dollars) as dollars
from editing semi join unknown_codes using (carrier_key)
