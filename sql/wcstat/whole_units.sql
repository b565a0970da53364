-- Finds the units that can't be read, or lack a record.

-- Three faults in a record are more likely one: its fields have shifted.
insert into unit_faults by name
select unit, 'unreadable value' as edit, source_row as "row", "column", value, advice,
    if(fields < 3, message, format('{} Nor can {} more, so the record may have shifted.', message, fields - 1))
        as message,
    if(is_first, if(is_alone, null, dollars), null) as dollars
from (
    select faults.*, unit, dollars, sequence = 100 and not is_damaged as is_alone, faults.rowid as position,
        count(*) over record as fields, min(faults.rowid) over record as first_of_record,
        position = min(faults.rowid) over (partition by unit) as is_first
    from raw_wcstat_faults as faults join unit_parts using (part)
    where status <> 'replaced'
    window record as (partition by part, source_row)
)
where fields < 3 or position = first_of_record;

-- A claim of an original first report stands alone, so one that can't be read takes no other record with it.
create or replace temp table unread_losses as
select part, source_row, unit, (coalesce(incurred_indemnity, 0) + coalesce(incurred_medical, 0))::bigint as dollars
from raw_wcstat_losses semi join raw_wcstat_faults using (part, source_row)
join (select part, unit from unit_parts where has_unread_losses and sequence = 100 and not is_damaged) using (part);

update unit_faults set dollars = unread.dollars
from unread_losses as unread
where unread.unit = unit_faults.unit and source_row = "row";

update units set status = 'faulty'
where status = 'stands' and (is_damaged or (has_unread_losses and sequence > 100));

-- A unit is one header, its details and one total. A correction of the header alone needs no total.
insert into unit_faults by name
select unit, 'wrong unit total' as edit,
    case
        when not has_header then 'The unit has no header record (type 1) in this file.'
        when totals = 0 then 'The unit has no total record (type 6) in this file.'
        when totals > 1 then 'The unit has more than one total record (type 6).'
        else format('The unit has {} records, and its total record says {}.', records, record_count)
    end as message,
    'Ask the carrier for the unit again.' as advice, last_row as "row", 'policy_number' as "column", dollars
from units
where status = 'stands' and (
    not has_header or totals > 1 or record_count not in (0, records) or (totals = 0 and not (
        sequence % 100 > 0 and exposure_records + loss_records = 0 and chr(correction_type) in ('H', 'M', ' ')
    ))
);

-- A record whose link data can't be read leaves its unit short, which is not a second fault.
create or replace temp table left_short as
with strays as (
    select part from unit_parts semi join (
        from unit_faults where edit = 'unreadable value'
            and "column" in ('carrier', 'policy_number', 'state', 'policy_effective_date', 'report', 'correction')
    ) using (unit)
)
select unit
from unit_parts semi join (from unit_faults where edit = 'wrong unit total') using (unit)
where part in (select part + unnest([-1, 1]) from strays);

update units set status = 'faulty' where unit in (from left_short);
delete from unit_faults where edit = 'wrong unit total' and unit in (from left_short);

-- A later report can't be held against earlier ones that aren't to be expected, or that were in a refused file.
create or replace temp table old_policies as
select policy, min(unit) as unit, min(sequence) > 100 as lacks_first_report
from units
where policy_year < (select min(first_year) from unit_periods)
group by all
having bit_count(bit_or((sequence % 100 = 0)::int << sequence // 100)) < max(sequence) // 100;

update units set has_history = false, has_loss_history = false
where sequence > 100 and (
    policy in (select policy from old_policies)
    or unit in (select part from raw_wcstat_parts where list_contains($refused_carriers::varchar[], carrier))
);

update units set has_loss_history = false
where policy in (select policy from units where unit in (select unit from unread_losses));

insert into findings by name
select 'note' as severity, 'old policies' as edit,
    format('Policies before the experience period that lack an earlier report: {:,}. Their later totals are not '
        || 'checked, and without a first report their exposures are left out.', count(*)) as message,
    '' as advice, 'wcstat_reports' as "table", carrier, source_file as file, '' as "column", '' as value
from old_policies join raw_wcstat_parts on part = unit
group by carrier, source_file;
