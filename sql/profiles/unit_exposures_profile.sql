with cells as (
    select carrier, year(policy_effective_date) as year, class_code, count(*) as records,
        sum(payroll) as payroll, sum(manual_premium) as manual_premium,
        sum(standard_premium) as standard_premium, sum(large_deductible_credit) as large_deductible_credit,
        count_if(standard_premium = 0) as empty
    from unit_exposures
    group by all
)
select carrier, year, null::varchar as valuation, class_code as code, sum(records)::bigint as records,
    sum(payroll) as payroll, sum(manual_premium) as manual_premium,
    sum(standard_premium) as standard_premium, sum(large_deductible_credit) as large_deductible_credit,
    if(sum(records) >= 20, sum(empty) / sum(records), null) as empty_share
from cells
group by grouping sets ((carrier, year), (class_code))
