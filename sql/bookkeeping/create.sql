create table if not exists findings (
    severity varchar, edit varchar, message varchar, advice varchar default '', "table" varchar,
    carrier varchar default '', file varchar default '', "row" bigint, "column" varchar default '',
    value varchar default '', dollars double
);

-- Faulty records, by the table whose reading or edits found them.
create table if not exists set_aside (
    "table" varchar, source_file varchar, source_row bigint, dollars decimal(18, 4)
);

-- The number that large tables store for each file, code, and prefix of an identifier. A kind is a column's name.
create table if not exists record_texts (kind varchar, number integer, text varchar);
-- Use it on a table, a grouping or a materialized query. DuckDB would take its list through a join with every row.
create or replace temp macro text_of(own_kind, own_key) as
    (select list(text order by number) from record_texts where kind = own_kind)[own_key];
-- As `Identifier` in stored_columns.py has it.
create or replace temp macro identifier_of
    (own_kind, own_key varchar) as own_key,
    (own_kind, own_key bigint) as
        text_of(own_kind, own_key >> 30) || coalesce(nullif(own_key % 1073741824, 0)::varchar, '');

-- The findings that a cause explains. A blank edit or carrier stands for any. The lowest rank wins.
-- A kind of finding is folded only if the cause explains at least `fewest` of it.
create temp table if not exists explanations (
    cause_id bigint, rank bigint, "table" varchar, edit varchar, carrier varchar, fewest bigint
);
