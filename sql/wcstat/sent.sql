-- The records of units, as every rule reads them. A file's own records and case reports (type 7) are in no unit.
create view wcstat_sent as
select * replace (coalesce(correction, 0) as correction),
    -- A policy's units are applied in this order: 100 is its first report, and 201 the first correction of its second.
    report * 100 + coalesce(correction, 0) as sequence,
    -- An R record states an exposure or a loss, and a P record withdraws one.
    case update_type when 'P' then -1 else 1 end as sign,
    case when record_type in (4, 5) and update_type is distinct from 'P'
        then coalesce(premium, 0) + coalesce(incurred_indemnity, 0) + coalesce(incurred_medical, 0)
        else 0 end as dollars,
    -- An exposure record under no act has a statistical code, such as that of the expense constant.
    record_type = 4 and coalesce(exposure_act, 0) <> 0 as is_class,
    -- A per-capita exposure is a count with one implied decimal, so its premium is not per $100.
    coalesce(premium > 10 and abs(payroll * (rate / 10000) - premium) <= 1, false) as is_per_capita
from raw_wcstat_records
where record_type < 7
