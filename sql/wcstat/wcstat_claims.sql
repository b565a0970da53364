-- An R record states a claim in full, so nearly all stand as they landed.
select source_file, source_row, carrier, policy_number, policy_effective_date, report,
    coalesce(correction, 0) as correction, claim_number, accident_date, class_code, injury_code,
    incurred_indemnity, incurred_medical, greatest(claim_count, 1) as claim_count,
    source_file_key, carrier_key, policy_number_key, claim_number_key, class_code_key, injury_code_key
from raw_wcstat_losses_keyed anti join (from wcstat_changed_parts where claims_differ) using (part)
where is_own_claim
union all by name
from wcstat_restated_claims_keyed
