-- The claims are totalled by carrier, year and report, and by injury code.
-- A typical amount is a geometric mean, which one large claim hardly moves.
with cells as (
    select carrier, year(policy_effective_date) as year, report, injury_code, source_file,
        count(*) as records,
        sum(incurred_indemnity) as incurred_indemnity, sum(incurred_medical) as incurred_medical,
        count_if(incurred_indemnity + incurred_medical = 0) as empty,
        max(incurred_indemnity + incurred_medical) as largest,
        min(policy_effective_date) as first, max(policy_effective_date) as last,
        count_if(incurred_indemnity > 0) as with_indemnity, count_if(incurred_medical > 0) as with_medical,
        sum(if(incurred_indemnity > 0, ln(incurred_indemnity::double / greatest(claim_count, 1)), 0)) as log_indemnity,
        sum(if(incurred_medical > 0, ln(incurred_medical::double / greatest(claim_count, 1)), 0)) as log_medical
    from unit_claims
    group by all
)
select carrier, year, report::varchar as valuation, injury_code as code,
    arg_max(source_file, (records, source_file)) as source_file, null::bigint as source_row,
    sum(records)::bigint as records,
    sum(incurred_indemnity) as incurred_indemnity, sum(incurred_medical) as incurred_medical,
    max(largest) as largest_claim,
    if(sum(records) >= 20, sum(empty) / sum(records), null) as empty_share,
    month(min(first)) as first_month, month(max(last)) as last_month,
    sum(with_indemnity)::bigint as with_incurred_indemnity,
    round(exp(sum(log_indemnity) / nullif(sum(with_indemnity), 0)), 4) as typical_incurred_indemnity,
    sum(with_medical)::bigint as with_incurred_medical,
    round(exp(sum(log_medical) / nullif(sum(with_medical), 0)), 4) as typical_incurred_medical
from cells
group by grouping sets ((carrier, year, report), (injury_code))
