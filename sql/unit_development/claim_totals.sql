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
-- A claim's reports are kept as bits, so that one join does the work of sorting every record.
create view claim_spans as
with restated as (
    select carrier, policy_number, policy_effective_date, claim_number,
        bit_or(1::bigint << least(report, 62)) as reports,
        bit_or((correction > 0)::bigint << least(report, 62)) as corrected
    from unit_claims
    where report > 1 or correction > 0
    group by all
), newest as (
    from unit_claims where correction = 0
    union all
    from unit_claims where correction > 0
    qualify correction = max(correction)
        over (partition by carrier, policy_number, policy_effective_date, claim_number, report)
), standing as (
    select *, year(policy_effective_date) as policy_year,
        (select latest_policy_year from unit_assumptions) - year(policy_effective_date) + 1 as due_report,
        reports >> (report + 1) as later
    from newest left join restated using (carrier, policy_number, policy_effective_date, claim_number)
    where (correction > 0 or corrected is null or (corrected >> report) & 1 = 0)
        and incurred_indemnity + incurred_medical <> 0
)
select source_file, source_row, policy_year, class_code, standing.injury_code, injury_type, report,
    least(due_report, case when later > 0 then report + bit_count(xor(later, later - 1)) - 1 end) as through_report,
    due_report, claim_count, incurred_indemnity, incurred_medical
from standing
left join major_thresholds using (policy_year)
left join injury_types on standing.injury_code = injury_types.injury_code
    and (incurred_indemnity >= threshold) is not distinct from is_major
where through_report >= report;

create table claim_totals as
select policy_year, class_code, injury_type, report, through_report, due_report,
    sum(claim_count)::bigint as claim_count,
    sum(incurred_indemnity)::decimal(18, 4) as indemnity, sum(incurred_medical)::decimal(18, 4) as medical
from claim_spans
group by all;

select unnest(['claims', 'incurred losses']),
    unnest((select [sum(claim_count), sum(indemnity + medical)] from claim_totals where through_report = due_report)),
    unnest([sum(claim_count), sum(incurred_indemnity + incurred_medical)])
from valued_claims
where status = 'counted';
