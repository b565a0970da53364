select carrier, policy_year as year, valuation_year::varchar as valuation, null::varchar as code,
    min(source_file) as source_file, null::bigint as source_row, count(*) as records,
    sum(paid_indemnity) as paid_indemnity, sum(paid_medical) as paid_medical,
    sum(incurred_indemnity) as incurred_indemnity, sum(incurred_medical) as incurred_medical,
    sum(indemnity_claims)::bigint as indemnity_claims
from catastrophe_call
group by all
