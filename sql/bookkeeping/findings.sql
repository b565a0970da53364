select *
from findings
order by list_position(['error', 'warning', 'note'], severity), "table", file, "row", "column", edit, message
