-- The most that each listed claim has been valued at, where that is over its year's limit.
select loss_limit, max(incurred_indemnity + incurred_medical) as amount
from large_claims
join (select unnest($years::bigint[]) as policy_year, unnest($limits::double[]) as loss_limit) using (policy_year)
where incurred_indemnity + incurred_medical > loss_limit
group by carrier, policy_year, claim_number, loss_limit
order by all
