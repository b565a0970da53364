create table claim_means as
select injury_group, policy_year, sum(indemnity + medical)::double / greatest(sum(claim_count), 1) as mean
from claim_totals join (select distinct injury_type, injury_group from injury_types) using (injury_type)
where through_report = due_report
    and policy_year in (select policy_year from triangle_years where status = 'averaged')
group by all;

-- Grouped claims are each taken at their average.
create view claim_entry_ratios as
select injury_group, source_file, source_row, policy_year, valued_claims.injury_code,
    greatest(claim_count, 1) as claims, (incurred_indemnity + incurred_medical)::decimal(18, 4) as losses,
    (incurred_indemnity + incurred_medical)::double / greatest(claim_count, 1) / mean as claim_ratio
from valued_claims
left join major_thresholds using (policy_year)
join injury_types on valued_claims.injury_code = injury_types.injury_code
    and (incurred_indemnity >= threshold) is not distinct from is_major
join claim_means using (injury_group, policy_year)
where status = 'counted';

-- A row of the curves splits the band that it falls in, which keeps them exact.
create table claim_bands as
select injury_group, policy_year, band, coalesce(claim_ratio > entry_ratio, false) as is_past_its_row,
    sum(claims)::bigint as claims, sum(losses)::decimal(18, 4) as losses
from (select *, entry_band(claim_ratio) as band from claim_entry_ratios) left join curve_rows using (band)
group by all;

insert into findings by name
select 'error' as severity, 'missing row' as edit,
    format('Policy year {} has permanent partial claims and no major threshold, which the excess curves need.',
        policy_year) as message,
    'Add the year to inputs/major_thresholds, with the columns policy_year, threshold.' as advice,
    'claim_bands' as "table", sum(indemnity + medical) as dollars
from claim_totals
where injury_type is null and through_report = due_report
    and policy_year >= (select first_year from unit_periods where study = 'hazard_groups')
group by policy_year;

select 'incurred losses', (select sum(losses) from claim_bands), sum(indemnity + medical)
from claim_totals
where through_report = due_report
    and policy_year in (select policy_year from triangle_years where status = 'averaged');
