delete from findings where "table" = $table and list_contains($rules::varchar[], edit)
