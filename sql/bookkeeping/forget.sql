-- Removes what an earlier run recorded about tables that are not kept.
delete from findings where list_contains($tables::varchar[], "table");
delete from set_aside where list_contains($tables::varchar[], "table");
