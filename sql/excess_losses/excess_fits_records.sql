create view excess_fits_records as
select own.injury_group, claims.* exclude (injury_group), claims.injury_group as claim_group
from excess_pools as own
join excess_pools as pooled using (pool)
join claim_entry_ratios as claims on claims.injury_group = pooled.injury_group;
