-- What each exposure record of a standing unit adds to its policy's class, or takes from it.
create or replace temp view exposure_changes as
select unit, policy, units.sequence, has_history, source_row, class_code, is_class, sign, exposure_act, is_counted,
    exposure_act in (from federal_acts) as is_federal,
    sign * if(is_per_capita and not is_counted, 0, coalesce(exposures.payroll, 0)) as payroll,
    sign * exposures.premium as premium,
    -- Premium times modification, in thousandths. A modification of zero means that the risk is not rated.
    sign * exposures.premium::hugeint * coalesce(nullif(modification, 0), 1000) as weight
from (from unit_records where record_type = 4) as exposures join standing_units as units using (unit);

-- P records can't withdraw more than R records have stated, and the last to go must leave nothing.
insert into unit_faults by name
with classes as (
    select policy, class_code, is_class, is_federal, sequence, unit, has_history, max(source_row) as source_row,
        sum(sum(sign)) over so_far as records_left, sum(sum(payroll)) over so_far as payroll_left,
        sum(sum(premium)) over so_far as premium_left
    from exposure_changes semi join (from exposure_changes where sign < 0) using (policy, class_code)
    group by policy, class_code, is_class, is_federal, sequence, unit, has_history
    window so_far as (partition by policy, class_code, is_class, is_federal order by sequence)
)
select unit, 'previous record never reported' as edit,
    'The policy''s P records of this class withdraw what its R records never stated.' as message,
    'Add the earlier reports of the policy, or ask the carrier.' as advice, source_row as "row",
    'class_code' as "column", class_code as value, abs(premium_left) as dollars, true as needs_history
from classes
where has_history
    and (least(records_left, payroll_left, premium_left) < 0 or (records_left = 0 and payroll_left + premium_left > 0));
