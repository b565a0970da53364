-- A spreadsheet drops an identifier's leading zeros, and turns its digits after the 15th to zeros.
-- `identified` has each record's identifier, a hash of what else says that two records are of one thing (scope),
-- and which report or correction the record is (version). Hashes find the few suspects cheaply.
create or replace temp table suspects as
select hash(carrier, scope, stem(identifier)) as thing
from identified
where list_contains($carriers::varchar[], carrier)
group by all
having min(hash(identifier)) <> max(hash(identifier));

insert into findings by name
with candidates as materialized (
    select *, hash(carrier, scope, stem(identifier)) as thing, ltrim(identifier, '0') as bare
    from identified
    where thing in (from suspects)
), keeping_digits as (
    select distinct source_file from candidates where is_long(bare) and not is_rounded(bare)
), pairs as (
    -- Two spellings side by side in one report are two things.
    select short.*, whole.source_file as whole_file, short.bare = whole.bare as lost_zeros
    from candidates as short join candidates as whole using (thing)
    where (short.source_file, short.version) <> (whole.source_file, whole.version) and if(
        short.bare = whole.bare,
        length(short.identifier) < length(whole.identifier),
        is_rounded(short.bare) and not is_rounded(whole.bare) and short.source_file not in (from keeping_digits)
    )
    qualify row_number() over (partition by short.source_file, short.source_row order by whole.source_file) = 1
)
select if(bool_or(source_file <> whole_file), 'error', 'warning') as severity, 'identifier spelled two ways' as edit,
    format('{:,} of carrier {}''s records here have a {} without the {} that it has in {}, so ${:,} may count twice.',
        count(*), carrier, replace($column, '_', ' '), if(lost_zeros, 'leading zeros', 'last digits'),
        min(whole_file), sum(dollars)::bigint) as message,
    if(lost_zeros, 'A spreadsheet drops leading zeros.', 'A spreadsheet turns digits after the 15th to zeros.')
        || ' Have the file made again, with the column as text.' as advice,
    $table as "table", carrier, source_file as file, min(source_row) as "row", $column as "column",
    arg_min(identifier, source_row) as value, sum(dollars) as dollars
from pairs
group by carrier, source_file, lost_zeros;
