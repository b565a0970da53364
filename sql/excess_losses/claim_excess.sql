create view claim_excess_records as
select injury_group, entry_ratio, excess_fits_records.* exclude (injury_group)
from excess_fits_records join curve_rows on claim_ratio > entry_ratio;

create table claim_excess as
with above as (
    select pool, entry_ratio, injury_group, policy_year, sum(losses)::double / mean - sum(claims) * entry_ratio as excess
    from claim_bands join claim_means using (injury_group, policy_year) join excess_pools using (injury_group)
    join curve_rows on claim_bands.band + is_past_its_row::bigint > curve_rows.band
    group by pool, entry_ratio, injury_group, policy_year, mean
), sums as (
    select pool, entry_ratio, sum(excess order by injury_group, policy_year) as excess from above group by all
)
select injury_group, entry_ratio, round(greatest(coalesce(excess / nullif(pooled_claims, 0), 0), 0), 6) as excess_ratio
from excess_pools cross join curve_rows left join sums using (pool, entry_ratio)
order by all;
