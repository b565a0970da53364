select carrier, policy_year as year, valuation_year::varchar as valuation, null::varchar as code,
    source_file, source_row, records,
    standard_premium, paid_indemnity, paid_medical, incurred_indemnity, incurred_medical, indemnity_claims,
    if(standard_premium > 0 and valuation_year = max(valuation_year) over (partition by carrier, policy_year),
        (incurred_indemnity + incurred_medical) / standard_premium, null)::double as loss_ratio
from policy_year_call join (
    select carrier, policy_year, valuation_year, count(distinct reported_carrier) as records
    from policy_year_call_records
    group by all
) using (carrier, policy_year, valuation_year)
