select servicing_carrier as carrier, policy_year as year, valuation_date::varchar as valuation,
    null::varchar as code, source_file, source_row, records, gross_written_premium, uncollectible_premium,
    if(gross_written_premium > 0, uncollectible_premium / gross_written_premium, null)::double
        as uncollectible_share
from pool_call join (
    select servicing_carrier, policy_year, valuation_date, count(distinct reported_carrier) as records
    from pool_call_records
    group by all
) using (servicing_carrier, policy_year, valuation_date)
