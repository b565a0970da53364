-- Removes a warning that is about to be raised again, with its effect on the rates.
delete from findings where "table" = $table and message = $message
