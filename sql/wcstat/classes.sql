-- Spreads each policy's standard premium over its classes by their modified premium, in whole dollars with halves up.
-- The largest class takes the remainder and the deductible credit. Of equals, that is the one with the lowest code.
create table wcstat_classes as
with policies as (
    select policy, least(max(sequence) filter (exposure_records > 0) - 100, 99) as correction,
        arg_max(risk_id, sequence) as risk_id
    from standing_units
    group by all
), shares as (
    select policy, classes.unit, source_row, class_code, exposure_act, classes.premium, standard_premium, credit,
        payroll * if(is_counted, 0.1, 1) as payroll,
        ((2 * weight * standard_premium + all_weight) // greatest(2 * all_weight, 1))::bigint as share,
        row_number() over by_size = 1 as is_largest,
        sum(share) over (by_size rows between unbounded preceding and unbounded following) - share as others_shares
    from standing_codes as classes join premiums using (policy)
    where is_class
    window by_size as (partition by policy order by weight desc, class_code::bigint, exposure_act)
)
select source_file, source_row, carrier, policy_number, policy_effective_date, policies.correction, class_code,
    shares.payroll::decimal(18, 4) as payroll, shares.premium::decimal(18, 4) as manual_premium,
    if(is_largest, greatest(standard_premium - others_shares, 0)::bigint, share)::decimal(18, 4)
        as standard_premium,
    if(is_largest, credit, 0)::decimal(18, 4) as large_deductible_credit, policies.risk_id,
    exposure_act as coverage_act
from shares join policies using (policy) join units using (unit)
