select table_name as name, if(table_type = 'VIEW', 'view', 'table') as kind
from information_schema.tables
where table_catalog = current_database()
