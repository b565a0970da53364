-- The records of units, as every rule reads them. A file's own records and case reports (type 7) are in no unit.
create view wcstat_sent as
select records.* replace (
        coalesce(correction, 0) as correction,
        -- A successor corrects and replaces the units that were sent under an old code.
        coalesce(successor.carrier, records.carrier) as carrier,
        coalesce(previous_successor.carrier, previous_carrier) as previous_carrier
    ),
    -- A policy's units are applied in this order: 100 is its first report, and 201 the first correction of its second.
    report * 100 + coalesce(correction, 0) as sequence,
    -- An R record states an exposure or a loss, and a P record withdraws one.
    case update_type when 'P' then -1 else 1 end as sign,
    case when record_type in (4, 5) and update_type is distinct from 'P'
        then coalesce(premium, 0) + coalesce(incurred_indemnity, 0) + coalesce(incurred_medical, 0)
        else 0 end as dollars,
    -- Any other exposure record has a statistical code, such as that of the expense constant.
    record_type = 4 and coalesce(exposure_act, 0) <> 0 and kind is distinct from 'statistical' as is_class,
    coalesce(kind = 'non_ratable', false) as is_non_ratable,
    -- Its exposure is a count with one implied decimal: as its class says, or as only its premium and rate show.
    coalesce(exposure_basis <> 'payroll', false) as is_counted,
    is_counted or coalesce(premium > 10 and abs(payroll * (rate / 10000) - premium) <= 1, false) as is_per_capita
from raw_wcstat_records as records
left join (
    select class_code, kind, exposure_basis from class_kinds where class_code not in (select code from deductible_credit_codes)
    union
    select code, 'statistical', 'payroll' from deductible_credit_codes
) using (class_code)
left join carrier_successors as successor on records.carrier = successor.old_carrier
left join carrier_successors as previous_successor on previous_carrier = previous_successor.old_carrier
where record_type < 7
