-- Each record's carrier is in the carriers table, if the filing has one.
insert into findings by name
select 'error' as severity, 'unknown carrier' as edit, 'This carrier is not in the carriers table.' as message,
    'Correct the code, or add the carrier to inputs/carriers or to inputs/carrier_codes.' as advice,
    $table as "table", carrier, source_file as file, source_row as "row", 'carrier' as "column", carrier as value,
    abs(dollars) as dollars
from editing anti join carriers using (carrier)
where exists (from carriers)
