-- A claim of an original first report stands alone, so one that can't be read takes no other record with it.
create or replace temp table unread_losses as
select unit, source_file, source_row, coalesce(incurred_indemnity, 0) + coalesce(incurred_medical, 0) as dollars
from unit_records semi join field_faults using (part, source_row)
semi join (from units where sequence = 100 and not is_damaged) using (unit);

-- Any other record that can't be read takes its unit with it.
update units set status = 'faulty'
where status = 'stands' and (is_damaged or unit in (select unit from field_faults where sequence > 100));

-- Three faults in a record are more likely one: its fields have shifted. A unit's dollars go with one of its faults.
insert into unit_faults by name
with faults as (
    select *, count(*) over record as fields, row_number() over (record order by record_type = 0, field_order) as in_record,
        row_number() over (partition by unit order by record_type = 0, record_type, field_order, source_row) as in_unit
    from field_faults anti join cut_off using (source_file, source_row)
    window record as (partition by part, source_row)
)
select unit, 'unreadable value' as edit, source_row as "row", "column", value, advice,
    if(fields < 3, message, format('{} Nor can {} more, so the record may have shifted.', message, fields - 1)) as message,
    coalesce(unread_losses.dollars, if(in_unit = 1, units.dollars, null)) as dollars
from faults join units using (unit) left join unread_losses using (unit, source_row)
where status <> 'replaced' and (fields < 3 or in_record = 1);
