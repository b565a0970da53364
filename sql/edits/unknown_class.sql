-- Each record's class is in the classes table, if the filing has one. A statistical code needs no row,
-- and nor does a class under a federal act.
insert into findings by name
select 'error' as severity, 'unknown class' as edit, 'This class is not in the classes table.' as message,
    'Correct the code, or add the class to inputs/classes.' as advice,
    $table as "table", carrier, source_file as file, source_row as "row", 'class_code' as "column",
    class_code as value, dollars
from editing anti join classes using (class_code)
where exists (from classes) and coalesce(coverage_act, 1) not in (from federal_acts)
    and class_code not in (select class_code from class_kinds)
    and (coverage_act is distinct from 0 or $table = 'unit_claims')
