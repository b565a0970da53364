select count(*) as errors from findings where severity = 'error' and "table" = coalesce($table::varchar, "table")
