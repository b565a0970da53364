-- What histories.py needs of a slice's parts, under the names that they came with.
select part, place_of(carrier_key, policy_effective_date) as place, policy_number_key as policy_number,
    risk_id_key as risk_id, coalesce(report * 100 + coalesce(correction, 0), 0)::smallint as sequence, is_plain,
    policy_effective_date < getvariable('first_day') as is_old, claim_count, incurred_indemnity, incurred_medical
from raw_wcstat_parts_keyed
where carrier_key between $first_carrier and $last_carrier and policy_effective_date between $first_day and $last_day
    and place between $first_place and $last_place
    and records > 0 and coalesce(state = getvariable('own_state'), true)
