insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'error', 'unknown carrier', 'This carrier is not in the carriers table.',
    'Correct the code, or add the carrier to inputs/carriers.',
    $table, carrier, source_file, source_row, 'carrier', carrier
from editing anti join carriers using (carrier)
where exists (from carriers)
