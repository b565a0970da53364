-- The exposures are totalled by carrier and year, and by class. Statistical codes are no exposure.
with cells as (
    select carrier, year(policy_effective_date) as year, class_code, source_file, count(*) as records,
        sum(payroll) as payroll, sum(manual_premium) as manual_premium,
        sum(standard_premium) as standard_premium, sum(large_deductible_credit) as large_deductible_credit,
        count_if(standard_premium = 0) as empty,
        min(policy_effective_date) as first, max(policy_effective_date) as last
    from unit_exposures anti join (from class_kinds where kind = 'statistical') using (class_code)
    where coverage_act is distinct from 0
    group by all
)
select carrier, year, null::varchar as valuation, class_code as code,
    arg_max(source_file, (records, source_file)) as source_file, null::bigint as source_row,
    sum(records)::bigint as records,
    sum(payroll) as payroll, sum(manual_premium) as manual_premium,
    sum(standard_premium) as standard_premium, sum(large_deductible_credit) as large_deductible_credit,
    if(sum(records) >= 20, sum(empty) / sum(records), null) as empty_share,
    month(min(first)) as first_month, month(max(last)) as last_month
from cells
group by grouping sets ((carrier, year), (class_code))
