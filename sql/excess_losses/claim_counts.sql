select injury_group, sum(claims)::bigint as claims from claim_bands group by all
