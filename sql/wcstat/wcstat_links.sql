-- The parts whose names a correction touches. Its header gives the previous value of each field that changed.
with corrections as materialized (
    select part, name, (
            coalesce(nullif(previous_carrier, '00000'), carrier),
            if(trim(coalesce(previous_policy_number, ''), '0') = '', policy_number, previous_policy_number),
            coalesce(previous_effective_date, policy_effective_date),
            coalesce(nullif(previous_state, 0), state)
        ) as previous_name
    from (select *, (carrier, policy_number, policy_effective_date, state) as name from raw_wcstat_parts) as parts
    anti join raw_wcstat_faults as faults on faults.part = parts.part and source_row = header_row
    where correction > 0 and header_row is not null and previous_name <> name
), touched as materialized (
    select name from corrections union select previous_name from corrections
), names as (
    select part, (carrier, policy_number, policy_effective_date, state) as name,
        report * 100 + coalesce(correction, 0) as sequence,
        sequence = 100 and header_row is not null and replacement is distinct from 'R' as is_original
    -- By the number first, as whole names are slow to compare.
    from (from raw_wcstat_parts where policy_number in (select name[2] from touched))
    where carrier is not null and policy_effective_date is not null and state is not null and report is not null
        and records > 0
)
select part, names.name, coalesce(previous_name, names.name), sequence, is_original
from names semi join touched using (name) left join corrections using (part)
order by part
