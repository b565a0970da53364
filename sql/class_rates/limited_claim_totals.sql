-- Two rows for each record: its indemnity and its medical, each cut in the proportion that holds the claim to the
-- limit, to the dollar. A record that groups small claims has the limit for each of them. Indemnity has no partition
-- while its claim has no type. An individually rated class gets no rate, so its claims are left out.
create view limited_claims as
with shares as (
    select claim_spans.*, partitions, claim_limit * greatest(claim_count, 1) as own_limit,
        case when incurred_indemnity + incurred_medical > own_limit
            then own_limit / (incurred_indemnity + incurred_medical) end as kept
    from claim_spans anti join (from class_kinds where kind = 'individual') using (class_code), class_period
), parts as (
    select *, unnest([incurred_indemnity, incurred_medical]) as incurred,
        unnest([
            case
                when partitions = 'indemnity_medical' then 'indemnity'
                when injury_type in ('death', 'permanent_total', 'major') then 'serious'
                when injury_type is not null then 'non_serious'
            end,
            'medical'
        ]) as "partition"
    from shares
)
select class_code, policy_year, "partition", source_file, source_row, injury_code, report, through_report, due_report,
    incurred::decimal(18, 4) as incurred,
    coalesce(round(incurred * kept)::decimal(18, 4), incurred)::decimal(18, 4) as losses
from parts
where incurred <> 0;

create table limited_claim_totals as
select class_code, policy_year, "partition", report, through_report, due_report,
    sum(incurred)::decimal(18, 4) as incurred, sum(losses)::decimal(18, 4) as losses
from limited_claims
group by all;

-- Losses count only in the years that they have payroll to be set against.
create view class_experience_years as
select distinct policy_year
from class_payroll, class_period
where policy_year > (select max(policy_year) from class_payroll) - years;

select 'incurred losses', (select sum(incurred) from limited_claim_totals), sum(indemnity + medical)
from claim_totals anti join (from class_kinds where kind = 'individual') using (class_code);
