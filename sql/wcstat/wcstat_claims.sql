create table wcstat_claims as
with losses as not materialized (
    select * exclude (policy_expiration_date) replace (greatest(claim_count, 1) as claim_count)
    from wcstat_reports where record_type = 5
), revised as not materialized (
    -- An R record states a claim in full.
    from losses where claim_number is not null and update_type = 'R'
), withdrawn as (
    -- A P record with no R record withdraws the claim.
    select * replace (0 as incurred_indemnity, 0 as incurred_medical, 0 as claim_count)
    from losses anti join revised using (carrier, policy_number, policy_effective_date, report, correction, claim_number)
    where claim_number is not null and update_type = 'P'
    qualify source_row = max(source_row) over (
        partition by carrier, policy_number, policy_effective_date, report, correction, claim_number
    )
), grouped as (
    -- Grouped claims have no number, so those of one class and injury code stand as one, apart from any that
    -- their codes may leave out.
    select * replace (
        group_name as claim_number,
        greatest(sum(sign * incurred_indemnity) over so_far, 0)::bigint as incurred_indemnity,
        greatest(sum(sign * incurred_medical) over so_far, 0)::bigint as incurred_medical,
        greatest(sum(sign * claim_count) over so_far, 0)::bigint as claim_count
    )
    from (
        select *, if(update_type = 'P', -1, 1) as sign,
            concat_ws(' ', 'grouped', class_code, injury_code, if(coverage_act in (from federal_acts), 'federal', null),
                if(catastrophe_number > 10, 'catastrophe ' || catastrophe_number, null)) as group_name
        from losses
        where claim_number is null
    )
    window so_far as (partition by carrier, policy_number, policy_effective_date, group_name order by report, correction)
    qualify source_row = max(source_row) over (so_far range current row)
), other_terms as (
    -- The few policies that don't run for a year, by the newest header that says.
    select carrier, policy_number, policy_effective_date,
        arg_max(coalesce(policy_expiration_date, (policy_effective_date + interval 3 year)::date), (report, correction))
            as expires
    from wcstat_reports
    where record_type = 1 and (policy_expiration_date is not null or three_year_policy = 'Y')
    group by all
    having expires <> policy_effective_date + interval 1 year
)
select source_file, source_row, carrier, policy_number, policy_effective_date, report, correction, claim_number,
    accident_date, class_code, injury_code, incurred_indemnity::decimal(18, 4) as incurred_indemnity,
    incurred_medical::decimal(18, 4) as incurred_medical, catastrophe_number, coverage_act, settlement_code, fraud_code,
    expires as policy_expiration_date, claim_count
from (from revised union all by name from withdrawn union all by name from grouped)
left join other_terms using (carrier, policy_number, policy_effective_date)
