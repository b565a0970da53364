-- A header that corrects link data gives the previous value of each field that changed.
select * exclude (report, correction)
from (
    select
        coalesce(nullif(previous_carrier, '00000'), carrier) as old_carrier,
        if(trim(coalesce(previous_policy_number, ''), '0') = '', policy_number, previous_policy_number)
            as old_policy_number,
        coalesce(previous_effective_date, policy_effective_date) as old_effective_date,
        coalesce(nullif(previous_state, 0), state) as old_state,
        carrier, policy_number, policy_effective_date, state, report, correction
    from raw_wcstat
    where record_type = 1 and correction > 0
)
where (old_carrier, old_policy_number, old_effective_date, old_state)
    <> (carrier, policy_number, policy_effective_date, state)
order by report, correction, carrier, policy_number, policy_effective_date, state
