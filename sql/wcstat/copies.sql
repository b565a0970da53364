-- Settles units that share their link data.

-- Corrections stay at Z (35) after the 35th, and are then counted on in the order of delivery.
create or replace temp table later_corrections as
select unit, greatest(count_if(not is_replacement) over (partition by policy, sequence order by unit) - 1, 0) as more
from units
where sequence % 100 = 35 and has_header;

update units set sequence = sequence + least(more, 64) from later_corrections as later where later.unit = units.unit;

-- A replacement takes the place of the same report. That of an original also takes the place of the
-- corrections that were delivered between the two.
create or replace temp table replaced as
with replacements as (
    select policy, sequence, min(unit) as original, max(unit) filter (is_replacement) as replacement
    from units
    where policy in (select policy from units where is_replacement)
    group by all
)
select unit, max(replacement) as replacement,
    bool_or(is_replacement or units.sequence <> replacements.sequence) as rests_on_order
from units join replacements using (policy)
where unit <> replacement and (
    units.sequence = replacements.sequence
    or (units.sequence // 100 * 100 = replacements.sequence and unit between original and replacement)
)
group by unit;

update units set status = 'replaced' where unit in (select unit from replaced);

insert into findings by name
select if(rests_on_order and old.source_file <> new.source_file, 'warning', 'note') as severity,
    'unit replaced' as edit,
    format('This unit is left out for the replacement at row {} of {}.', new.header_row, new.source_file) as message,
    if(severity = 'note', '', 'Files are taken in the order of their names. Check that the replacement is the newer.')
        as advice,
    'wcstat_reports' as "table", old.carrier, old.source_file as file, coalesce(old.header_row, old.last_row) as "row",
    'policy_number' as "column", old.policy_number as value, old.dollars
from replaced
join raw_wcstat_parts as old on old.part = unit
join raw_wcstat_parts as new on new.part = replaced.replacement;

-- Of copies with the same amounts the first is sound. Copies that differ are all faulty: any may be the wrong one.
create or replace temp table copies as
with candidates as not materialized (
    select *, (records, payroll, premium, dollars, net_payroll, net_claims, net_indemnity, net_medical) as content
    from units
    where status = 'stands' and has_header
)
select unit, last_row, dollars, is_damaged, min(unit) over alike as first,
    min(content) over alike is distinct from max(content) over alike as differ
from candidates semi join (select policy, sequence from candidates group by all having count(*) > 1)
    using (policy, sequence)
window alike as (partition by policy, sequence);

update units set status = if(differ, 'faulty', 'repeated')
from copies
where copies.unit = units.unit and (differ or copies.unit > first);

insert into unit_faults by name
select unit, 'unit delivered twice' as edit,
    if(unit in (select unit from later_corrections where more > 64), 'The report has more than 99 corrections.',
        format('This report of the policy is also at row {} of {}.', header_row, source_file)) as message,
    'Keep one of them, or have the newer marked as a replacement.' as advice,
    copies.last_row as "row", 'policy_number' as "column", policy_number as value, copies.dollars
from copies join raw_wcstat_parts on part = first
where unit > first and not copies.is_damaged;
