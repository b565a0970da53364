select part, claim_number_key as claim_number, is_previous, greatest(claim_count, 1) as claim_count,
    incurred_indemnity::bigint as incurred_indemnity, incurred_medical::bigint as incurred_medical
from raw_wcstat_losses_keyed
where carrier_key between $first_carrier and $last_carrier and policy_effective_date between $first_day and $last_day
    and place_of(carrier_key, policy_effective_date) between $first_place and $last_place
