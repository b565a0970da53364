-- Each record's class is in the classes table, if the filing has one.
insert into findings by name
select 'error' as severity, 'unknown class' as edit, 'This class is not in the classes table.' as message,
    'Correct the code, or add the class to inputs/classes.' as advice,
    $table as "table", carrier, source_file as file, source_row as "row", 'class_code' as "column",
    class_code as value, dollars
from editing anti join classes using (class_code)
where exists (from classes)
