-- A permanent partial claim has no type while its year has no threshold, as `is_major` is then null.
create view injury_types as
select injury_code, is_major, injury_type, injury_group
from (
    values
        (['01', '08'], [true, false, null], 'death', 'death'),
        (['02'], [true, false, null], 'permanent_total', 'permanent_total_major'),
        (['03'], [true, false, null], 'major', 'permanent_total_major'),
        (['09', '10', '11'], [true], 'major', 'permanent_total_major'),
        (['09', '10', '11'], [false], 'minor', 'minor_temporary_total'),
        (['04'], [true, false, null], 'minor', 'minor_temporary_total'),
        (['05'], [true, false, null], 'temporary_total', 'minor_temporary_total'),
        (['06', '07'], [true, false, null], 'medical_only', 'medical_only')
) as types (codes, tests, injury_type, injury_group), unnest(codes) as a (injury_code), unnest(tests) as b (is_major);

-- Each record with the reports at which it stands: from its own, to the one before the claim's next.
create view claim_spans as
select source_file, source_row, policy_year, class_code, valued_claims.injury_code, injury_type, report, through_report,
    (select latest_policy_year from unit_assumptions) - policy_year + 1 as due_report,
    claim_count, incurred_indemnity, incurred_medical
from valued_claims
left join major_thresholds using (policy_year)
left join injury_types on valued_claims.injury_code = injury_types.injury_code
    and (incurred_indemnity >= threshold) is not distinct from is_major
where through_report > 0 and incurred_indemnity + incurred_medical <> 0;

-- Summed by injury code first, as naming each record's type would take as long again.
create table claim_totals as
with by_code as (
    select policy_year, class_code, injury_code, incurred_indemnity >= threshold as is_major, report, through_report,
        sum(claim_count) as claim_count, sum(incurred_indemnity) as indemnity, sum(incurred_medical) as medical
    from valued_claims left join major_thresholds using (policy_year)
    where through_report > 0 and incurred_indemnity + incurred_medical <> 0
    group by all
)
select policy_year, class_code, injury_type, report, through_report,
    (select latest_policy_year from unit_assumptions) - policy_year + 1 as due_report,
    sum(claim_count)::bigint as claim_count,
    sum(indemnity)::decimal(18, 4) as indemnity, sum(medical)::decimal(18, 4) as medical
from by_code left join injury_types
    on by_code.injury_code = injury_types.injury_code and by_code.is_major is not distinct from injury_types.is_major
group by policy_year, class_code, injury_type, report, through_report;

select unnest(['claims', 'incurred losses']),
    unnest((select [sum(claim_count), sum(indemnity + medical)] from claim_totals where through_report = due_report)),
    unnest([sum(claim_count), sum(incurred_indemnity) + sum(incurred_medical)])
from valued_claims
where status = 'counted';
