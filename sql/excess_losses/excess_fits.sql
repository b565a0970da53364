-- Each pool's largest claims: the bands that hold its tail, and the next, which holds the splice.
with bands as (
    select pool, band, tail_claims, sum(sum(claims)) over (partition by pool order by band desc) - sum(claims) as above
    from claim_bands join excess_pools using (injury_group)
    group by pool, band, tail_claims
), cuts as (
    select pool, coalesce(exp(max(band) filter (above >= tail_claims) / 32) * 0.999999, 0) as cut
    from bands
    group by all
)
select pool, claim_ratio, sum(claims)::bigint as claims
from claim_entry_ratios join excess_pools using (injury_group) join cuts using (pool)
where claim_ratio >= cut
group by all
order by pool, claim_ratio desc
