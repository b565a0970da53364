-- Grouped claims are each taken at their average.
create view claim_squares_records as
select injury_group, injury_type, policy_year,
    unnest(range(report, least(through_report, last_report) + 1)) as report, source_file, source_row,
    greatest(claim_count, 1) as claims, (incurred_indemnity + incurred_medical)::decimal(18, 4) as losses,
    -- Whole numbers add up to the same sum in any order of the records.
    round((incurred_indemnity + incurred_medical)::double ** 2 / greatest(claim_count, 1))::hugeint as squares
from claim_spans join (select distinct injury_type, injury_group from injury_types) using (injury_type)
join triangle_years using (policy_year)
where status = 'averaged';

create table claim_squares as
select injury_group, injury_type, policy_year, report, sum(claims)::bigint as claims, sum(losses)::double as losses,
    sum(squares)::double as squares
from claim_squares_records
group by all
order by all;
