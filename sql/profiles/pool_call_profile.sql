select servicing_carrier as carrier, policy_year as year, valuation_date::varchar as valuation,
    null::varchar as code, 1::bigint as records, gross_written_premium, uncollectible_premium,
    if(gross_written_premium > 0, uncollectible_premium / gross_written_premium, null)::double
        as uncollectible_share
from pool_call
