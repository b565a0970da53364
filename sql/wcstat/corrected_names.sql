-- Lists the parts under each name that a correction gives or takes away, for ratebureau/wcstat/renaming.py to follow.
-- A name is a carrier, policy number, effective date and state. A header gives the previous value of each that changed.
with corrections as materialized (
    select part, (carrier, policy_number, policy_effective_date, state) as name, (
            coalesce(nullif(previous_carrier, '00000'), carrier),
            if(trim(coalesce(previous_policy_number, ''), '0') = '', policy_number, previous_policy_number),
            coalesce(previous_effective_date, policy_effective_date),
            coalesce(nullif(previous_state, 0), state)
        ) as previous_name
    from wcstat_sent anti join raw_wcstat_faults using (part, source_row)
    where record_type = 1 and correction > 0 and previous_name <> name
), touched as materialized (
    select name from corrections union select previous_name from corrections
), parts as (
    select part, (carrier, policy_number, policy_effective_date, state) as name, sequence,
        bool_or(record_type = 1 and sequence = 100 and replacement is distinct from 'R') as is_original
    from wcstat_sent
    -- The number is tried first, as whole names are slow to compare.
    where policy_number in (select name[2] from touched)
        and carrier is not null and policy_effective_date is not null and state is not null and report is not null
    group by all
)
select part, parts.name, coalesce(previous_name, parts.name), sequence, is_original
from parts semi join touched using (name) left join corrections using (part)
order by part
