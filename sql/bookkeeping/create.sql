create table if not exists findings (
    severity varchar, edit varchar, message varchar, advice varchar, "table" varchar,
    carrier varchar, file varchar, "row" bigint, "column" varchar, value varchar, dollars double
);

-- Faulty records, by the table whose reading or edits found them.
create table if not exists set_aside (
    "table" varchar, source_file varchar, source_row bigint, dollars decimal(18, 4)
);
