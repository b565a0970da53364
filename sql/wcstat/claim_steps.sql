-- Sorting by `place` brings a claim's records together, in order. Its 64 bits are 21 of the policy, so that the
-- rows needn't move far, 28 of the claim number's hash, and 15 of the step.
select policy, claim_number_key as claim_number, claim_count::int as claim_count, incurred_indemnity, incurred_medical,
    (sequence * 2 + (not is_previous)::int)::smallint as step,
    (policy & 2097151)::ubigint * 268435456 + (hash(claim_number_key) >> 36) as claim_hash,
    claim_hash * 32768 + step::ubigint as place
from loss_changes
where claim_number_key is not null and policy >= $first and policy < $end
