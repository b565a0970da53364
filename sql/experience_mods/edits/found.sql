select distinct edit from findings where "table" = $table and severity <> 'note' order by edit
