select count(*) as errors from findings where "table" = $table and severity = 'error'
