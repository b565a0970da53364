create table findings (
    severity varchar, edit varchar, message varchar, advice varchar default '', "table" varchar,
    carrier varchar default '', file varchar default '', "row" bigint, "column" varchar default '',
    value varchar default '', dollars double
);

-- Faulty records, by the table whose reading or edits found them.
create table set_aside (
    "table" varchar, source_file varchar, source_row bigint, dollars decimal(18, 4)
);

-- The findings that a cause explains. A blank edit or carrier stands for any. The lowest rank wins.
-- A kind of finding is folded only if the cause explains at least `fewest` of it.
create temp table explanations (
    cause_id bigint, rank bigint, "table" varchar, edit varchar, carrier varchar, fewest bigint
);
