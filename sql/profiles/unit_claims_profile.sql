with cells as (
    select carrier, year(policy_effective_date) as year, report, injury_code, count(*) as records,
        sum(incurred_indemnity) as incurred_indemnity, sum(incurred_medical) as incurred_medical,
        count_if(incurred_indemnity + incurred_medical = 0) as empty,
        max(incurred_indemnity + incurred_medical) as largest
    from unit_claims
    group by all
)
select carrier, year, report::varchar as valuation, injury_code as code, sum(records)::bigint as records,
    sum(incurred_indemnity) as incurred_indemnity, sum(incurred_medical) as incurred_medical,
    max(largest) as largest_claim,
    if(sum(records) >= 20, sum(empty) / sum(records), null) as empty_share
from cells
group by grouping sets ((carrier, year, report), (injury_code))
