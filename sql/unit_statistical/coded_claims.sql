-- A claim's codes are those of the row that stands: its last, up to the report that is due.
create or replace temp table standing_codes_of_claims as
with due as not materialized (
    from unit_claims
    where report <= (select latest_policy_year from unit_assumptions) - year(policy_effective_date) + 1
), ever_coded as (
    from due
    where catastrophe_number > 0 or settlement_code = 5 or fraud_code = 2 or coverage_act in (from federal_acts)
        or class_code in (select class_code from class_kinds where kind = 'federal')
)
from due semi join ever_coded using (carrier, policy_number, policy_effective_date, claim_number)
qualify row_number() over (
    partition by carrier, policy_number, policy_effective_date, claim_number order by report desc, correction desc
) = 1;

create table coded_claims as
select source_file, source_row, carrier, policy_number, policy_effective_date, claim_number, claims.catastrophe_number,
    case
        when coverage_act in (from federal_acts) or kind = 'federal' then 'federal'
        when excluded.treatment is not null then 'catastrophe'
        when settlement_code = 5 then 'non_compensable'
        when fraud_code = 2 then 'fraudulent'
    end as left_out,
    case when claims.catastrophe_number between 1 and 10 and claim_count = 1
        then concat_ws('/', carrier, policy_number, policy_effective_date, claims.catastrophe_number)
    end as accident,
    claim_count, (incurred_indemnity + incurred_medical)::decimal(18, 4) as incurred_losses
from standing_codes_of_claims as claims
left join class_kinds using (class_code)
left join (from catastrophe_rulings where treatment = 'exclude') as excluded
    on claims.catastrophe_number = excluded.catastrophe_number
    and coalesce(accident_date, policy_effective_date) between first_day and last_day;

-- Outside the dates of an exclusion a claim counts. Outside those of an inclusion alone, no one has said.
insert into findings by name
select 'error' as severity, 'catastrophe with no ruling' as edit,
    format('Catastrophe {} has {:,} claim{} of ${:,}, and inputs/catastrophes does not say whether to count {}.',
        catastrophe_number, sum(claim_count)::bigint, if(sum(claim_count) = 1, '', 's'), sum(incurred_losses)::bigint,
        if(sum(claim_count) = 1, 'it', 'them')) as message,
    format('Add a row with the columns catastrophe_number, treatment and reason, such as: {},exclude,Not expected to '
        || 'recur. The treatment is exclude or include.', catastrophe_number) as advice,
    'coded_claims' as "table", min(source_file) as file, arg_min(source_row, (source_file, source_row)) as "row",
    'catastrophe_number' as "column", catastrophe_number as value, sum(incurred_losses) as dollars
from coded_claims as claims
join (select source_file, source_row, accident_date from standing_codes_of_claims) using (source_file, source_row)
where catastrophe_number > 10 and left_out is distinct from 'federal' and not exists (
    from catastrophe_rulings as ruling
    where ruling.catastrophe_number = claims.catastrophe_number
        and (treatment = 'exclude' or coalesce(accident_date, policy_effective_date) between first_day and last_day)
)
group by catastrophe_number;
