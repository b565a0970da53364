-- A unit is one header, its details and one total. A correction of the header alone needs no total.
insert into unit_faults by name
select unit, 'wrong unit total' as edit,
    case
        when header_row is null then 'The unit has no header record (type 1) in this file.'
        when totals = 0 then 'The unit has no total record (type 6) in this file.'
        when totals > 1 then 'The unit has more than one total record (type 6).'
        else format('The unit has {} records, and its total record says {}.', records, record_count)
    end as message,
    'Ask the carrier for the unit again.' as advice, last_row as "row", 'policy_number' as "column", dollars
from standing_units
where header_row is null or totals > 1 or record_count not in (0, records) or (
    totals = 0 and not (correction > 0 and exposure_records + loss_records = 0 and correction_type in ('H', 'M', ''))
);

-- A record whose link data can't be read leaves the unit beside it short, which is not a second fault.
create or replace temp table left_short as
with strays as (
    select part from unit_records semi join (
        from unit_faults where edit = 'unreadable value'
            and "column" in ('carrier', 'policy_number', 'state', 'policy_effective_date', 'report', 'correction')
    ) using (unit)
)
select distinct unit
from unit_records semi join (from unit_faults where edit = 'wrong unit total') using (unit)
where part in (select part + unnest([-1, 1]) from strays);

update units set status = 'faulty' where unit in (from left_short);
delete from unit_faults where edit = 'wrong unit total' and unit in (from left_short);
