create view expense_call_records as
from raw_expense_call;

create view expense_call as
from expense_call_records anti join (from set_aside where "table" = 'expense_call') using (source_file, source_row);
