-- The unit claims that stand over their year's limit. A row that sums several claims is no large claim.
with valued as (
    select carrier, policy_number, claim_number, policy_effective_date,
        arg_max(incurred_indemnity + incurred_medical, (report, correction)) as amount
    from unit_claims
    semi join (
        from unit_claims where incurred_indemnity + incurred_medical > list_min($limits::double[]) and claim_count = 1
    ) using (carrier, policy_number, claim_number, policy_effective_date)
    where coalesce(catastrophe_number, 0) <= 10 and coalesce(coverage_act, 1) not in (from federal_acts)
        and not list_contains($excluded::varchar[], carrier::varchar)
    group by all
)
select loss_limit, amount
from valued
join (select unnest($years::bigint[]) as policy_year, unnest($limits::double[]) as loss_limit)
    on policy_year = year(policy_effective_date)
where amount > loss_limit
order by all
