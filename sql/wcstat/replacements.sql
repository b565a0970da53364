-- Corrections stay at Z (35) after the 35th, and are then counted on to 99 in the order of delivery.
-- A replacement takes the number of the one before it.
create or replace temp table later_corrections as
select unit, 35 + greatest(count_if(not is_replacement) over (partition by policy, report order by unit) - 1, 0) as number
from units
where correction = 35 and header_row is not null and report is not null;

update units set correction = least(number, 99), sequence = report * 100 + least(number, 99)
from later_corrections as later
where later.unit = units.unit;

-- A replacement takes the place of the same report. That of an original also takes the place of the
-- corrections that were delivered between the two.
create or replace temp table replaced as
with replacements as (
    select policy, sequence, report, correction, min(unit) as original, max(unit) filter (is_replacement) as replacement
    from units
    where policy in (select policy from units where is_replacement)
    group by all
)
select unit, max(replacement) as replacement,
    bool_or(is_replacement or units.sequence <> replacements.sequence) as rests_on_order
from units join replacements using (policy, report)
where unit <> replacement and (
    units.sequence = replacements.sequence or (replacements.correction = 0 and unit between original and replacement)
)
group by unit;

update units set status = 'replaced' where unit in (select unit from replaced);

insert into findings by name
select if(rests_on_order and old.source_file <> new.source_file, 'warning', 'note') as severity,
    'unit replaced' as edit,
    format('This unit is left out for the replacement at row {} of {}.', new.header_row, new.source_file) as message,
    if(severity = 'note', '', 'Files are taken in the order of their names. Check that the replacement is the newer.')
        as advice,
    'wcstat_reports' as "table", sent.carrier, old.source_file as file, sent.source_row as "row",
    'policy_number' as "column", sent.policy_number as value, old.dollars
from replaced
join units as old using (unit)
join units as new on new.unit = replaced.replacement
join raw_wcstat as sent on sent.source_file = old.source_file and sent.source_row = coalesce(old.header_row, old.last_row);
