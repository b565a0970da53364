-- The claims of one accident use up its limit in turn. Those that leave every study are listed too.
with claims as (
    select source_file, source_row, experience_rated from risk_claims where risk = $risk
    union all
    select source_file, source_row, false
    from coded_claims
    semi join (from risk_exposures where risk = $risk) using (carrier, policy_number, policy_effective_date)
    where left_out in ('federal', 'catastrophe') and incurred_losses > 0
), listed as (
    select source_row, carrier, policy_number, policy_effective_date, claim_number, accident_date, class_code, injury_code,
        report, experience_rated, left_out, accident, coded.catastrophe_number, claim_count,
        year(policy_effective_date) as policy_year, (incurred_indemnity + incurred_medical)::decimal(18, 4) as incurred_losses,
        (select accident_limit from risk_ratings where risk = $risk) as accident_limit
    from claims
    join unit_claims using (source_file, source_row)
    left join (select source_file, source_row, left_out, accident, catastrophe_number from coded_claims) as coded
        using (source_file, source_row)
)
select *, if(accident is null, limited(incurred_losses, claim_count, accident_limit),
    least(incurred_losses, greatest(0, accident_limit - coalesce(sum(incurred_losses) filter (experience_rated) over (
        partition by accident order by accident_date, claim_number, source_row rows unbounded preceding exclude current row
    ), 0)))) as limited_losses
from listed
order by policy_effective_date, carrier, policy_number, accident_date, claim_number, source_row
